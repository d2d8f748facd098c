"""--traffic, --report, --trace, --predict and the probe, as a user meets them."""
import csv
import json
import os
import subprocess
import unittest

from support import MATHULL, ROOT, ProgramTest

FILES = "--traffic", "traffic.csv", "--report", "report.json", "--trace", "trace.json"


def is_open_mpi():
    version = subprocess.run([os.environ.get("MPIEXEC", "mpiexec"), "--version"],
                             capture_output=True, text=True).stdout
    return "Open" in version


class LabTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.output("synth", "landscape", "--size", 600, "--scale", 64, "-o", "scene.tif")

    def load(self, name="report.json"):
        return json.loads((self.folder / name).read_text())

    def write_probe(self, **changes):
        probe = {"format": "mathull-probe", "version": 1,
                 "between_hosts": {"start_up_seconds": 1e-6, "seconds_per_byte": 1e-9}}
        (self.folder / "probe.json").write_text(json.dumps({**probe, **changes}))

    def test_every_command_writes_the_three_files(self):
        (self.folder / "squares.csv").write_text("col,row,side\n0,0,2\n")
        for words in (["figures", "scene.tif"], ["mat", "scene.tif"], ["union", "squares.csv"],
                      ["hull", "scene.tif"], ["separable", "scene.tif", "--select=1", "--from=2"],
                      ["edit"], ["info", "scene.tif"], ["probe"],
                      ["synth", "noise", "--size=9", "-o", "n.tif"]):
            with self.subTest(words[0]):
                self.assertEqual(self.output(*words, *FILES), self.output(*words))
                self.assertEqual(self.load()["command"], words[0])
                self.assertEqual(self.load("trace.json")["otherData"]["command"], words[0])
                self.assertEqual((self.folder / "traffic.csv").read_text(),
                                 "from,to,messages,bytes\n")

    @unittest.skipUnless(is_open_mpi(), "needs Open MPI's monitor")
    def test_traffic_is_what_open_mpi_counts(self):
        monitor = ("--mca pml ob1,monitoring --mca pml_monitoring_enable 2 "
                   "--mca pml_monitoring_enable_output 3 --mca pml_monitoring_filename monitor")
        subprocess.run([ROOT / "tests/launch", "6", *monitor.split(), MATHULL, "scene.tif",
                        "--topology", "pyramid", "--grid", "2x3", *FILES],
                       cwd=self.folder, capture_output=True, check=True, timeout=120)
        lines = [line.split() for path in self.folder.glob("monitor*")
                 for line in path.read_text().splitlines()]
        counted = sorted([words[i] for i in (1, 2, 5, 3)] for words in lines if words[0] == "E")
        told = list(csv.reader((self.folder / "traffic.csv").read_text().splitlines()))
        self.assertGreater(len(counted), 10)
        self.assertEqual(told[1:], counted)

    def test_a_report_says_what_the_ranks_shared(self):
        one_cpu = {min(os.sched_getaffinity(0))}
        self.write_probe()
        done = self.launch("scene.tif", "--report", "report.json", "--predict", "probe.json",
                           ranks=2, preexec_fn=lambda: os.sched_setaffinity(0, one_cpu))
        report = self.load()
        self.assertEqual([report[key] for key in ("shared_cores", "shared_memory", "simulated")],
                         [True, True, False])
        self.assertEqual([note.split(":")[0] for note in report["notes"]],
                         ["Shared cores", "Shared memory", "No prediction"])
        self.assertIn("probe.json: has no link within a host", done.stderr)
        self.assertEqual(report["input"], {"name": "scene.tif", "size": 360000, "unit": "pixels"})
        self.assertGreater(report["peak_memory_bytes"]["least"], 1e6)
        self.assertGreater(sum(phase["io_seconds"]["least"] for phase in report["phases"]), 0)

    def test_a_probe_feeds_a_prediction(self):
        self.output("probe", "--largest", 4096, "-o", "probe.json", ranks=2)
        self.output("scene.tif", "--predict", "probe.json", "--report", "report.json", ranks=2)
        fit, report = self.load("probe.json")["within_host"], self.load()
        self.assertEqual([size["bytes"] for size in fit["sizes"]], [0, 16, 64, 256, 1024, 4096])
        self.assertEqual(report["model"]["within_host"]["start_up_seconds"],
                         fit["start_up_seconds"])
        self.assertEqual(report["model"]["agreement_step_seconds"],
                         self.load("probe.json")["agreement_step_seconds"])
        times = [phase["communication_seconds"]["predicted"] for phase in report["phases"]]
        self.assertGreater(sum(times), fit["start_up_seconds"])
        self.assertAlmostEqual(sum(times), report["communication_seconds"]["predicted"], 7)

    def test_the_probe_prints_a_table(self):
        rows = self.rows("probe", "--largest", 100, "--topology", "mesh", ranks=3)
        self.assertEqual([(row["scope"], row["links"], row["bytes"]) for row in rows],
                         [("within_host", "2", size) for size in ("0", "16", "64", "100")])
        for row in rows:
            self.assertTrue(0 < float(row["least_us"]) <= float(row["time_us"])
                            <= float(row["most_us"]))

    def test_bad_probes_are_refused(self):
        words = "scene.tif", "--predict", "probe.json", "--report", "report.json"
        self.assertIn("probe.json: cannot read", self.refusal(*words))
        (self.folder / "probe.json").write_text("scope,links\n")
        self.assertIn("probe.json: not JSON", self.refusal(*words))
        for change, cause in (({"format": "other"}, "not the result"), ({"version": 2}, "version"),
                              ({"agreement_step_seconds": "1"}, "agreement_step_seconds is"),
                              ({"within_host": {"start_up_seconds": -1}}, "within_host needs")):
            self.write_probe(**change)
            self.assertIn(cause, self.refusal(*words))
        self.assertIn("add --report", self.refusal(*words[:3], code=2))
        self.assertFalse((self.folder / "report.json").exists())

    def test_no_file_takes_the_place_of_another(self):
        self.write_probe()
        for words in (["--report", "scene.tif"], ["--predict=probe.json", "--report=probe.json"]):
            self.assertIn("is an input too", self.refusal("scene.tif", *words, code=2))
        self.assertIn("two outputs", self.refusal("scene.tif", "-o", "t.csv", "--traffic", "t.csv",
                                                  code=2))

    def test_a_report_that_cannot_be_written_fails_the_job(self):
        self.assertIn("/dev/full: cannot write",
                      self.refusal("scene.tif", "-o", "t.csv", "--report", "/dev/full", ranks=2))
        self.assertFalse((self.folder / "t.csv").exists())


if __name__ == "__main__":
    unittest.main()
