"""--method miller-stout on more ranks than the parallel tests have, so on higher levels."""
import unittest

import numpy
from osgeo import gdal_array

from support import ProgramTest

COLUMNS = "--columns", "id,value,pixels,holes,convex,straight,extreme_points"


class MillerStout(ProgramTest):
    def check(self, pixels, ranks, *layout):
        gdal_array.SaveArray(pixels.astype("u1"), str(self.folder / "scene.tif"))
        words = "scene.tif", "--connectivity", 8, *COLUMNS
        method = ("--method", "miller-stout")
        self.assertEqual(self.output(*words, *method, "--threads", ranks, *layout),
                         self.output(*words, "--threads", 1))

    def test_one_pixel_to_a_rank(self):
        noise = numpy.random.default_rng(1).integers(3, size=(16, 16))
        self.check(noise, 341, "--topology", "pyramid", "--levels", "dedicated")

    def test_rings_on_grids_that_are_cut_short(self):
        rows, cols = numpy.mgrid[:40, :36]
        rings = numpy.hypot(rows - 19, cols - 17) // 5
        for topology in "pyramid", "mesh", "hypercube":
            with self.subTest(topology):
                self.check(rings, 90 if topology == "pyramid" else 45, "--topology", topology)


if __name__ == "__main__":
    unittest.main()
