"""The job scripts, with the variables that a scheduler sets. tests/cluster/run uses a real one."""
import os
import subprocess
import unittest

from support import MATHULL, ROOT, ProgramTest

ODD = "a \"b\" it's <script> $(touch expanded) * ö"


class JobsTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.output("synth", "discs", "--size", 300, "-o", f"{ODD}.tif")
        self.table = self.output(f"{ODD}.tif")
        (self.folder / "site.sh").write_text(
            'run_mathull() { echo "$1" >>launches; "$MATHULL" "${@:2}"; }\n')

    def job(self, script, *words, **variables):
        variables = {**os.environ, "MATHULL": MATHULL, "MATHULL_SITE": "./site.sh", **variables}
        return subprocess.run(["bash", ROOT / "jobs" / script, *words], cwd=self.folder,
                              env=variables, capture_output=True, text=True, timeout=120)

    def tiles(self, lines, task=1, last=1, count=None):
        (self.folder / "list").write_text(lines)
        return self.job("tiles.slurm", "list", "out", SLURM_NTASKS="1", SLURM_ARRAY_TASK_MIN="1",
                        SLURM_ARRAY_TASK_ID=str(task), SLURM_ARRAY_TASK_MAX=str(last),
                        SLURM_ARRAY_TASK_COUNT=str(count or last))

    def text(self, name):
        return (self.folder / name).read_text()

    def test_pbs_starts_a_rank_for_each_line_of_the_node_file(self):
        (self.folder / "nodes").write_text("a\na\nb\n")
        done = self.job("figures.pbs", PBS_O_WORKDIR=str(self.folder), PBS_NODEFILE="nodes",
                        IMAGE=f"{ODD}.tif", OUTPUT=f"{ODD}.csv", OPTIONS="--by patch --quiet")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertEqual((self.text("launches"), self.text(f"{ODD}.csv")), ("3\n", self.table))

    def test_a_bad_tile_fails_the_task_but_not_the_next_tile(self):
        done = self.tiles(f"missing.tif\r\n\r\n{ODD}.tif")
        self.assertEqual(done.returncode, 1)
        self.assertIn("missing.tif", done.stderr)
        self.assertEqual(os.listdir(self.folder / "out"), [f"{ODD}.csv"])
        self.assertEqual(self.text(f"out/{ODD}.csv"), self.table)
        self.assertFalse((self.folder / "expanded").exists())

    def test_tasks_take_tiles_in_turn_and_skip_what_is_done(self):
        for _ in range(2):
            self.assertEqual(self.tiles(f"a.tif\n{ODD}.tif\nc.tif\n", task=2, last=2).returncode, 0)
        self.assertEqual(self.text("launches"), "1\n")

    def test_what_would_lose_a_tile_is_refused(self):
        self.assertIn("both give", self.tiles("a/x.tif\nb/x.tif\n").stderr)
        self.assertIn("no gaps", self.tiles("a.tif\n", last=5, count=3).stderr)
        self.assertFalse((self.folder / "launches").exists())


if __name__ == "__main__":
    unittest.main()
