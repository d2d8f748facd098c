"""mathull metrics against the definitions, and on the ellipsoid against its closed forms."""
import collections
import itertools
import math
import random
import unittest

import numpy
import pyproj
from osgeo import gdal, ogr

from maps import MapTest
from pixels import PixelTest, blotches
from plain_metrics import Plain

NODATA = 9
TEAMS = [["--threads", count, "--topology", topology, *grid]
         for topology in ("hypercube", "mesh", "pyramid")
         for count, grid in ((1, []), (3, []), (6, ["--grid", "2x3"]), (7, ["--grid", "1x7"]),
                             (16, ["--grid", "square"]), (29, []))]
TEAMS.append(["--threads", 21, "--topology", "pyramid", "--levels", "dedicated"])


def plain_rows(samples, key_of, level, size=(1, 1), connectivity=8, depth=1):
    """`key_of` gives a pixel's landscape as pairs of column and value, or None."""
    landscapes = collections.defaultdict(dict)
    for (y, x), value in numpy.ndenumerate(samples):
        if value != NODATA and key_of(x, y) is not None:
            landscapes[key_of(x, y)][x, y] = int(value)
    return [dict(key) | row for key in sorted(landscapes)
            for row in Plain(landscapes[key], size, connectivity, depth).rows(level)]


def whole(x, y):
    return ()


def cells(side):
    return lambda x, y: (("cell_row", y // side), ("cell_col", x // side))


def zones(image, left=0, top=0):
    numbers = {(x + left, y + top): (("zone", zone),)
               for (y, x), zone in numpy.ndenumerate(image) if zone}
    return lambda x, y: numbers.get((x, y))


def check_rows(test, found, expected, case=None):
    test.assertEqual(len(found), len(expected), case)
    for row, wanted in zip(found, expected):
        test.assertLessEqual(wanted.keys(), row.keys())
        for name, text in row.items():
            value = wanted.get(name)
            test.assertTrue(text == "" if value is None else
                            text and math.isclose(float(text), value, rel_tol=1e-7, abs_tol=1e-6),
                            (case, name, value, row))


class Definitions(MapTest):
    def test_random_scenes_on_many_teams(self):
        for seed, team in enumerate(TEAMS):
            chance = random.Random(seed)
            shape = chance.randint(1, 26), chance.randint(1, 30)
            values = chance.sample([0, 1, 2, 5, 200, NODATA], chance.randint(2, 6))
            samples = blotches(seed, values, *shape).astype("u1")
            for _ in range(chance.randint(0, samples.size // 4)):
                samples.flat[chance.randrange(samples.size)] = chance.choice(values)
            size, depth = chance.choice([(30, 30), (10, 25)]), chance.choice([30, 45, 60])
            connectivity, side = chance.choice([4, 8]), chance.choice([1, 3, 4, 7, 12, 40])
            place = "EPSG:32633", (5e5, size[0], 0, 5e6, 0, -size[1])
            numbers = blotches(seed + 1, [0, -4, 3, 70000], *shape).astype("i4")
            (self.folder / self.save(numbers, *place)).rename(self.folder / "zones.tif")
            self.save(samples, *place, nodata=NODATA)
            divisions = [([], whole), (["--cells", side], cells(side)),
                         (["--zones", "zones.tif"], zones(numbers))]
            for words, key_of in divisions:
                level = chance.choice(["class", "landscape"])
                words = [*words, "--level", level, "--connectivity", connectivity,
                         "--edge-depth", f"{depth}m", *team]
                check_rows(self, self.rows("metrics", "scene.tif", *words),
                           plain_rows(samples, key_of, level, size, connectivity, depth),
                           (seed, words))

    def test_a_pixel_counts_as_a_metre(self):
        samples = blotches(1, [0, 1, 2], 20, 20).astype("u1")
        found = self.rows("metrics", self.save(samples), "--edge-depth", "2m", "--cells", "12m")
        check_rows(self, found, plain_rows(samples, cells(12), "class", depth=2))

    def test_each_column_alone_is_the_same(self):
        self.save(blotches(2, [0, 1, 2, 3]).astype("u1"))
        for level in ("class", "landscape"):
            rows = self.rows("metrics", "scene.tif", "--level", level)
            self.assertEqual(len(rows[0]), {"class": 46, "landscape": 51}[level])
            for name in rows[0]:
                alone = self.rows("metrics", "scene.tif", "--level", level, "--columns", name)
                self.assertEqual(alone, [{name: row[name]} for row in rows])


def band_area(south, north):
    """Square metres between two parallels of WGS 84, all the way round."""
    a, e = 6378137, math.sqrt(pyproj.Geod(ellps="WGS84").es)
    q = [math.sin(at) / (1 - (e * math.sin(at)) ** 2) + math.atanh(e * math.sin(at)) / e
         for at in map(math.radians, (south, north))]
    return math.pi * a * a * (1 - e * e) * (q[1] - q[0])


def parallel(latitude):
    at = math.radians(latitude)
    squared = pyproj.Geod(ellps="WGS84").es * math.sin(at) ** 2
    return 2 * math.pi * 6378137 * math.cos(at) / math.sqrt(1 - squared)


def meridian(south, north):
    return pyproj.Geod(ellps="WGS84").inv(0, south, 0, north)[2]


class Degrees(MapTest):
    def check(self, row, **expected):
        for name, value in expected.items():
            self.assertAlmostEqual(float(row[name]) / value, 1, 7, name)

    def test_the_globe(self):
        """A cap north of 60 degrees, and the rest in two halves."""
        samples = numpy.ones((180, 360), "u1")
        samples[30:, :180], samples[30:, 180:] = 2, 3
        self.save(samples, "EPSG:4326", (-180, 1, 0, 90, 0, -1))
        globe, cap, cut = band_area(-90, 90), band_area(60, 90), meridian(-90, 60)
        for team in TEAMS[0], TEAMS[2]:
            north, west, _ = self.rows("metrics", "scene.tif", *team)
            self.check(north, ca=cap / 1e4, pland=100 * cap / globe, te=parallel(60),
                       para_mn=1e4 * (parallel(60) + 2 * meridian(60, 90)) / cap,
                       tca=band_area(61, 89) * 358 / 360 / 1e4, mesh=cap * cap / globe / 1e4,
                       shape_mn=780 / 416, pladj=100 - 25 * 780 / 10800)
            self.check(west, ca=(globe - cap) / 2e4, te=parallel(60) / 2 + cut)
            self.check(*self.rows("metrics", "scene.tif", "--level", "landscape", *team),
                       ta=globe / 1e4, ed=1e4 * (parallel(60) + cut) / globe)
            for row in self.rows("metrics", "scene.tif", "--cells", 45, "--level", "landscape",
                                 *team):
                top = 90 - 45 * int(row["cell_row"])
                self.check(row, ta=band_area(top - 45, top) / 8e4)

    def test_neighbours_on_a_meridian(self):
        samples = numpy.zeros((40, 5), "u1")
        samples[3, 2] = samples[33, 2] = 1
        self.save(samples, "EPSG:4326", (10, 1e-4, 0, 61, 0, -1e-4))
        self.check(self.rows("metrics", "scene.tif")[1], enn_mn=meridian(60.99665, 60.99965))


class Files(PixelTest):
    def setUp(self):
        super().setUp()
        self.samples = blotches(3, [0, 1, 4, NODATA, 7], 30, 41).astype("u1")
        self.samples[:8, :8] = NODATA
        self.save(self.samples, nodata=NODATA)

    def check_scene(self, words, samples, key_of):
        check_rows(self, self.rows("metrics", *words, "--threads", 4),
                   plain_rows(samples, key_of, "class", (10, 10), depth=10))

    def test_a_selection_makes_two_classes(self):
        two = numpy.where(self.samples == NODATA, NODATA, self.samples >= 4)
        self.check_scene(["scene.tif", "--select", "4..", "--cells", "200m"], two, cells(20))
        self.check_scene(["scene.tif", "--bits", 2], two, whole)

    def test_nodata_can_be_kept(self):
        rows = self.rows("metrics", "scene.tif", "--keep-nodata", "--columns", "value")
        self.assertEqual([row["value"] for row in rows], ["0", "1", "4", "7", "9"])

    def test_a_mosaic_with_a_hole_and_zones_of_another_extent(self):
        self.save(self.samples[:, :25], name="a.tif", nodata=NODATA)
        self.save(self.samples[10:, 22:], name="b.tif", nodata=NODATA, corner=(22, 10))
        self.samples[:10, 25:] = NODATA
        numbers = blotches(4, [0, 2.5, -1, 1e15], 20, 60)
        self.save(numbers, name="zones.tif", corner=(-5, 14))
        self.check_scene(["a.tif", "b.tif", "--zones", "zones.tif"], self.samples,
                         zones(numbers, -5, 14))

    def test_classes_of_any_type_ascend(self):
        for kind, values in ("i2", [-300, -1, 0, 300]), ("u4", [0, 5, 4e9]), ("f4", [-2, 0, 3]), \
                ("f8", [-1e9, -2, 0, 7]), ("i8", [-2 ** 40, 0, 2 ** 40]):
            samples = blotches(5, [*values, NODATA], 20, 20).astype(kind)
            stored = samples.copy()
            if kind[0] == "f":
                stored[samples == NODATA] = numpy.nan
                stored[:, ::2][samples[:, ::2] == 0] = -0.0
            self.save(stored, nodata=None if kind[0] == "f" else NODATA)
            self.check_scene(["scene.tif"], samples, whole)

    def test_cells_as_a_raster(self):
        words = ["metrics", "scene.tif", "--cells", 8, "--columns", "cell_row,cell_col,np,enn_mn"]
        for level, suffixes in ("class", ["_0", "_1", "_4", "_7"]), ("landscape", [""]):
            self.output(*words, "--level", level, "-o", "one.tif")
            for team in TEAMS[2], TEAMS[10], TEAMS[-1]:
                self.output(*words, "--level", level, "-o", "many.tif", *team)
                self.assertEqual(*((self.folder / f).read_bytes() for f in ("one.tif", "many.tif")))
            image = gdal.Open(str(self.folder / "one.tif"))
            names = [name + suffix for name in ("np", "enn_mn") for suffix in suffixes]
            self.assertEqual([image.GetRasterBand(band + 1).GetDescription()
                              for band in range(image.RasterCount)], names)
            self.assertEqual(image.GetGeoTransform(), (5e5, 80, 0, 5e6, 0, -80))
            expected = numpy.full((len(names), 4, 6), numpy.nan)
            rows = plain_rows(self.samples, cells(8), level, (10, 10))
            for row, name in itertools.product(rows, ("np", "enn_mn")):
                band = names.index(name + (f"_{row['value']}" if "value" in row else ""))
                expected[band, row["cell_row"], row["cell_col"]] = row.get(name)
            numpy.testing.assert_allclose(image.ReadAsArray(), expected, 1e-6)

    def test_cells_as_squares(self):
        words = ["metrics", "scene.tif", "--cells", 8, "--threads", 3]
        self.output(*words, "-o", "cells.gpkg")
        source = ogr.Open(str(self.folder / "cells.gpkg"))
        for feature, row in zip(source.GetLayer("metrics"), self.rows(*words), strict=True):
            x, y = 5e5 + 80 * int(row["cell_col"]), 5e6 - 80 * int(row["cell_row"])
            self.assertEqual(feature.geometry().GetEnvelope(), (x, x + 80, y - 80, y))
            self.assertEqual(feature.items(), {name: float(text) if text else None
                                               for name, text in row.items()})

    def test_no_valid_pixel(self):
        self.save(self.samples[:8, :8], nodata=NODATA)
        self.assertEqual(self.output("metrics", "scene.tif", "--columns", "np"), "np\n")
        self.output("metrics", "scene.tif", "--cells", 4, "-o", "cells.tif")
        self.assertTrue(numpy.isnan(gdal.Open(str(self.folder / "cells.tif")).ReadAsArray()).all())

    def test_a_continuous_image_is_refused(self):
        ramp = numpy.arange(65 * 64, dtype="f4").reshape(65, 64)
        self.assertEqual(len(self.rows("metrics", self.save(ramp[:64]))), 4096)
        for threads in 1, 5:
            self.assertIn("scene.tif: it has more than 4096 different values",
                          self.refusal("metrics", self.save(ramp), "--threads", threads))

    def test_mistakes(self):
        self.save(self.samples, name="zones.tif")
        for words, part in [("--cells 0", "whole pixels"), ("--cells 2.5", "whole pixels"),
                            ("--cells 5ft", "'5ft'"), ("--cells 5 --zones zones.tif", "not both"),
                            ("--columns shdi", "--level landscape"), ("--columns zone", "--zones"),
                            ("--columns plnad", "pland?"), ("--columns np,np", "twice"),
                            ("-o map.tif", "needs --cells"), ("--edge-depth deep", "deep"),
                            ("--cells 5 --columns value -o map.tif", "none of the columns"),
                            ("--cells 5 -o scene.tif", "scene.tif")]:
            self.assertIn(part, self.refusal("metrics", "scene.tif", *words.split(), code=2))
        self.save(self.samples, name="zones.tif", size=20)
        self.assertIn("gdalwarp", self.refusal("metrics", "scene.tif", "--zones", "zones.tif"))


if __name__ == "__main__":
    unittest.main()
