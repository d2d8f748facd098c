"""What release 1 wrote is still written, and still read."""
import csv
import unittest

from support import ROOT, ProgramTest

RELEASED = ROOT / "tests/released"


class Released(ProgramTest):
    def setUp(self):
        super().setUp()
        self.output("synth", "landscape", "--size", 48, "--scale", 8, "-o", "scene.tif")

    def test_the_default_table(self):
        self.assertEqual(self.output("scene.tif"), (RELEASED / "figures_1.csv").read_text())

    def test_stored_squares_give_their_pixels_back(self):
        with open(RELEASED / "squares_1.csv") as squares:
            stored = list(csv.DictReader(squares))
        self.assertEqual(self.rows("mat", "scene.tif", "--select", 2), stored)
        union = self.rows("union", RELEASED / "squares_1.csv")[0]
        self.assertEqual(
            [{"pixels": union["area"], "perimeter_px": union["perimeter"]}],
            self.rows("scene.tif", "--select=2", "--by=all", "--columns=pixels,perimeter_px"))


if __name__ == "__main__":
    unittest.main()
