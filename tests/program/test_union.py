"""mathull union, against Shapely, GDAL and the images that mat took apart."""
import json
import random
import unittest

import numpy as np
from osgeo import gdal, ogr
from shapely.geometry import box, shape
from shapely.ops import unary_union

from support import ProgramTest

gdal.UseExceptions()

# Figure 1 of Jenq and Sahni, as the twelve squares of their Figure 4.
PAPER_SQUARES = "0,0,1 1,0,2 2,1,2 3,1,2 3,2,3 4,2,3 6,3,2 1,4,2 2,4,3 6,4,2 2,5,3 5,7,1"
PAPER_IMAGE = "###..... .####... ..#####. ...##### .####### .####.## ..###... ..####.."


def pixel_perimeter(mask):
    padded = np.pad(mask.astype(int), 1)
    return sum(np.abs(np.diff(padded, axis=axis)).sum() for axis in (0, 1))


class Union(ProgramTest):
    def measures(self, text, *words, **how):
        (self.folder / "in.csv").write_text(text)
        return self.output("union", "in.csv", *words, **how).split()[1]

    def polygons(self, name):
        features = json.loads((self.folder / name).read_text())["features"]
        return [shape(feature["geometry"]) for feature in features]

    def pixels(self, name):
        return gdal.Open(str(self.folder / name)).ReadAsArray()

    def scene(self, size=300):
        self.output("synth", "landscape", "--size", size, "--scale", 48, "-o", "scene.tif")
        return self.pixels("scene.tif")

    def test_the_papers_squares_give_its_image(self):
        image = np.array([[c == "#" for c in row] for row in PAPER_IMAGE.split()])
        text = "col,row,side\n" + PAPER_SQUARES.replace(" ", "\n")
        for method in "sweep", "slabs":
            self.assertEqual(self.measures(text, "--method", method),
                             f"12,{image.sum()},{pixel_perimeter(image)}")

    def test_all_forms_are_read_exactly(self):
        for text in ("col,row,side\n0.1,0.1,0.2\n0.3,0.1,0.2\n5,5,0\n",
                     "Height;Width;X;Y\n0,2;0,2;0,1;0,1\n0,2;0,2;0,3;0,1\n1;0;5;5\n",
                     "xmin,ymin,xmax,ymax\n.1,.1,.3,.3\n3e-1,.1,.5,.3\n5,5,6,5\n",
                     ",minx,miny,maxx,maxy\n0,.1,.1,.3,.3\n1,.3,.1,.5,.3\n2,5,5,5,5\n"):
            self.assertEqual(self.measures(text), "3,0.08,1.2")

    def test_extremes(self):
        self.assertEqual(self.measures("col,row,side\n", "--contour", "c.geojson"), "0,0,0")
        self.assertEqual(self.polygons("c.geojson"), [])
        most = 10**18 - 1
        rows = "".join(f"{x},{y},{most}\n" for x in (-most, 0, most) for y in (-most, 0, most))
        for method in "sweep", "slabs":
            self.assertEqual(self.measures("col,row,side\n" + rows, "--method", method),
                             f"9,{9 * most**2},{12 * most}")
        self.assertEqual(self.measures("col,row,side\n0,0,3e-36\n"), f"1,0.{9:072},0.{12:036}")

    def test_contour_is_valid_and_equals_that_of_geos(self):
        draw = random.Random(1).randint
        rows = [(draw(-60, 60) / 4, draw(-60, 60) / 4, draw(1, 6) / 4, draw(1, 6) / 4)
                for _ in range(1500)]
        united = unary_union([box(x, y, x + w, y + h) for x, y, w, h in rows])
        text = "x,y,width,height\n" + "".join("%s,%s,%s,%s\n" % row for row in rows)
        found = self.measures(text, "--contour", "c.geojson", ranks=4)
        self.assertEqual(list(map(float, found.split(","))), [1500, united.area, united.length])
        polygons = self.polygons("c.geojson")
        self.assertTrue(all(polygon.is_valid for polygon in polygons))
        self.assertEqual(len(polygons), len(united.geoms))
        self.assertTrue(unary_union(polygons).equals(united))

    def test_slivers_finer_than_a_double_leave_polygons_valid(self):
        rows = "0,0,1,3\n1.00000000000000001,0,1,3\n0,3,3,1\n5,0,0.00000000000000001,1\n"
        self.measures("x,y,width,height\n" + rows, "--contour", "c.geojson")
        self.assertEqual([(p.is_valid, p.area) for p in self.polygons("c.geojson")], [(True, 9)])

    def test_contour_as_corners(self):
        rows = "0,0,3,1\n0,2,3,1\n0,0,1,3\n2,0,1,3\n3,3,0.5,1\n"
        self.measures("x,y,width,height\n" + rows, "--contour", "c.csv")
        self.assertEqual((self.folder / "c.csv").read_text().split(),
                         "id,ring,x,y 1,0,0,0 1,0,3,0 1,0,3,3 1,0,0,3 1,1,1,1 1,1,1,2 1,1,2,2 "
                         "1,1,2,1 2,0,3,3 2,0,3.5,3 2,0,3.5,4 2,0,3,4".split())

    def test_union_undoes_mat(self):
        forest = self.scene() == 2
        squares = self.output("mat", "scene.tif", "--select", 2)
        (row,) = self.rows("union", "-", "--like", "scene.tif", "--mask", "mask.tif",
                           "--contour", "c.gpkg", stdin=squares, ranks=3)
        self.assertEqual((int(row["area"]), int(row["perimeter"])),
                         (forest.sum(), pixel_perimeter(forest)))
        np.testing.assert_array_equal(self.pixels("mask.tif"), forest)
        scene, mask = (gdal.Open(str(self.folder / name)) for name in ("scene.tif", "mask.tif"))
        self.assertEqual(mask.GetGeoTransform(), scene.GetGeoTransform())
        self.assertTrue(mask.GetSpatialRef().IsSame(scene.GetSpatialRef()))
        package = ogr.Open(str(self.folder / "c.gpkg"))
        self.assertTrue(package[0].GetSpatialRef().IsSame(scene.GetSpatialRef()))
        self.assertEqual(sum(f.geometry().Area() for f in package[0]), 100 * forest.sum())

    def test_mask_takes_pixels_by_their_centres(self):
        self.scene(size=4)
        (self.folder / "in.csv").write_text("xmin,ymin,xmax,ymax\n.5,-1.5,2.5,.51\n2.51,2.4,9,4\n")
        done = self.launch("union", "in.csv", "--like", "scene.tif", "--mask", "mask.tif")
        self.assertIn("2 of the rectangles reach beyond", done.stderr)
        self.assertEqual(self.pixels("mask.tif").tolist(),
                         [[1, 1, 0, 0], [0, 0, 0, 0], [0, 0, 0, 1], [0, 0, 0, 1]])

    def test_refusals_lose_nothing(self):
        self.scene(size=4)
        image = (self.folder / "scene.tif").read_bytes()
        good = "col,row,side\n" + "1,1,1\n" * 500
        (self.folder / "good.csv").write_text(good)
        (self.folder / "bad.csv").write_text(good + "1,1,-1\n" + "1,x,1\n" * 100)
        self.assertIn("bad.csv: line 502: the side is negative",
                      self.refusal("union", "bad.csv", "--contour", "c.gpkg", ranks=3))
        self.assertFalse((self.folder / "c.gpkg").exists())
        self.assertIn("none.csv", self.refusal("union", "none.csv"))
        self.assertIn("is a TIFF", self.refusal("union", "scene.tif"))
        self.assertIn("--like", self.refusal("union", "good.csv", "--mask", "m.tif", code=2))
        self.refusal("union", "good.csv", "--contour", "good.csv", code=2)
        self.refusal("union", "good.csv", "--contour", "same.csv", "-o", "same.csv", code=2)
        self.refusal("union", "good.csv", "--like", "scene.tif", "--mask", "scene.tif", code=2)
        self.assertEqual((self.folder / "good.csv").read_text(), good)
        self.assertEqual((self.folder / "scene.tif").read_bytes(), image)


if __name__ == "__main__":
    unittest.main()
