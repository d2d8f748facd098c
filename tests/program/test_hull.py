"""mathull hull, separable and edit, as a user runs them."""
import json
import math
import pathlib
import re
import subprocess
import time
import unittest

import numpy
from osgeo import gdal, ogr
from shapely.geometry import MultiPoint, shape

from maps import MapTest
from support import command

METHODS = ("merge", "slope-search", "slope-banks", "quickgraham")


def disc(side):
    rows, cols = numpy.ogrid[:side, :side]
    return (numpy.hypot(rows - side / 2, cols - side / 2) < side * 0.45).astype("u1")


class Hull(MapTest):
    def points(self, text, name="points.csv"):
        (self.folder / name).write_text("x,y\n" + text)
        return name

    def test_decimals_stay_exact(self):
        name = self.points("-0.1,-0.1\n0.1,0.1\n0.3,0.3\n0.2,0.20000000000000001\n", "no-extension")
        for method in METHODS:
            self.assertEqual(self.output("hull", name, "--method", method),
                             "number,x,y\n1,0.3,0.3\n2,0.2,0.20000000000000001\n3,-0.1,-0.1\n")

    def test_thousands_of_corners_on_every_kind_of_network(self):
        """So many that their mail crosses a pyramid below the nodes that found them."""
        name = self.points("".join(f"{i},{i * i}\n" for i in range(-2000, 2000)))
        corners = self.output("hull", name)
        self.assertEqual(corners.count("\n"), 4001)
        for method in "slope-search", "slope-banks":
            for layout in (21, "pyramid", "--levels=dedicated"), (12, "mesh"), (11, "hypercube"):
                self.assertTrue(
                    corners == self.output("hull", name, "--method", method, "--threads", layout[0],
                                           "--topology", *layout[1:]))

    def test_no_points_and_a_pipe(self):
        self.assertEqual(self.output("hull", self.points(""), "--picture", "p.png"), "number,x,y\n")
        self.assertEqual(self.output("hull", "-", stdin="y,x\n1,2\n"), "number,x,y\n1,2,1\n")

    def test_refusals(self):
        name = self.points("0,0\n2,0\n")
        self.assertIn("not convex", self.refusal("hull", name, "--method", "convex-figure"))
        self.assertIn("image", self.refusal("hull", name, "--method", "corner-scan", code=2))
        self.assertIn("slope-banks", self.refusal("hull", name, "--angle-step", 1, code=2))
        self.assertIn("--select", self.refusal("hull", name, "--select", 1, code=2))
        self.assertIn("18", self.refusal("hull", self.points("1e15,0.0001\n")))

    def test_measures_and_shapes(self):
        name = self.points("0,0\n4,3\n2.5,5\n-1.5,2\n1,2\n")
        row = self.rows("hull", name, "--measure", "--picture", "hull.png")[0]
        expected = {"extreme_count": 4, "hull_area": 12.5, "diameter": math.hypot(5, 2.5),
                    "rect_area": 12.5, "rect_length": 5, "rect_width": 2.5,
                    "rect_angle_deg": math.degrees(math.atan2(3, 4)), "circle_x": 1.25,
                    "circle_y": 2.5, "circle_radius": math.hypot(5, 2.5) / 2}
        self.assertEqual(list(row), list(expected))
        for column, value in expected.items():
            self.assertAlmostEqual(float(row[column]), value, 5, column)
        self.assertGreater(gdal.Open(str(self.folder / "hull.png")).ReadAsArray().std(), 0)
        hull = MultiPoint([(0, 0), (4, 3), (2.5, 5), (-1.5, 2)]).convex_hull
        for geometry, area in ("hull", 12.5), ("rectangle", 12.5), ("circle", math.pi * 31.25 / 4):
            self.output("hull", name, "--geometry", geometry, "-o", "h.geojson")
            feature, = json.loads((self.folder / "h.geojson").read_text())["features"]
            found = shape(feature["geometry"])
            self.assertTrue(found.buffer(1e-3).contains(hull) and found.exterior.is_ccw)
            self.assertAlmostEqual(found.area, area, 1)

    def test_corners_lie_on_the_map(self):
        scene = self.save(disc(40), "EPSG:32632", (500000, 10, 0, 6000000, 0, -10))
        self.output("hull", scene, "-o", "h.gpkg", "--picture", "h.png", ranks=3)
        store = ogr.Open(str(self.folder / "h.gpkg"))
        self.assertEqual(len(store.GetLayer()), len(self.rows("hull", scene)))
        for corner in store.GetLayer():
            self.assertEqual(corner.GetGeometryRef().GetPoint_2D(),
                             (500005 + 10 * corner["col"], 5999995 - 10 * corner["row"]))

    def test_summaries_count_tiles_and_banks(self):
        scene = self.save(disc(512), options=["TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16"])
        done = self.launch("hull", scene, "--method", "corner-scan")
        self.assertEqual(done.stdout, self.output("hull", scene))
        self.assertGreater(int(re.search(r"(\d+) of 1024 tiles never", done.stderr)[1]), 550)
        self.assertIn("408564 banks", self.launch("hull", scene, "--method", "slope-banks").stderr)
        rough = self.launch("hull", scene, "--method", "slope-banks", "--angle-step", 10)
        self.assertRegex(rough.stderr, r"nothing lies more than [\d.]+ outside")

    def test_corner_scan_on_a_mosaic_and_on_strips(self):
        pixels = disc(100)
        for name, left, options in ("a.tif", 37, ["TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16"]), \
                                   ("b.tif", 0, ["BLOCKYSIZE=3"]):
            self.save(pixels, "EPSG:32632", (left, 1, 0, -left, 0, -1), options)
            (self.folder / "scene.tif").rename(self.folder / name)
        for files in ("a.tif", "b.tif"), ("b.tif", "a.tif"), ("b.tif",):
            self.assertEqual(self.output("hull", *files, "--method", "corner-scan"),
                             self.output("hull", *files))

    def test_separable(self):
        scene = self.save(numpy.array([[1, 1, 0, 2], [3, 0, 0, 3]], "u1"))
        words = "separable", scene, "--select", 1, "--from"
        self.assertEqual(self.output(*words, 2), "separable,a,b,c\n1,1,0,2\n")
        self.assertEqual(self.output(*words, "1,2"), "separable,a,b,c\n0,,,\n")
        self.assertIn("second set is empty: no pixel is 9", self.refusal(*words, 9))
        self.assertIn("--from", self.refusal(*words[:-1], code=2))


class Edit(MapTest):
    def test_bad_lines_are_named_and_the_rest_goes_on(self):
        (self.folder / "p.csv").write_text("x,y\n0,0\n4,0\n1,1\n0,4\n")
        lines = f"delete 0 0\nhello\ndelete 0 0\ninsert 1 {'0' * 2000}1\r\nreport"
        done = self.launch("edit", "p.csv", "-q", stdin=lines)
        self.assertEqual((done.returncode, done.stdout), (1, "4 0;0 4;1 1\n"))
        self.assertEqual(re.findall(r"^mathull: line (\d)", done.stderr, re.M), ["2", "3", "4"])
        self.assertEqual(len(done.stderr.splitlines()), 3)

    def test_ranks_answer_at_once_and_sleep_between_lines(self):
        with subprocess.Popen(command("edit", "-q", ranks=3), text=True, bufsize=1,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as editor:
            for line, answer in ("insert 0 0\ninsert 2 2\ninside 1 1", "1"), ("report", "2 2;0 0"):
                print(line, file=editor.stdin)
                self.assertEqual(editor.stdout.readline(), answer + "\n")
            ranks = list(descendants_named("mathull", editor.pid))
            self.assertEqual(len(ranks), 3)
            before = sum(map(ticks_used, ranks))
            time.sleep(0.5)
            self.assertLess(sum(map(ticks_used, ranks)) - before, 15)
        self.assertEqual(editor.returncode, 0)


def descendants_named(name, parent):
    for listing in pathlib.Path(f"/proc/{parent}/task").glob("*/children"):
        for child in listing.read_text().split():
            if pathlib.Path(f"/proc/{child}/comm").read_text().strip() == name:
                yield child
            yield from descendants_named(name, child)


def ticks_used(process):
    """Hundredths of a second of processor time."""
    return sum(map(int, pathlib.Path(f"/proc/{process}/stat").read_text().split()[13:15]))


if __name__ == "__main__":
    unittest.main()
