"""Metres, map coordinates and degrees against GDAL, pyproj and shapely."""
import itertools
import math
import os
import pathlib
import subprocess
import unittest

import numpy
import pyproj
from osgeo import gdal
from scipy import ndimage
from shapely import affinity, geometry, ops

from maps import MapTest, noise
from support import MATHULL

COLUMNS = ("area_m2,perimeter_m,hull_area_m2,diameter_m,rect_area_m2,circle_radius_m,"
           "centroid_x,centroid_y,centroid_lon,centroid_lat")
ALBERS = "+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +ellps=GRS80 +units=ft"
UTM = (500000, 10, 0, 5000000, 0, -10)
PLANAR = {
    "square": ("EPSG:32632", UTM, {}),
    "oblong": ("EPSG:32733", (400000, 30, 0, 8000000, 0, -12.5), {}),
    "feet": ("EPSG:2263", (990000, 3, 0, 200000, 0, -3), {}),
    "rotated": ("EPSG:27700", (400000, 8, 6, 300000, 6, -8), {}),
    "sheared": ("EPSG:3035", (4321000, 20, 7, 3210000, -2, -5), {}),
    "south-up": ("EPSG:32632", (500000, 10, 0, 5000000, 0, 20), {}),
    "centimetres": ("EPSG:2056", (2600000, 0.02, 0, 1200000, 0, -0.02), {}),
    "point": ("EPSG:32632", UTM, {"point": True}),
    "user-defined": (ALBERS, (1000, 90, 0, 4000000, 0, -60), {}),
    "aux.xml": ("EPSG:2227", (6000000, 2, 1, 2100000, 1, -2), {"options": ["PROFILE=BASELINE"]}),
}
GEOGRAPHIC = {
    "fine": ("EPSG:4326", (6, 1e-4, 0, 61, 0, -1e-4), {}),
    "oblong": ("EPSG:4269", (-100, 3e-4, 0, 40, 0, -1e-4), {"point": True}),
    "south-up": ("EPSG:4326", (179.999, 1e-4, 0, -50, 0, 1e-4), {}),
    "rotated": ("EPSG:4326", (20, 8e-5, 6e-5, 45, 6e-5, -8e-5), {}),
    "sphere": ("+proj=longlat +R=6371000", (10, 1e-4, 0, 30, 0, -1e-4), {}),
    "grads": ("EPSG:4807", (1, 1e-4, 0, 52, 0, -1e-4), {}),
}


def outlines(pixels, t):
    labels, count = ndimage.label(pixels)
    for label in range(1, count + 1):
        squares = [geometry.box(x, y, x + 1, y + 1) for y, x in numpy.argwhere(labels == label)]
        yield affinity.affine_transform(ops.unary_union(squares), [t[1], t[2], t[4], t[5], 0, 0])


def least_radius(corners):
    """Of the circles on two or three corners, the smallest that holds all."""
    points = [complex(*corner) for corner in corners]
    centres = [(a + b) / 2 for a, b in itertools.combinations(points, 2)]
    for a, b, c in itertools.combinations(points, 3):
        w = (c - a) / (b - a)
        if w.imag:
            centres.append(a + (b - a) * (w - abs(w) ** 2) / (2j * w.imag))
    return min(max(abs(point - centre) for point in points) for centre in centres)


def plane_measures(shape):
    hull = shape.convex_hull
    corners = hull.exterior.coords[:-1]
    return {"area_m2": shape.area, "perimeter_m": shape.length, "hull_area_m2": hull.area,
            "diameter_m": max(math.dist(a, b) for a in corners for b in corners),
            "rect_area_m2": hull.minimum_rotated_rectangle.area,
            "circle_radius_m": least_radius(corners)}


class Metres(MapTest):
    def measured(self, pixels, crs, transform, how):
        """Each row and its outline, whose origin is the image's. Checks the places."""
        rows = self.rows(self.save(pixels, crs, transform, **how), "--columns", COLUMNS)
        shapes = list(outlines(pixels, transform))
        self.assertEqual(len(rows), len(shapes))
        to_lonlat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
        pixel = math.hypot(transform[2], transform[5])
        for row, shape in zip(rows, shapes):
            x, y = shape.centroid.x + transform[0], shape.centroid.y + transform[3]
            self.assertAlmostEqual(float(row["centroid_x"]), x, delta=pixel * 5e-4)
            self.assertAlmostEqual(float(row["centroid_y"]), y, delta=pixel * 5e-4)
            lon, lat = to_lonlat.transform(x, y)
            self.assertAlmostEqual(math.remainder(float(row["centroid_lon"]) - lon, 360), 0, 6)
            self.assertAlmostEqual(float(row["centroid_lat"]), lat, 6)
        return zip(rows, shapes)

    def check(self, row, wanted, share, margin):
        for name, value in wanted.items():
            self.assertAlmostEqual(float(row[name]), value, delta=margin + share * value, msg=name)

    def test_projected(self):
        for seed, (name, (crs, transform, how)) in enumerate(PLANAR.items()):
            unit = pyproj.CRS(crs).axis_info[0].unit_conversion_factor
            with self.subTest(name):
                for row, shape in self.measured(noise(seed, 12, 15), crs, transform, how):
                    wanted = plane_measures(affinity.scale(shape, unit, unit))
                    self.check(row, wanted, 1e-7, 5.1e-4 * min(transform[1], 1))

    def test_geographic(self):
        for seed, (name, (crs, t, how)) in enumerate(GEOGRAPHIC.items()):
            earth = pyproj.CRS(crs).get_geod()
            unit = math.degrees(pyproj.CRS(crs).axis_info[0].unit_conversion_factor)
            with self.subTest(name):
                for row, shape in self.measured(noise(seed, 12, 15), crs, t, how):
                    shape = affinity.translate(shape, t[0], t[3])
                    shape = affinity.scale(shape, unit, unit, origin=(0, 0))
                    local = pyproj.Proj(proj="laea", lon_0=shape.centroid.x, lat_0=shape.centroid.y,
                                        a=earth.a, b=earth.b)
                    self.check(row, plane_measures(ops.transform(local, shape)), 3e-5, 1e-3)

    def test_whole_earth(self):
        image = self.save(numpy.ones((180, 360), "u1"), "EPSG:4326", (-180, 1, 0, 90, 0, -1))
        words = [image, "--columns", "area_m2,perimeter_m,hull_area_m2"]
        self.check(self.rows(*words)[0], {"area_m2": 510065621.724e6, "perimeter_m": 40007862.917,
                                          "hull_area_m2": 510065621.724e6}, 1e-10, 0)
        self.assertEqual(self.output(*words, ranks=5), self.output(*words))

    def test_rows_of_coarse_pixels(self):
        pixels = noise(1, 16, 20)
        image = self.save(pixels, "EPSG:4326", (0, 5, 0, 80, 0, -5))
        earth = pyproj.Geod(ellps="WGS84")
        lons = numpy.linspace(0, 5, 500)
        tops = [earth.line_length(lons, [80 - 5 * y] * 500) for y in range(17)]
        sides = [earth.line_length([0, 0], [80 - 5 * y, 75 - 5 * y]) for y in range(16)]
        areas = [earth.polygon_area_perimeter(
            [*lons, *lons[::-1]], [75 - 5 * y] * 500 + [80 - 5 * y] * 500)[0] for y in range(16)]
        labels = ndimage.label(pixels)[0]
        for row in self.rows(image, "--columns", "id,area_m2,perimeter_m", ranks=3):
            mask = numpy.pad(labels == int(row["id"]), 1)
            self.check(row, {"area_m2": mask.sum(1)[1:-1] @ areas,
                             "perimeter_m": numpy.diff(mask, axis=0).sum(1) @ tops
                             + numpy.diff(mask, axis=1).sum(1)[1:-1] @ sides}, 1e-8, 0)

    def test_stated_error_of_long_diameters(self):
        earth = pyproj.Geod(ellps="WGS84")
        for top in 1, 45, -70:
            t = (0, 0.1, 0, top, 0, -0.1)
            pixels = noise(2)
            rows = self.rows(self.save(pixels, "EPSG:4326", t), "--columns=diameter_m,centroid_lat")
            for row, shape in zip(rows, outlines(pixels, t)):
                corners = affinity.translate(shape, 0, top).convex_hull.exterior.coords
                true = max(earth.inv(*a, *b)[2] for a, b in itertools.combinations(corners, 2))
                slope = abs(math.tan(math.radians(float(row["centroid_lat"]))))
                self.check(row, {"diameter_m": true}, true / 6371e3 * max(slope, true / 6371e3), 0)

    def test_world_file_alone_gives_a_map_but_no_metres(self):
        image = self.save(numpy.ones((2, 2), "u1"))
        (self.folder / "scene.tfw").write_text("10\n0\n0\n-10\n105\n195\n")
        self.assertEqual(self.output(image, "--columns", "centroid_x,centroid_y").split()[1],
                         "110,190")
        self.assertIn("scene.tif", self.refusal(image, "--columns", "area_m2"))

    def test_control_points_stay_in_pixels(self):
        image = self.save(noise(0))
        source = gdal.Open(str(self.folder / image), gdal.GA_Update)
        source.SetGCPs([gdal.GCP(x, y, 0, x, y) for x, y in ((0, 0), (9, 0), (0, 9))],
                       pyproj.CRS(4326).to_wkt())
        del source
        done = self.launch(image)
        self.assertIn("ground control points", done.stderr)
        self.assertIn("perimeter_px", done.stdout)

    def test_web_mercator_warns_and_utm_does_not(self):
        mercator = self.launch(self.save(noise(0), "EPSG:3857", (0, 10, 0, 8399738, 0, -10)))
        self.assertIn("3.99 times", mercator.stderr)
        self.assertNotIn("times", self.launch(self.save(noise(0), "EPSG:32632", UTM)).stderr)

    def test_only_unfamiliar_systems_need_the_database(self):
        without = {**os.environ, "PROJ_DATA": str(self.folder)}
        for crs, transform, _ in PLANAR["square"], GEOGRAPHIC["fine"]:
            words = [self.save(noise(0), crs, transform), "--columns", COLUMNS]
            self.assertEqual(self.output(*words, env=without), self.output(*words))
        in_feet = self.save(noise(0), *PLANAR["feet"][:2])
        self.assertIn("proj.db", self.refusal(in_feet, env=without))

    def test_library_in_a_locale_with_a_decimal_comma(self):
        subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", self.folder / "comma"],
                       check=True)
        german = {**os.environ, "LOCPATH": str(self.folder), "LC_ALL": "comma",
                  "ASAN_OPTIONS": "detect_leaks=0"}  # glibc leaks its copy of LOCPATH
        self.assertEqual(subprocess.check_output(["locale", "decimal_point"], env=german), b",\n")
        done = subprocess.run([pathlib.Path(MATHULL).parent / "tests/unit.geo"], env=german,
                              capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)


if __name__ == "__main__":
    unittest.main()
