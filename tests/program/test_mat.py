"""mathull mat, as users run it."""
import json
import re
import resource
import unittest

import numpy as np
from osgeo import gdal, ogr, osr
from support import ProgramTest

gdal.UseExceptions()
METHODS = ("sweep", "doubling", "two-pass")


def sides_of(chosen):
    sides = np.zeros(np.add(chosen.shape, 1), int)
    for y, x in np.argwhere(chosen)[::-1].tolist():
        sides[y, x] = 1 + min(sides[y + 1, x], sides[y, x + 1], sides[y + 1, x + 1])
    return sides[:-1, :-1]


def blobs(seed):
    """Classes 0 to 2, with one square whose side needs more than a byte."""
    random = np.random.default_rng(seed)
    pixels = np.kron(random.integers(0, 3, (40, 50)), np.ones((8, 7), np.uint8))
    pixels[random.random(pixels.shape) < 0.02] = 0
    pixels[30:290, 60:330] = 2
    return pixels


class Mat(ProgramTest):
    def create(self, width, height, *options):
        image = gdal.GetDriverByName("GTiff").Create(
            str(self.folder / "scene.tif"), width, height, options=["TILED=YES", *options])
        system = osr.SpatialReference()
        system.ImportFromEPSG(32633)
        image.SetSpatialRef(system)
        image.SetGeoTransform((300000, 10, 0, 5000000, 0, -10))
        return image

    def save(self, pixels):
        self.create(*pixels.shape[::-1], "BLOCKXSIZE=32", "BLOCKYSIZE=32").WriteArray(pixels)

    def read(self, name):
        return gdal.Open(str(self.folder / name)).ReadAsArray()

    def test_methods_and_ranks_give_the_same_bytes(self):
        pixels = blobs(1)
        self.save(pixels)
        results = []
        for method, ranks in zip(METHODS, (1, 3, 4)):
            table = self.output("mat", "scene.tif", "--select", 2, "--method", method,
                                "--sides", "sides.tif", "--picture", "mat.png", ranks=ranks)
            results.append([table, *((self.folder / name).read_bytes()
                                     for name in ("sides.tif", "mat.png"))])
        self.assertTrue(results[0] == results[1] == results[2])
        np.testing.assert_array_equal(self.read("sides.tif"), sides_of(pixels == 2))
        self.assertEqual(gdal.Open(str(self.folder / "sides.tif")).GetGeoTransform()[0], 300000)
        self.assertGreater(len(np.unique(self.read("mat.png")[0])), 2)

    def test_the_union_of_the_squares_is_the_selection(self):
        pixels = blobs(2)
        self.save(pixels)
        self.output("mat", "scene.tif", "--select", 2, "-o", "squares.csv")
        union, = self.rows("union", "squares.csv", "--mask", "again.tif", "--like", "scene.tif")
        framed = np.pad(pixels == 2, 1)
        perimeter = sum(np.diff(framed, axis=axis).sum() for axis in (0, 1))
        self.assertEqual((int(union["area"]), int(union["perimeter"])), (framed.sum(), perimeter))
        np.testing.assert_array_equal(self.read("again.tif") != 0, pixels == 2)

    def test_squares_lie_on_the_map(self):
        self.save(blobs(3)[:40, :50])
        rows = self.rows("mat", "scene.tif")
        self.output("mat", "scene.tif", "-o", "squares.gpkg", ranks=2)
        store = ogr.Open(str(self.folder / "squares.gpkg"))
        self.assertEqual(len(store.GetLayer("squares")), len(rows))
        for feature, row in zip(store.GetLayer(), rows):
            col, top, side = (int(row[name]) for name in ("col", "row", "side"))
            self.assertEqual((feature["col"], feature["row"], feature["side"]), (col, top, side))
            west, north = 300000 + 10 * col, 5000000 - 10 * top
            self.assertEqual(feature.GetGeometryRef().GetEnvelope(),
                             (west, west + 10 * side, north - 10 * side, north))
        self.output("mat", "scene.tif", "-o", "squares.geojson")
        features = json.loads((self.folder / "squares.geojson").read_text())["features"]
        self.assertEqual([f["properties"]["side"] for f in features],
                         [int(row["side"]) for row in rows])

    def test_a_figures_square_in_metres_goes_by_the_pixels_shorter_edge(self):
        image = self.create(7, 3)
        image.SetGeoTransform((300000, 10, 0, 5000000, 0, -4))
        image.WriteArray(np.array([[1, 1, 1, 2, 2, 0, 1]] * 3, np.uint8))
        del image
        words = ("scene.tif", "--columns", "square_side_px,square_side_m")
        self.assertEqual(self.output(*words).split()[1:], ["3,12", "2,8", "1,4"])

    def test_summary(self):
        self.save(np.ones((3, 4), np.uint8))
        self.assertIn("2 squares over 12 pixels, largest side 3",
                      self.launch("mat", "scene.tif").stderr)
        nothing = self.launch("mat", "scene.tif", "--select", 9)
        self.assertEqual(nothing.stdout, "col,row,side\n")
        self.assertIn("no pixel is selected", nothing.stderr)

    def test_what_cannot_fit_is_refused_with_the_figure(self):
        side = 4_000_000
        self.create(side, side, "SPARSE_OK=YES", "BIGTIFF=YES",
                    "BLOCKXSIZE=8192", "BLOCKYSIZE=8192")
        for method, ranks in (("doubling", 1), ("two-pass", 2)):
            line = self.refusal("mat", "scene.tif", "--method", method, "--threads", 1, "-o",
                                "x.csv", ranks=ranks)
            found = re.search(rf"scene.tif: .* needs (\d+) MB for {ranks} .*\((\d+) bytes", line)
            self.assertEqual(int(found[1]), side * side * int(found[2]) // 10**6)

    def test_a_limit_on_address_space_counts(self):
        self.create(10_000, 10_000, "SPARSE_OK=YES")

        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
        if self.launch("mat", "--help", preexec_fn=limit).returncode:
            self.skipTest("sanitizers need more address space")
        line = self.refusal("mat", "scene.tif", "--method", "doubling", "--threads", 1,
                            preexec_fn=limit)
        self.assertIn("needs 6400 MB", line)
        self.assertIn("1000 MB are available", line)
        self.assertEqual(self.output("mat", "scene.tif", preexec_fn=limit), "col,row,side\n")


if __name__ == "__main__":
    unittest.main()
