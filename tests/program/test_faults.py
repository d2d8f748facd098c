"""Whatever goes wrong, there is one line, every rank ends, and earlier output stays."""
import os
import pathlib
import resource
import signal
import struct
import subprocess
import time
import unittest

from support import MATHULL, ROOT, ProgramTest, command

EARLIER = "earlier results\n"
RANKS = (1, 3)


def claiming(width, height, tile=None):
    """A TIFF with eight bytes of pixels, whatever its size."""
    layout = {322: tile, 323: tile, 324: 8, 325: 8} if tile else {273: 8, 278: height, 279: 8}
    tags = sorted({256: width, 257: height, 258: 8, 259: 8, 262: 1, **layout}.items())
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags)
    return b"II*\0" + struct.pack("<I8xH", 16, len(tags)) + entries + bytes(4)


def children_of(process):
    tasks = pathlib.Path(f"/proc/{process}/task").glob("*/children")
    return [int(child) for task in tasks for child in task.read_text().split()]


class Faults(ProgramTest):
    def setUp(self):
        super().setUp()
        self.output("synth", "noise", "--size", 700, "-o", "scene.tif")
        self.scene = (self.folder / "scene.tif").read_bytes()
        self.table = self.folder / "table.csv"
        self.table.write_text(EARLIER)

    def tearDown(self):
        self.assertEqual(self.table.read_text(), EARLIER)

    def test_bad_files(self):
        late = len(self.scene) * 9 // 10
        damaged = self.scene[:late] + bytes(200) + self.scene[late + 200:]
        for content, cause, ranks in ((b"", "empty", 1), (b"<html>", "not a TIFF", 3),
                                      (self.scene[:6], "cut short", 1),
                                      (self.scene[:late], "cut short", 3),
                                      (damaged, r"tile \d is damaged", 1),
                                      (damaged, r"tile \d is damaged", 3)):
            (self.folder / "bad.tif").write_bytes(content)
            self.assertRegex(self.refusal("bad.tif", "-o", "table.csv", ranks=ranks),
                             f"bad.tif: .*{cause}")
        self.assertRegex(self.refusal("absent.tif"), "absent.tif: .*No such file")
        self.assertIn("a folder", self.refusal("."))

    def test_enormous_claims_are_refused_at_once(self):
        def cap():
            resource.setrlimit(resource.RLIMIT_CPU, (2, 2))
            if "MATHULL_SANITIZED" not in os.environ:
                resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20))

        for claim in ((2 ** 31 - 1, 2 ** 31 - 1), (10 ** 8, 10 ** 8), (10 ** 7, 10 ** 7),
                      (10 ** 5, 10 ** 5), (100, 100, 2 ** 30), (100, 100, 65536), (100, 100, 32768),
                      (16000, 16000, 16), (10 ** 6, 10 ** 6, 16), (1, 10 ** 8)):
            (self.folder / "bad.tif").write_bytes(claiming(*claim))
            self.assertRegex(self.refusal("bad.tif", preexec_fn=cap),
                             "bad.tif: .*(limit|damaged|out of memory)")
        self.assertIn("bad.tif", self.refusal("bad.tif", ranks=3))

    def test_outputs_that_cannot_be_written(self):
        os.link(self.folder / "scene.tif", self.folder / "link.tif")
        for ranks in RANKS:
            for words, cause in ((("-o", "/proc/table.csv"), "/proc/table.csv: cannot write"),
                                 (("-o", "/dev/full"), "/dev/full: .*No space")):
                self.assertRegex(self.refusal("scene.tif", *words, ranks=ranks), cause)
            self.assertIn("link.tif: is an input", self.refusal(
                "scene.tif", "-o", "table.csv", "--labels", "link.tif", ranks=ranks, code=2))
        self.assertEqual((self.folder / "scene.tif").read_bytes(), self.scene)

    def test_an_answer_that_cannot_be_written(self):
        with open("/dev/full", "w") as full:
            done = subprocess.run(command("--version"), stdout=full, stderr=subprocess.PIPE)
        self.assertEqual((done.returncode, done.stderr.count(b"No space")), (1, 1))

    def test_a_disk_that_fills_up(self):
        """With SIGXFSZ ignored, a limit on file size fails a write just as a full disk does."""
        self.output("synth", "noise", "--size", 1700, "-o", "scene.tif")
        for ranks in RANKS:
            launcher = [ROOT / "tests/launch", str(ranks)] * (ranks > 1)
            done = subprocess.run([*launcher, "prlimit", "--fsize=16000000", MATHULL, "scene.tif",
                                   "-o", "table.csv"], cwd=self.folder, capture_output=True,
                                  text=True)
            self.assertEqual(done.returncode, 1)
            self.assertEqual(done.stderr.count("table.csv: cannot write"), 1)
            self.assertEqual(list(self.folder.glob(".mathull-*")), [])

    def test_a_closed_pipe(self):
        os.mkfifo(self.folder / "pipe")
        for ranks in RANKS:
            with subprocess.Popen(command("scene.tif", "-o", "pipe", ranks=ranks), cwd=self.folder,
                                  stderr=subprocess.PIPE, text=True) as run:
                with open(self.folder / "pipe") as pipe:
                    self.assertTrue(pipe.readline().startswith("id,"))
                self.assertEqual(run.stderr.read().count("Broken pipe"), 1)
                self.assertEqual(run.wait(), 1)

    def test_a_reader_that_has_seen_enough(self):
        for words in (["scene.tif", "--labels", "ids.tif"], ["mat", "scene.tif"], ["edit"],
                      ["info", "scene.tif"], ["--help"]):
            reader, writer = os.pipe()
            os.close(reader)
            done = subprocess.run(command(*words, "-q"), cwd=self.folder, input=b"report\n",
                                  stdout=writer, stderr=subprocess.PIPE)
            os.close(writer)
            self.assertEqual((done.returncode, done.stderr), (-signal.SIGPIPE, b""))
            self.assertEqual(list(self.folder.glob(".mathull-*")), [])

    def interrupt(self, ranks, number):
        """The traffic goes to a pipe that nobody reads, so the job cannot finish first."""
        words = command("scene.tif", "-o", "table.csv", "--traffic", "pipe", ranks=ranks)
        with subprocess.Popen(words, cwd=self.folder, stderr=subprocess.DEVNULL,
                              stdout=subprocess.DEVNULL) as run:
            while not any(path.stat().st_size for path in self.folder.glob(".mathull-*")):
                self.assertIsNone(run.poll())
                time.sleep(0.01)
            victim = run.pid
            while children_of(victim):
                victim = children_of(victim)[-1]
            os.kill(victim, number)
            self.assertNotEqual(run.wait(60), 0)

    def test_signals(self):
        os.mkfifo(self.folder / "pipe")
        for ranks in RANKS:
            self.interrupt(ranks, signal.SIGTERM)
            self.assertEqual(list(self.folder.glob(".mathull-*")), [])
        for ranks in RANKS:
            self.interrupt(ranks, signal.SIGKILL)
            for litter in self.folder.glob(".mathull-*"):
                litter.unlink()


if __name__ == "__main__":
    unittest.main()
