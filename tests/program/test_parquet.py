"""Parquet holds the cells of the CSV and the shapes of the GeoPackage."""
import csv
import os
import subprocess
import unittest

import numpy
import pyproj
from osgeo import ogr
from shapely import wkb, wkt

from maps import MapTest, noise
from parquet_reader import ParquetFile

UTM = (500000, 10, 0, 5000000, 0, -10)
BOUNDS = ["xmin", "ymin", "xmax", "ymax"]
PARSERS = {"int64": int, "uint64": int, "double": float, "string": str}


class Parquet(MapTest):
    def written(self, *words, option="-o", **how):
        self.output(*words, option, "out.parquet", **how)
        return (self.folder / "out.parquet").read_bytes()

    def check_cells(self, *words):
        file = ParquetFile(self.written(*words))
        names, *rows = csv.reader(self.output(*words).splitlines())
        self.assertEqual(list(file.types), names + (["geometry", *BOUNDS] if file.geo else []))
        for i, name in enumerate(names):
            parse = PARSERS[file.types[name]]
            cells = [parse(row[i]) if row[i] else None for row in rows]
            self.assertTrue(file.columns[name] == cells, name)
        return file

    def check_shapes(self, *words, option="-o"):
        file = ParquetFile(self.written(*words, option=option))
        self.output(*words, option, "out.gpkg")
        store = ogr.Open(str(self.folder / "out.gpkg"))
        self.assertEqual(file.columns["geometry"],
                         [bytes(row.geometry().ExportToWkb(ogr.wkbNDR)) for row in store[0]])
        shapes = [wkb.loads(shape) for shape in file.columns["geometry"]]
        boxes = [file.columns[name] for name in BOUNDS]
        self.assertEqual(list(zip(*boxes)), [shape.bounds for shape in shapes])
        self.assertEqual((file.geo["version"], file.geo["primary_column"]), ("1.1.0", "geometry"))
        column = file.geo["columns"]["geometry"]
        self.assertCountEqual(column["geometry_types"], {shape.geom_type for shape in shapes})
        self.assertEqual(column["bbox"], [*map(min, boxes[:2]), *map(max, boxes[2:])])
        self.assertEqual(column["covering"], {"bbox": {name: ["bbox", name] for name in BOUNDS}})
        for shape in shapes:
            for part in getattr(shape, "geoms", [shape]):
                self.assertTrue(part.geom_type != "Polygon" or part.exterior.is_ccw)
        return column

    def test_every_kind_of_shape(self):
        image = self.save(noise(1), "EPSG:32632", UTM)
        for words, kinds in [([], ["Polygon"]), (["--connectivity", 8], ["MultiPolygon"]),
                             (["--geometry", "circle"], ["Polygon"]),
                             (["--geometry", "hull", "--pixels-as", "points"],
                              ["Point", "LineString", "Polygon"])]:
            with self.subTest(words):
                self.assertEqual(self.check_shapes(image, *words)["geometry_types"], kinds)

    def test_system_is_that_of_the_image_or_null(self):
        for crs in "EPSG:4326", "EPSG:8857", "+proj=laea +lat_0=50 +lon_0=11 +ellps=GRS80":
            with self.subTest(crs):
                column = self.check_shapes(self.save(noise(2), crs, (10, 0.01, 0, 50, 0, -0.01)))
                self.assertTrue(pyproj.CRS.from_json_dict(column["crs"]).equals(crs))
        self.assertIsNone(self.check_shapes(self.save(noise(2)))["crs"])

    def test_name_of_a_system_in_latin_1(self):
        crs = pyproj.CRS("+proj=laea +lat_0=50 +ellps=GRS80").to_wkt().replace("unknown", "R?", 1)
        path = self.folder / self.save(noise(2), crs, UTM)
        path.write_bytes(path.read_bytes().replace(b"R?|", "Ré|".encode("latin-1")))
        file = ParquetFile(self.written(path))
        self.assertEqual(file.geo["columns"]["geometry"]["crs"]["name"], "Ré")

    def test_types_and_nulls(self):
        for values, kind in [(numpy.array([0, -2 ** 63, 2 ** 63 - 1], "i8"), "int64"),
                             (numpy.array([0, 1, 2 ** 64 - 1], "u8"), "uint64"),
                             (numpy.array([0, -0.1, 1e300], "f8"), "double")]:
            with self.subTest(kind):
                pixels = values[noise(3) + noise(4)]
                image = self.save(pixels)
                file = self.check_cells(image, "--columns", "value,solidity,extreme_points")
                self.assertEqual(list(file.types.values())[:3], [kind, "double", "string"])
        file = self.check_cells(image, "--by", "all")
        self.assertEqual((file.columns["value"], file.columns["holes"]), ([None], [None]))

    def test_no_rows(self):
        file = self.check_cells(self.save(numpy.zeros((3, 3), "u1")))
        self.assertEqual(file.group_rows, [])
        self.assertEqual(file.geo["columns"]["geometry"]["geometry_types"], [])

    def test_geometry_none_in_every_format(self):
        words = [self.save(noise(5), "EPSG:32632", UTM), "--geometry", "none"]
        self.assertIsNone(self.check_cells(*words).geo)
        for name in "out.gpkg", "out.geojson":
            self.output(*words, "-o", name)
            store = ogr.Open(str(self.folder / name))
            self.assertEqual([row.geometry() for row in store[0]], [None] * len(self.rows(*words)))
        self.assertIn("wkt", self.refusal(*words, "--columns", "id,wkt", code=2))

    def test_other_commands(self):
        image = self.save(noise(6) + noise(7), "EPSG:32632", UTM)
        (self.folder / "boxes.csv").write_text("x,y,width,height\n.1,0,2,1\n1,-0.25,2,3\n7,7,1,1")
        self.assertIsNone(self.check_cells("mat", image).geo)
        self.check_cells("separable", image, "--select", 1, "--from", 2)
        self.check_cells("union", "boxes.csv")
        self.check_shapes("union", "boxes.csv", option="--contour")
        self.check_cells("hull", "boxes.csv")
        self.check_shapes("hull", image)
        self.assertEqual(ParquetFile(self.written("probe")).types["scope"], "string")

    def test_large_table_is_the_same_however_it_is_made(self):
        image = self.save(noise(8, 1024, 1024, 0.3), "EPSG:32632", UTM,
                          ["TILED=YES", "BLOCKXSIZE=64", "BLOCKYSIZE=16"])
        for shapes in "none", "outline":
            words = [image, "--geometry", shapes, "--columns",
                     "id,area_m2,perimeter_m,centroid_col,centroid_row,solidity,extreme_points"]
            alone = self.written(*words, "--grid", "1x1")
            self.assertGreater(len(ParquetFile(alone).group_rows), 1)
            for more in ["--memory", "16M"], ["--grid", "1x3", "--topology", "mesh"]:
                self.assertTrue(self.written(*words, *more, ranks=3) == alone, more)

    def test_long_outlines_among_short_ones(self):
        samples = noise(10, 400, 400, 0.7)
        samples[200] = 0
        image = self.save(samples, "EPSG:32632", UTM)
        for by in "mask", "all":
            words = [image, "--by", by, "--columns", "id,wkt"]
            self.check_shapes(*words)
            alone = self.written(*words)
            columns = ParquetFile(alone).columns
            self.assertGreater(max(map(len, columns["geometry"])), 512 << 10)
            self.assertTrue([wkt.loads(text).wkb for text in columns["wkt"]] == columns["geometry"])
            self.assertTrue(self.written(*words, "--threads", 6, "--grid", "2x3", "--memory", "6M")
                            == alone)

    def test_pipe(self):
        image = self.save(noise(9))
        os.mkfifo(self.folder / "pipe.parquet")
        with subprocess.Popen(["timeout", "60", "cat", self.folder / "pipe.parquet"],
                              stdout=subprocess.PIPE) as reader:
            self.output(image, "-o", "pipe.parquet", ranks=2)
            self.assertEqual(reader.stdout.read(), self.written(image))


if __name__ == "__main__":
    unittest.main()
