"""The shapes and images of `mathull figures`, as GDAL, GEOS and SciPy see them."""
import math
import unittest

import numpy as np
from osgeo import gdal, ogr, osr
from scipy import ndimage
from shapely import affinity, wkb, wkt
from shapely.geometry import MultiPoint, Point, box
from shapely.ops import unary_union

from support import ProgramTest

gdal.UseExceptions()
NORTH_UP = (500000, 10, 0, 4000000, 0, -10)
SHEARED = (500000, 10, 2, 4000000, 3, -25)


def noise(seed, height=23, width=31, classes=1, density=0.6):
    random = np.random.default_rng(seed)
    values = random.integers(1, classes + 1, (height, width))
    return (values * (random.random((height, width)) < density)).astype(np.uint8)


def patches(samples, connectivity):
    """Ids in the reading order of each figure's first pixel."""
    structure = ndimage.generate_binary_structure(2, 1 if connectivity == 4 else 2)
    labels = np.zeros(samples.shape, np.int64)
    for value in np.unique(samples[samples > 0]):
        found = ndimage.label(samples == value, structure)[0]
        labels += np.where(found, found + labels.max(), 0)
    return renumbered(labels)


def renumbered(labels):
    ids = {0: 0}
    return np.reshape([ids.setdefault(label, len(ids)) for label in labels.flat], labels.shape)


def on_map(shape, t):
    return affinity.affine_transform(shape, (t[1], t[2], t[4], t[5], t[0], t[3]))


def pixels_of(mask, transform=NORTH_UP):
    return on_map(unary_union([box(x, y, x + 1, y + 1) for y, x in np.argwhere(mask)]), transform)


class Outlines(ProgramTest):
    def save(self, samples, transform=NORTH_UP):
        image = gdal.GetDriverByName("GTiff").Create(
            str(self.folder / "in.tif"), *samples.shape[::-1],
            options=["TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16"])
        if transform:
            system = osr.SpatialReference()
            system.ImportFromEPSG(32633)
            image.SetSpatialRef(system)
            image.SetGeoTransform(transform)
        image.GetRasterBand(1).WriteArray(samples)

    def raster(self, name):
        return gdal.Open(str(self.folder / name))

    def features(self, *words, **how):
        self.output("in.tif", "-o", "out.gpkg", *words, **how)
        store = ogr.Open(str(self.folder / "out.gpkg"))
        return [(feature.items(), wkb.loads(bytes(feature.GetGeometryRef().ExportToWkb())))
                for feature in store.GetLayer()]

    def test_outlines_and_labels_are_the_pixels_of_each_figure(self):
        samples = noise(1, classes=2, density=0.93)
        cases = [(["--connectivity", 4], patches(samples, 4), "Polygon", 1),
                 (["--connectivity", 8], patches(samples, 8), "MultiPolygon", 4),
                 (["--by", "mask"], patches(samples > 0, 4), "Polygon", 1),
                 (["--by", "value"], renumbered(samples), "MultiPolygon", 3),
                 (["--by", "all"], samples > 0, "MultiPolygon", 1)]
        self.save(samples)
        for words, labels, kind, ranks in cases:
            with self.subTest(words):
                features = self.features(*words, "--labels", "ids.tif", ranks=ranks)
                np.testing.assert_array_equal(self.raster("ids.tif").ReadAsArray(), labels)
                self.assertEqual(len(features), labels.max())
                for row, shape in features:
                    self.assertTrue(shape.is_valid)
                    self.assertEqual(shape.geom_type, kind)
                    self.assertTrue(shape.equals(pixels_of(labels == row["id"])))

    def test_files_do_not_depend_on_the_ranks(self):
        self.save(noise(2, 30, 280, classes=2, density=0.8))
        names = "out.geojson", "ids.tif", "mask.tif", "out.png"
        words = ["in.tif", "--connectivity", 8, "--min-pixels", 3, "--columns", "id",
                 "-o", names[0], "--labels", names[1], "--hull-mask", names[2],
                 "--picture", names[3]]
        runs = []
        for ranks, more in ((1, []), (6, ["--grid", "2x3", "--topology", "mesh"]),
                            (5, ["--topology", "pyramid", "--levels", "dedicated"])):
            self.output(*words, *more, ranks=ranks)
            runs.append([(self.folder / name).read_bytes() for name in names])
        self.assertTrue(runs[0] == runs[1] == runs[2])

    def test_labels_widen_and_keep_their_ids(self):
        for side, kind in ((22, gdal.GDT_Byte), (23, gdal.GDT_UInt16), (363, gdal.GDT_UInt32)):
            samples = (np.indices((side, side)).sum(0) % 2 == 0).astype(np.uint8)
            samples[0, 1] = 1
            self.save(samples, SHEARED)
            self.output("in.tif", "--columns", "id", "--labels", "ids.tif")
            raster = self.raster("ids.tif")
            band = raster.GetRasterBand(1)
            self.assertEqual((band.DataType, band.GetNoDataValue()), (kind, 0))
            self.assertEqual(raster.GetGeoTransform(), SHEARED)
            self.assertEqual(raster.GetSpatialRef().GetAuthorityCode(None), "32633")
            np.testing.assert_array_equal(raster.ReadAsArray(), ndimage.label(samples)[0])

    def test_small_figures_are_left_out_everywhere(self):
        samples = noise(3, density=0.45)
        labels = patches(samples, 8)
        labels[np.bincount(labels.flat)[labels] < 4] = 0
        self.save(samples)
        features = self.features("--connectivity", 8, "--min-pixels", 4, "--labels", "ids.tif")
        np.testing.assert_array_equal(self.raster("ids.tif").ReadAsArray(), labels)
        self.assertEqual([row["id"] for row, _ in features], list(np.unique(labels)[1:]))

    def test_hull_mask_marks_the_centres_in_any_hull(self):
        samples = noise(4, 40, 45, density=0.3) * np.uint8(9)
        samples[noise(5, 40, 45, density=0.004) > 0] = 1
        self.save(samples)
        for words, labels, ranks in ((["--connectivity", 8], patches(samples, 8), 6),
                                     (["--by", "all", "--select", 1], samples == 1, 4)):
            self.output("in.tif", *words, "--hull-mask", "mask.tif", ranks=ranks)
            expected = np.zeros(samples.shape, bool)
            for i, (rows, cols) in enumerate(ndimage.find_objects(labels.astype(int)), 1):
                hull = MultiPoint(np.argwhere(labels == i).tolist()).convex_hull
                for y, x in np.mgrid[rows, cols].reshape(2, -1).T:
                    expected[y, x] |= hull.intersects(Point(y, x))
            np.testing.assert_array_equal(self.raster("mask.tif").ReadAsArray(), expected)

    def test_enclosing_shapes_agree_with_the_columns(self):
        samples = noise(6, density=0.35)
        labels = patches(samples, 8)
        areas = {"hull": lambda row: row["hull_area_m2"],
                 "rectangle": lambda row: row["rect_area_m2"],
                 "circle": lambda row: math.pi * row["circle_radius_m"] ** 2}
        for transform in NORTH_UP, SHEARED:
            self.save(samples, transform)
            for geometry, area in areas.items():
                for row, shape in self.features("--connectivity", 8, "--geometry", geometry):
                    self.assertTrue(shape.is_valid and shape.exterior.is_ccw)
                    self.assertAlmostEqual(shape.area / area(row), 1, delta=1e-3)
                    figure = pixels_of(labels == row["id"], transform)
                    self.assertTrue(shape.buffer(1e-6).contains(figure))

    def test_centres_may_make_a_point_or_a_line(self):
        self.save(np.array([[1, 0, 2, 2, 2], [0, 3, 3, 0, 0], [0, 3, 0, 0, 0]], np.uint8), None)

        def shapes(geometry):
            rows = self.rows("in.tif", "--columns", "wkt", "--pixels-as", "points",
                             "--geometry", geometry)
            return [wkt.loads(row["wkt"]) for row in rows]

        expected = [wkt.loads(text) for text in ("POINT (0.5 0.5)", "LINESTRING (2.5 0.5, 4.5 0.5)",
                                                 "POLYGON ((1.5 1.5, 2.5 1.5, 1.5 2.5, 1.5 1.5))")]
        self.assertTrue(all(a.equals(b) for a, b in zip(shapes("hull"), expected)))
        self.assertTrue(all(a.equals(b) for a, b in zip(shapes("rectangle"), expected[:2])))
        self.assertEqual([s.geom_type for s in shapes("circle")], ["Point", "Polygon", "Polygon"])

    def test_wkt_column_holds_the_outline(self):
        samples = noise(7, density=0.7)
        labels = patches(samples, 4)
        self.save(samples)
        rows = self.rows("in.tif", "--columns", "id,wkt")
        self.assertEqual(len(rows), labels.max())
        for row in rows:
            self.assertTrue(wkt.loads(row["wkt"]).equals(pixels_of(labels == int(row["id"]))))

    def test_outlines_that_spill_are_the_same(self):
        self.save(np.random.default_rng(1).integers(1, 4, (900, 900), np.uint16) * 700
                  + np.arange(900, dtype=np.uint16) // 3)
        for by in "patch", "value", "all":
            words = ["in.tif", "--select", "700..1999", "--by", by, "--connectivity", 8,
                     "--columns", "id"]
            self.output(*words, "-o", "roomy.gpkg", "--threads", 1)
            self.output(*words, "-o", "tight.gpkg", "--threads", 3, "--memory", "4M")
            self.assertTrue((self.folder / "roomy.gpkg").read_bytes()
                            == (self.folder / "tight.gpkg").read_bytes(), by)

    def test_rasters_that_spill_are_the_same(self):
        self.save(noise(9, 300, 4200, classes=3, density=0.9))
        names = "ids.tif", "sizes.tif", "out.png"
        words = ["in.tif", "--columns", "id", "-o", "out.csv", "--labels", names[0],
                 "--paint", f"area_m2={names[1]}", "--picture", names[2]]
        runs = []
        for more in ["--threads", 1], ["--threads", 6, "--grid", "2x3", "--memory", "6M"]:
            self.output(*words, *more)
            runs.append([(self.folder / name).read_bytes() for name in names])
        self.assertTrue(runs[0] == runs[1])

    def test_an_image_without_figures(self):
        self.save(np.zeros((20, 20), np.uint8))
        self.assertEqual(self.features("--labels", "ids.tif", "--hull-mask", "mask.tif",
                                       "--picture", "out.png"), [])
        self.assertFalse(self.raster("ids.tif").ReadAsArray().any())
        self.assertFalse(self.raster("mask.tif").ReadAsArray().any())

    def test_a_bad_path_leaves_no_file(self):
        self.save(noise(8))
        for option in "--labels", "--hull-mask", "--picture":
            self.assertIn("nowhere/a", self.refusal("in.tif", "-o", "out.csv", option, "nowhere/a"))
            self.assertIn("must end in", self.refusal("in.tif", option, "a.jpg", code=2))
        self.assertIn("in.tif", self.refusal("in.tif", "--labels", "in.tif", code=2))
        self.assertEqual([path.name for path in self.folder.iterdir()], ["in.tif"])


if __name__ == "__main__":
    unittest.main()
