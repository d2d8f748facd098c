"""pip installs the package and both commands, from a git URL. For that it makes a checkout, builds
there, and removes it. That builds everything again, so CI runs this and scripts/test does not."""
import sys
import unittest

from installation import InstallationTest
from support import ROOT


class Pip(InstallationTest):
    def install(self, source):
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "venv")
        venv = self.folder / "venv"
        self.call(venv / "bin/pip", "install", "--no-build-isolation", "--no-index", source,
                  CMAKE_ARGS="-DCMAKE_C_FLAGS_RELEASE=-O0")
        return venv

    def check(self, venv):
        self.check_python(venv / "bin/python", venv)
        self.call(venv / "bin/mathull", "synth", "noise", "--size", 64, "-o", "scene.tif")
        self.assertEqual(self.call(venv / "bin/mathull", "scene.tif", "--report", "run.json"),
                         self.output("scene.tif"))
        self.assertIn("<html", self.call(venv / "bin/mathull-report", "run.json"))

    def test_from_a_git_url(self):
        self.check(self.install(f"git+{ROOT.as_uri()}"))


if __name__ == "__main__":
    unittest.main()
