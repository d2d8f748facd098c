"""The Debian package, unpacked outside the checkout."""
import pathlib
import unittest

from installation import InstallationTest
from support import MATHULL

CONFIG = pathlib.Path(MATHULL).with_name("CPackConfig.cmake")


@unittest.skipUnless(CONFIG.exists(), "this kind of build is not for installing")
class Package(InstallationTest):
    def test_it_installs_and_works(self):
        self.call("cpack", "--config", CONFIG, "-B", ".")
        package = next(self.folder.glob("mathull_*.deb"))
        depends = self.call("dpkg-deb", "--field", package, "Depends")
        for needed in ("libtiff", "libgeotiff", "libsqlite3", "mpi", "python3-matplotlib"):
            self.assertIn(needed, depends)
        self.assertIn("Inst mathull", self.call("apt-get", "--simulate", "--reinstall", "install",
                                                package, LC_ALL="C"))
        self.call("dpkg-deb", "--extract", package, "root")
        self.assertTrue((self.folder / "root/usr/lib/python3/dist-packages/mathull").is_dir())
        self.check_installation(self.folder / "root/usr")


if __name__ == "__main__":
    unittest.main()
