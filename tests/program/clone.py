"""Installs a clone of this repository as another user might, with clang and MPICH, and runs the
tests there. It builds everything again, so CI runs it and scripts/test does not."""
import os
import unittest

from installation import InstallationTest
from support import ROOT


class Clone(InstallationTest):
    def test_it_installs_and_passes_against_mpich(self):
        self.call("git", "clone", ROOT.as_uri(), "clone")
        self.call("cmake", "-S", "clone", "-B", "build", "-DMATHULL_WERROR=ON",
                  "-DCMAKE_C_COMPILER=clang", "-DCMAKE_C_FLAGS_RELEASE=-O1",
                  "-DMPI_EXECUTABLE_SUFFIX=.mpich", "-DCMAKE_INSTALL_PREFIX=prefix")
        self.call("cmake", "--build", "build", "-j", os.cpu_count())
        self.call("cmake", "--install", "build")
        self.assertIn("libmpich", self.call("ldd", "prefix/bin/mathull"))
        self.call("ctest", "--test-dir", "build", "--output-on-failure", "-j", os.cpu_count(),
                  "-R", r"parallel\.(topology$|figures)|program\.faults")
        os.environ["MPIEXEC"] = "mpiexec.mpich"
        self.check_installation(self.folder / "prefix")


if __name__ == "__main__":
    unittest.main()
