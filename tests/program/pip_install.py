"""pip installs the package and both commands, from a checkout and from a git URL. It builds
everything twice, so CI runs this and scripts/test does not."""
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

    def test_from_a_checkout_that_is_then_removed(self):
        self.call("git", "clone", ROOT.as_uri(), "clone")
        venv = self.install("./clone")
        self.call("rm", "-rf", "clone")
        self.check(venv)

    def test_from_a_git_url(self):
        self.check(self.install(f"git+{ROOT.as_uri()}"))


if __name__ == "__main__":
    unittest.main()
