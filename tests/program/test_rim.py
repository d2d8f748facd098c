"""GeoJSON where a map ends or overlaps itself: shapes are valid, and hold the right places."""
import functools
import json
import os
import unittest

import numpy
import pyproj
import shapely.ops
import shapely.vectorized
from shapely import wkt
from shapely.geometry import box, shape
from shapely.validation import explain_validity

from maps import MapTest, noise

SEEDS = range(int(os.environ.get("MATHULL_TEST_SEEDS", 1)))
ROWS, COLS = 14, 20
TILE = 1111950.5197
SINUSOIDAL = "+proj=sinu +R=6371007.181"

# The system, and the image's left, bottom, right and top.
MAPS = {
    "Mollweide": ("ESRI:54009", -18041e3, -9020e3, 18041e3, 9020e3),
    "Mollweide's rim": ("ESRI:54009", 9900e3, 7400e3, 10300e3, 7500e3),
    "Robinson": ("ESRI:54030", -17.1e6, -8.7e6, 17.1e6, 8.7e6),
    "Pacific Robinson": ("+proj=robin +lon_0=150 +datum=WGS84", -18e6, -9e6, 18e6, 9e6),
    "Equal Earth": ("EPSG:8857", -17.3e6, -8.5e6, 17.3e6, 8.5e6),
    "Goode": ("+proj=igh +datum=WGS84", -20.1e6, -8.7e6, 20.1e6, 8.7e6),
    "geostationary": ("+proj=geos +h=35785831 +lon_0=140.7 +datum=WGS84", -5.5e6, -5.5e6, 5.5e6,
                      5.5e6),
    "orthographic": ("+proj=ortho +lat_0=50 +lon_0=100 +datum=WGS84", -6.4e6, -6.4e6, 6.4e6, 6.4e6),
    "sinusoidal": (SINUSOIDAL, -18 * TILE, -9 * TILE, 18 * TILE, 9 * TILE),
    "north tile": (SINUSOIDAL, -TILE, 8 * TILE, 0, 9 * TILE),
    "south tile": (SINUSOIDAL, TILE, -9 * TILE, 2 * TILE, -8 * TILE),
    "polar stereographic": ("EPSG:3413", -4e6, -3.5e6, 4e6, 3.5e6),
    "polar azimuthal": ("EPSG:6931", -9e6, -9e6, 9e6, 9e6),
    "oblique azimuthal": ("EPSG:3035", -9e6, -10e6, 18e6, 17e6),
    "wide Mercator": ("EPSG:3857", -21e6, -15e6, 22e6, 15e6),
    "0 to 360": ("EPSG:4326", 0, -90, 360, 90),
    "0 to 361": ("EPSG:4326", 0, -70, 361, 70),
    "beyond both poles": ("EPSG:4326", -189, -105, 189, 105),
}


@functools.cache
def places_on_map(name, seed):
    """Random places on the Earth, and each x and y at which the map may show them."""
    crs, *bounds = MAPS[name]
    random = numpy.random.default_rng(seed)
    to_map = pyproj.Transformer.from_crs(pyproj.CRS(crs).geodetic_crs, crs, always_xy=True)
    x, y = (random.uniform(bounds[i], bounds[i + 2], 1500) for i in (0, 1))
    lon, lat = to_map.transform(x, y, direction="INVERSE")
    real = numpy.isfinite(lon) & (abs(lat) < 89.9)
    lon = numpy.append((lon[real] + 180) % 360 - 180, random.uniform(-180, 180, 500))
    lat = numpy.append(lat[real], numpy.degrees(numpy.arcsin(random.uniform(-1, 1, 500))))
    if name == "oblique azimuthal":  # which stretches the far side without bound
        far_side = numpy.hypot((lon + 350) % 360 - 180, lat + 52) < 25
        lon, lat = lon[~far_side], lat[~far_side]
    x, y = to_map.transform(lon, lat)
    shown = abs(to_map.transform(x, y, direction="INVERSE")[1] - lat) < 0.1
    x, y = numpy.where(shown, x, 1e12), numpy.where(shown, y, 1e12)
    period = {"EPSG:4326": 360, "EPSG:3857": 2 * numpy.pi * 6378137}.get(crs)
    return lon, lat, [x + turn * period for turn in range(-3, 4)] if period else [x], y


def holds(polygon, xs, y):
    found = numpy.zeros(len(y), bool)
    for x in xs if not polygon.is_empty else ():
        left, bottom, right, top = polygon.bounds
        near = (left < x) & (x < right) & (bottom < y) & (y < top)
        found[near] |= shapely.vectorized.contains(polygon, x[near], y[near])
    return found


class Rim(MapTest):
    def scene(self, name, pixels):
        crs, left, bottom, right, top = MAPS[name]
        rows, cols = pixels.shape
        return self.save(pixels, crs,
                         (left, (right - left) / cols, 0, top, 0, (bottom - top) / rows))

    def features(self, *words, **how):
        done = self.launch(*words, "-o", "out.geojson", **how)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads((self.folder / "out.geojson").read_text())["features"], done.stderr

    def check(self, name, pixels, seed, *words):
        """A place is in a shape if the map shows it there, give or take a 20th of a pixel."""
        _, *bounds = MAPS[name]
        features, said = self.features(self.scene(name, pixels), "--columns", "wkt", *words)
        lon, lat, xs, y = places_on_map(name, seed)
        margin = (bounds[2] - bounds[0]) / pixels.shape[1] / 20
        for feature in features:
            on_map = wkt.loads(feature["properties"]["wkt"])
            got = numpy.zeros(len(lon), bool)
            if feature["geometry"]:
                on_earth = shape(feature["geometry"])
                self.assertTrue(on_earth.is_valid, explain_validity(on_earth))
                self.assertTrue(max(map(abs, on_earth.bounds)) <= 180 and on_earth.area > 0)
                got = holds(on_earth, [lon], lat)
            self.assertLessEqual((holds(on_map.buffer(-margin), xs, y) & ~got).sum(), 1)
            self.assertLessEqual((got & ~holds(on_map.buffer(margin), xs, y)).sum(), 1)
        nulls = sum(not feature["geometry"] for feature in features)
        self.assertEqual(f": {nulls} shape" in said, nulls > 0, said)

    def test_random_masks(self):
        kinds = [(geometry, connectivity) for connectivity in (4, 8)
                 for geometry in ("outline", "hull", "rectangle", "circle")]
        for seed in SEEDS:
            for index, name in enumerate(MAPS):
                for geometry, connectivity in kinds[(index + seed) % 5::5]:
                    with self.subTest(name, seed=seed, geometry=geometry, by=connectivity):
                        self.check(name, noise(100 * seed + index, ROWS, COLS), seed, "--geometry",
                                   geometry, "--connectivity", connectivity)

    def test_the_contour_of_a_union(self):
        for name in ("Mollweide", "north tile", "0 to 361"):
            with self.subTest(name):
                pixels = noise(7, ROWS, COLS, 0.7)
                image = self.scene(name, pixels)
                squares = "".join(f"{col},{row},1\n" for row, col in numpy.argwhere(pixels))
                self.output("union", "-", "--like", image, "--contour", "contour.geojson",
                            stdin="col,row,side\n" + squares)
                contour = json.loads((self.folder / "contour.geojson").read_text())["features"]
                got, want = ([shape(f["geometry"]) for f in features if f["geometry"]]
                             for features in (contour, self.features(image)[0]))
                self.assertTrue(all(polygon.is_valid for polygon in got))
                got, want = map(shapely.ops.unary_union, (got, want))
                self.assertLess(got.symmetric_difference(want).area, want.area / 1000)

    def test_a_full_map_has_the_area_of_the_earth(self):
        for name, share in (("Mollweide", 1), ("Pacific Robinson", 1), ("Equal Earth", 1),
                            ("sinusoidal", 1), ("oblique azimuthal", 1), ("beyond both poles", 1),
                            ("orthographic", 0.5)):
            with self.subTest(name):
                (feature,), _ = self.features(self.scene(name, numpy.ones((ROWS, COLS), "u1")))
                flat = shapely.ops.transform(lambda x, y: (x, numpy.sin(numpy.radians(y))),
                                             shape(feature["geometry"]))
                self.assertAlmostEqual(flat.area / 720, share, delta=0.003)

    def test_a_circle_almost_on_a_pole_is_a_cap(self):
        image = self.save(numpy.eye(2, 180, dtype="u1"), "EPSG:4326", (0, 2, 0, 90.999999, 0, -2))
        features, _ = self.features(image, "--geometry", "circle", "--connectivity", 4)
        cap = shape(features[0]["geometry"])
        self.assertTrue(cap.is_valid and cap.equals(box(-180, 89, 180, 90)))

    def test_lines_are_clipped_and_points_are_counted(self):
        pixels = numpy.zeros((ROWS, COLS), "u1")
        pixels[0, 0] = pixels[2] = 1
        (point, line), said = self.features(self.scene("Mollweide", pixels), "--geometry", "hull",
                                            "--pixels-as", "points")
        self.assertIsNone(point["geometry"])
        self.assertIn("1 shape lies off the Earth", said)
        self.assertAlmostEqual(shape(line["geometry"]).length, 360, delta=0.01)

    def test_ranks_agree_on_bytes_and_count(self):
        image = self.scene("geostationary", noise(5, 40, 40, 0.45))
        results = set()
        for ranks in (1, 4):
            _, said = self.features(image, ranks=ranks)
            count, = (line for line in said.splitlines() if "off the Earth" in line)
            results.add(((self.folder / "out.geojson").read_bytes(), count))
        self.assertEqual(len(results), 1)

    def test_only_unequal_areas_get_advice(self):
        for name in ("Mollweide", "north tile", "Equal Earth", "oblique azimuthal", "Robinson"):
            _, said = self.features(self.scene(name, noise(1, 240, 240, 0.0001)))
            self.assertEqual("reproject" in said, name == "Robinson", name)


if __name__ == "__main__":
    unittest.main()
