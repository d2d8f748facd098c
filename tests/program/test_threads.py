"""--threads: the same results and messages as processes, its default, and its limits."""
import json
import os
import resource
import unittest

from support import ProgramTest

SANITIZED = "MATHULL_SANITIZED" in os.environ
POINTS = "x,y\n" + "".join(f"{i * i % 101},{i * 37 % 89}\n" for i in range(500))
BOXES = "x,y,width,height\n" + "".join(f"{i * i % 101},{i * 37 % 89},5,3\n" for i in range(500))
EDITS = "insert 0 0\ninsert 4 0\ninsert 2 3.5\ninside 2 1\ndelete 4 0\nreport\n"


def limited(kind, most):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (most, most))}


class Threads(ProgramTest):
    def setUp(self):
        super().setUp()
        self.output("synth", "landscape", "--size", 600, "--scale", 40, "-o", "scene.tif")

    def ranks(self, *words, **how):
        done = self.launch(*words, **how)
        self.assertEqual(done.returncode, 0, done.stderr)
        return int(done.stderr.split()[-2])

    def test_every_command_gives_the_same_on_threads(self):
        for words, stdin in ((["scene.tif", "--columns", "id,area_m2,centroid_lon,wkt"], ""),
                             (["mat", "scene.tif", "--select", 1], ""),
                             (["hull", "scene.tif", "--select", 1], ""),
                             (["separable", "scene.tif", "--select", 1, "--from", 2], ""),
                             (["info", "scene.tif", "--ranks", 4], ""),
                             (["hull", "-"], POINTS), (["union", "-"], BOXES), (["edit"], EDITS)):
            with self.subTest(words=words):
                done = self.launch(*words, "--threads", 6, stdin=stdin)
                self.assertEqual(done.stdout, self.output(*words, "--threads", 1, stdin=stdin))
                self.assertTrue(done.stdout)
                if words[0] != "info":
                    self.assertIn("on 6 ranks", done.stderr)
        self.assertEqual(self.ranks("probe", "--threads", 2, "--largest", 64), 2)

    def test_files_are_the_same_on_threads(self):
        for n in (1, 5):
            self.output("synth", "discs", "--size", 600, "-o", f"{n}.scene.tif", "--threads", n)
            self.output("scene.tif", "-o", f"{n}.gpkg", "--labels", f"{n}.tif", "--picture",
                        f"{n}.png", "--threads", n)
        for ending in ("scene.tif", "gpkg", "tif", "png"):
            self.assertEqual(*((self.folder / f"{n}.{ending}").read_bytes() for n in (1, 5)))

    @unittest.skipIf(SANITIZED, "the thread sanitizer does not follow MPI")
    def test_threads_send_what_processes_send(self):
        for topology in ("hypercube", "mesh", "pyramid"):
            words = ["scene.tif", "-o", "out.csv", "--topology", topology, "--traffic"]
            self.output(*words, "threads.csv", "--threads", 4)
            self.output(*words, "ranks.csv", ranks=4)
            self.assertEqual(*((self.folder / f"{name}.csv").read_text()
                               for name in ("threads", "ranks")))
        self.assertIn("without a launcher",
                      self.refusal("scene.tif", "--threads", 2, ranks=2, code=2))

    def test_the_default_follows_the_input_and_the_cpus(self):
        large = ["synth", "chequer", "--size", 2048, "-o", "large.tif"]
        one_cpu = {min(os.sched_getaffinity(0))}
        self.assertEqual(self.ranks("scene.tif"), 1)
        self.assertIn(self.ranks(*large), range(1, min(len(os.sched_getaffinity(0)), 4) + 1))
        self.assertEqual(self.ranks(*large, "--topology", "hypercube"), 1)
        self.assertEqual(self.ranks(*large, "--memory", "20M"), 1)
        self.output("synth", "chequer", "--size", "65536x256", "-o", "wide.tif")
        self.assertEqual(self.ranks("wide.tif", "--by", "all", "--memory", "48M"), 1)
        self.assertEqual(self.ranks(*large, preexec_fn=lambda: os.sched_setaffinity(0, one_cpu)), 1)

    def test_the_network_is_square_however_the_image_is_cut(self):
        self.output("synth", "noise", "--size", "40x4096", "-o", "tall.tif")
        table = self.output("tall.tif")
        for topology in ("mesh", "pyramid"):
            for words, grid, shape in (([], (16, 1), (4, 4)), (["--grid=square"], (4, 4), (4, 4)),
                                       (["--grid=16x1"], (16, 1), (16, 1))):
                words = ["tall.tif", "--topology", topology, *words]
                self.assertEqual(self.output(*words, "--threads", 16, "--report", "r.json"), table)
                report = json.loads((self.folder / "r.json").read_text())
                self.assertEqual([tuple(report[key].values()) for key in ("grid", "shape")],
                                 [grid, shape])
                self.assertRegex(self.output("info", *words, "--ranks", 16),
                                 r"grid +%dx%d\nnetwork +%dx%d\n" % (*grid, *shape))

    @unittest.skipIf(SANITIZED, "the sanitizers need much address space")
    def test_many_threads_keep_to_ordinary_limits(self):
        words = ["scene.tif", "--columns", "id,pixels"]
        self.output(*words, "--threads", 512, "-o", "out.csv",
                    **limited(resource.RLIMIT_NOFILE, 128))
        self.assertEqual((self.folder / "out.csv").read_text(), self.output(*words))
        self.assertRegex(self.refusal(*words, "--threads", 8192,
                                      **limited(resource.RLIMIT_AS, 1 << 30)),
                         r"only \d+ of 8192 threads could start")
        self.assertIn("8192", self.refusal(*words, "--threads", 8193, code=2))


if __name__ == "__main__":
    unittest.main()
