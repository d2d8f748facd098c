"""What every installation must do, wherever it came from."""
import os
import re
import subprocess
import sys

from support import ROOT, ProgramTest


class InstallationTest(ProgramTest):
    def call(self, *words, **environment):
        done = subprocess.run([str(word) for word in words], cwd=self.folder, capture_output=True,
                              text=True, env={**os.environ, **environment}, timeout=600)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def check_program(self, prefix):
        mathull = prefix / "bin/mathull"
        self.call(mathull, "synth", "landscape", "--size", 300, "--scale", 64, "-o", "scene.tif")
        self.call(ROOT / "tests/launch", 2, mathull, "scene.tif", "--select", 1, "--connectivity",
                  8, "-o", "table.csv", "--report", "run.json")
        self.assertEqual((self.folder / "table.csv").read_text(),
                         self.output("scene.tif", "--select", 1, "--connectivity", 8))
        self.assertIn("RUN.json", self.call(prefix / "bin/mathull-report", "--help"))
        page = (prefix / "share/man/man1/mathull.1").read_text()
        self.assertIn(r"\-\-angle\-step", page)
        completed = self.call("bash", "-c", """
            source "$0"; COMP_WORDS=(mathull mat --method t); COMP_CWORD=3
            _mathull "$1"; echo "${COMPREPLY[@]}" """,
                              prefix / "share/bash-completion/completions/mathull", mathull)
        self.assertEqual(completed, "two-pass\n")

    def check_examples(self, prefix):
        examples = prefix / "share/doc/mathull/docs/examples"
        self.call("cmake", "-S", examples, "-B", "examples", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.call("cmake", "--build", "examples")
        launch = ROOT / "tests/launch"
        self.call(launch, 3, "examples/figures", "scene.tif", 1, "example.csv")
        self.assertEqual((self.folder / "example.csv").read_text(),
                         (self.folder / "table.csv").read_text())
        self.assertEqual(sorted(self.call(launch, 3, "examples/field").splitlines()),
                         [f"spot {i}: 1257 pixels, radius 20.00" for i in range(1, 5)])
        self.assertIn("25.0 degrees on a grid of 2x2", self.call(launch, 4, "examples/topology"))

    def check_library(self, prefix):
        library = next(prefix.rglob("libmathull.so"))
        self.assertIn("[libmathull.so.1]", self.call("readelf", "-d", library))
        exported = set(self.call("nm", "-D", "--defined-only", "-j", library).split())
        released = set((ROOT / "tests/released/symbols.txt").read_text().split())
        self.assertEqual([name for name in exported if not name.startswith("mathull_")], [])
        self.assertEqual(released - exported, set())
        flags = self.call("pkg-config", "--cflags", "--libs", "mathull",
                          PKG_CONFIG_PATH=str(library.parent / "pkgconfig")).split()
        self.call("cc", prefix / "share/doc/mathull/docs/examples/shapes.c", *flags, "-o", "shapes")
        self.assertEqual(self.call("./shapes").split("\n"), [
            "number,x,y", "1,4,0", "2,0,4", "3,0,0", "rectangles,area,perimeter", "2,5,12",
            "(2.5, 0.5) is outside", ""])

    def check_python(self, python, folder, **environment):
        """It must be the package that lies under `folder`, on its own library."""
        found = self.call(python, "-B", "-c", "import mathull; print(mathull.__file__, "
                          "mathull.figures([[1, 1, 0, 2]]).pixels.tolist())", **environment)
        self.assertRegex(found, rf"^{re.escape(str(folder))}/.* \[2, 1\]\n$")

    def check_installation(self, prefix):
        site = next(prefix.rglob("mathull/__init__.py")).parents[1]
        self.check_python(sys.executable, prefix, PYTHONPATH=str(site))
        self.check_program(prefix)
        self.check_examples(prefix)
        self.check_library(prefix)
