"""Blocks with four neighbours, and ranks with no block. CI runs these under the sanitizers too."""
import unittest

from support import ProgramTest

JOBS = [("scene.tif --connectivity 8 --columns id,pixels,holes,square_side_px,touches_nodata,wkt "
         "--labels ids.tif --hull-mask hulls.tif", ["ids.tif", "hulls.tif"]),
        ("scene.tif --by value", []),
        ("mat scene.tif --method doubling", []),
        ("hull scene.tif --method slope-search", []),
        ("union squares.csv --contour contour.csv", ["contour.csv"])]


class Layouts(ProgramTest):
    def results(self, job, files, layout="", ranks=1):
        table = self.output(*job.split(), *layout.split(), ranks=ranks)
        self.assertGreater(len(table.splitlines()), 1)
        return [table, *((self.folder / name).read_bytes() for name in files)]

    def check(self, layout, ranks):
        self.output("synth", "landscape", "--size", "150x130", "--scale", "24", "-o", "scene.tif")
        self.output("mat", "scene.tif", "-o", "squares.csv")
        for job, files in JOBS:
            alone = self.results(job, files)
            self.assertTrue(self.results(job, files, layout, ranks) == alone, job)

    def test_mesh_with_a_middle(self):
        self.check("--topology mesh --grid 3x3", 9)

    def test_dedicated_pyramid(self):
        self.check("--topology pyramid --levels dedicated", 21)


if __name__ == "__main__":
    unittest.main()
