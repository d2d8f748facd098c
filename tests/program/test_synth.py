"""The scenes are what the manual says, as GDAL and SciPy see them."""
import unittest

import numpy as np
from osgeo import gdal
from scipy import ndimage

from support import ProgramTest


class SynthTest(ProgramTest):
    def scene(self, kind, size, *options):
        self.output("synth", kind, "--size", size, "-o", "scene.tif", *options)
        return gdal.Open(str(self.folder / "scene.tif"))

    def pixels(self, *words):
        return self.scene(*words).ReadAsArray()

    def test_it_lies_in_utm_with_pixels_of_ten_metres(self):
        scene = self.scene("noise", "300x70")
        self.assertEqual((scene.RasterXSize, scene.RasterYSize), (300, 70))
        self.assertEqual(scene.GetGeoTransform(), (400000, 10, 0, 5600000, 0, -10))
        self.assertEqual(scene.GetSpatialRef().GetAuthorityCode(None), "32632")

    def test_landscape_has_five_classes_and_figures_of_all_sizes(self):
        pixels = self.pixels("landscape", 1500)
        shares = np.bincount(pixels.ravel()) / pixels.size
        self.assertEqual(len(shares), 5)
        self.assertGreater(shares.min(), 0.03)
        sizes = np.bincount(ndimage.label(pixels == 2)[0].ravel())[1:]
        self.assertLessEqual({0, 1, 2, 3, 4}, set(np.log10(sizes).astype(int)))

    def test_a_larger_scene_extends_a_smaller_and_a_seed_changes_it(self):
        for kind in "landscape", "noise", "discs":
            small = self.pixels(kind, "301x203")
            self.assertTrue((self.pixels(kind, 600)[:203, :301] == small).all(), kind)
            self.assertFalse((self.pixels(kind, "301x203", "--seed", 1) == small).all(), kind)

    def test_noise_has_its_density_in_cells_of_its_scale(self):
        pixels = self.pixels("noise", 900, "--density", 0.2, "--scale", 3)
        self.assertAlmostEqual(pixels.mean(), 0.2, delta=0.005)
        self.assertTrue((pixels[::3, ::3].repeat(3, 0).repeat(3, 1) == pixels).all())
        self.assertTrue(self.pixels("noise", 50, "--density", 1).all())

    def test_spiral_is_one_figure_without_holes(self):
        for size in [f"{width}x{height}" for width in range(11, 15) for height in range(11, 15)]:
            pixels = self.pixels("spiral", size, "--scale", 1)
            self.assertEqual(ndimage.label(pixels)[1], 1, size)
            self.assertEqual(ndimage.label(np.pad(pixels, 1) == 0, np.ones((3, 3)))[1], 1, size)
            self.assertAlmostEqual(pixels.mean(), 0.55, delta=0.1)

    def test_discs_are_round_and_apart(self):
        pixels = self.pixels("discs", 600, "--scale", 30, "--density", 1)
        labels, count = ndimage.label(pixels, np.ones((3, 3)))
        self.assertEqual(count, 400)
        for box in ndimage.find_objects(labels):
            radius = len(pixels[box]) // 2
            rows, cols = np.ogrid[-radius:radius + 1, -radius:radius + 1]
            self.assertTrue((pixels[box] == (np.hypot(rows, cols) < radius + 0.5)).all())

    def test_chequer_alternates(self):
        rows, cols = np.ogrid[:300, :300]
        expected = (rows // 7 + cols // 7 + 1) % 2
        self.assertTrue((self.pixels("chequer", 300, "--scale", 7) == expected).all())

    def test_mistakes_get_one_line(self):
        self.assertIn("spiral?", self.refusal("synth", "spirl", "-o", "a.tif", code=2))
        self.assertIn("-o F.tif", self.refusal("synth", "noise", code=2))
        self.assertIn("no/a.tif", self.refusal("synth", "noise", "-o", "no/a.tif"))
        self.assertIn("tiles", self.refusal("synth", "noise", "-o", "a.tif", "--size", 10**7))
        self.assertEqual(list(self.folder.iterdir()), [])


if __name__ == "__main__":
    unittest.main()
