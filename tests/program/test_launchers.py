"""Who starts the program, and how. tests/cluster has the same under a real Slurm."""
import os
import shutil
import subprocess
import unittest

from support import MATHULL, ROOT, ProgramTest, command

STEP = {"SLURM_JOB_ID": "7", "SLURM_JOBID": "7", "SLURM_STEP_ID": "0", "SLURM_STEPID": "0",
        "SLURM_PROCID": "0", "SLURM_LOCALID": "0", "SLURM_NODELIST": "localhost"}


class Launchers(ProgramTest):
    def setUp(self):
        super().setUp()
        self.output("synth", "discs", "--size", 100, "-o", "scene.tif")
        self.table = self.output("scene.tif")

    def start(self, *words, **variables):
        return subprocess.run([str(word) for word in words], cwd=self.folder, capture_output=True,
                              text=True, timeout=120, env=os.environ | variables,
                              stdin=subprocess.DEVNULL, start_new_session=True)

    def test_a_step_of_one_task_works_alone(self):
        for more in ({}, {"PMIX_RANK": "0", "PMIX_NAMESPACE": "slurm.pmix.7.0"},
                     {"PMI_RANK": "0", "PMI_SIZE": "1", "PMI_FD": "99"}):
            done = self.start(MATHULL, "scene.tif", SLURM_STEP_NUM_TASKS="1", **STEP, **more)
            self.assertEqual(done.stdout, self.table, done.stderr)

    def test_a_task_farm(self):
        done = self.start(*command("scene.tif", "-o", "a.csv", ranks=2), ":", "-n", 1, MATHULL,
                          "scene.tif", "-o", "b.csv", MATHULL_MPI="0")
        self.assertEqual(done.stderr.count("on 1 rank"), 3, done.stderr)
        for name in "a.csv", "b.csv":
            self.assertEqual((self.folder / name).read_text(), self.table)

    def test_different_arguments(self):
        for others, difference in (
                (["-o", "b.csv"], "argument 3 is 'a.csv' on rank 0, but 'b.csv' on rank 2"),
                (["-o", "a.csv", "-h"], "argument 4 is nothing on rank 0, but '-h' on rank 2")):
            done = self.start(*command("scene.tif", "-o", "a.csv", ranks=2), ":", "-n", 1, MATHULL,
                              "scene.tif", *others)
            self.assertEqual((done.returncode, done.stderr.count(difference)), (2, 1), done.stderr)
            self.assertEqual(os.listdir(self.folder), ["scene.tif"])

    def assert_refused(self, done, advice):
        self.assertEqual((done.returncode, done.stdout), (1, ""), done.stderr)
        self.assertIn(advice, done.stderr)
        self.assertIn("MATHULL_MPI=0", done.stderr)

    def test_srun_without_pmi(self):
        done = self.start(MATHULL, "scene.tif", SLURM_STEP_NUM_TASKS="3", **STEP)
        self.assert_refused(done, "use srun --mpi=pmi")

    def test_the_launcher_of_another_mpi(self):
        is_mpich = "mpich" in self.start("ldd", MATHULL).stdout
        other = shutil.which("mpiexec.openmpi" if is_mpich else "mpiexec.mpich")
        if not other:
            self.skipTest("there is no second MPI")
        done = self.start(ROOT / "tests/launch", 2, MATHULL, "scene.tif", MPIEXEC=other)
        self.assert_refused(done, "use the launcher of that MPI")
        done = self.start(ROOT / "tests/launch", 1, MATHULL, "scene.tif", MPIEXEC=other)
        self.assertEqual(done.stdout, self.table, done.stderr)


if __name__ == "__main__":
    unittest.main()
