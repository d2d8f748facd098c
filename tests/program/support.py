"""Runs the built program as a user would, in a folder of the test's own."""
import csv
import os
import pathlib
import subprocess
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
MATHULL = os.environ.get("MATHULL", str(ROOT / "build/mathull"))


def command(*words, ranks=1):
    launcher = [ROOT / "tests/launch", ranks] if ranks > 1 else []
    return [str(word) for word in (*launcher, MATHULL, *words)]


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="mathull-test-")
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def launch(self, *words, ranks=1, stdin="", **how):
        return subprocess.run(command(*words, ranks=ranks), cwd=self.folder, input=stdin,
                              capture_output=True, text=True, errors="replace", timeout=120, **how)

    def output(self, *words, **how):
        done = self.launch(*words, **how)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def rows(self, *words, **how):
        return list(csv.DictReader(self.output(*words, **how).splitlines()))

    def refusal(self, *words, code=1, **how):
        """The one line with which the program ends."""
        done = self.launch(*words, "--quiet", **how)
        lines = [line for line in done.stderr.splitlines() if line.startswith("mathull:")]
        self.assertEqual((done.returncode, len(lines)), (code, 1), done.stderr)
        self.assertEqual(list(self.folder.glob(".mathull-*")), [])
        return lines[0]
