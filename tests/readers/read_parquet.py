"""What pyarrow and a recent GDAL find in Parquet files. `run` starts this in their environment."""
import csv
import sys
import unittest

import numpy
import pyarrow.dataset
import pyarrow.parquet
from osgeo import gdal, ogr, osr

from maps import MapTest, noise, reference

# Not by the environment, which the program would inherit: it has its own PROJ.
osr.SetPROJSearchPath(f"{sys.prefix}/share/proj")
gdal.SetConfigOption("GDAL_DATA", f"{sys.prefix}/share/gdal")
gdal.SetConfigOption("GDAL_DRIVER_PATH", f"{sys.prefix}/lib/gdalplugins")
gdal.AllRegister()

UTM = (500000, 10, 0, 5000000, 0, -10)


class Readers(MapTest):
    def written(self, *words, name="out.parquet", **how):
        self.output(*words, "-o", name, **how)
        return str(self.folder / name)

    def test_pyarrow_finds_the_cells_of_the_csv(self):
        image = self.save(noise(1).astype("u8") * numpy.uint64(2 ** 64 - 1))
        for by in "patch", "all":
            words = [image, "--by", by, "--geometry", "none",
                     "--columns", "id,value,holes,solidity,extreme_points"]
            table = pyarrow.parquet.read_table(self.written(*words))
            self.assertEqual([str(kind) for kind in table.schema.types],
                             ["int64", "uint64", "int64", "double", "string"])
            rows = list(csv.reader(self.output(*words).splitlines()))[1:]
            self.assertEqual([list(row.values()) for row in table.to_pylist()],
                             [[parse(cell) if cell else None
                               for parse, cell in zip([int, int, int, float, str], row)]
                              for row in rows])

    def test_gdal_finds_what_the_geopackage_holds(self):
        own = "+proj=laea +lat_0=50 +lon_0=11 +ellps=GRS80 +units=ft"
        for crs, words, kind in [
                ("EPSG:32632", [], ogr.wkbPolygon),
                ("EPSG:8857", ["--connectivity", 8], ogr.wkbMultiPolygon),
                (own, ["--geometry", "hull", "--pixels-as", "points"], ogr.wkbUnknown),
                (None, [], ogr.wkbPolygon)]:
            with self.subTest(crs):
                image = self.save(noise(2), crs, crs and UTM)
                files = [ogr.Open(self.written(image, *words, name=name))
                         for name in ("out.parquet", "out.gpkg")]
                got, want = ([(row.items(), row.geometry().ExportToWkb()) for row in file[0]]
                             for file in files)
                self.assertEqual(got, want)
                layer = files[0][0]
                self.assertEqual(layer.GetGeomType(), kind)
                self.assertEqual(layer.GetExtent(), files[1][0].GetExtent())
                system = layer.GetSpatialRef()
                self.assertTrue(system.IsSame(reference(crs)) if crs else system is None)

    def test_no_rows(self):
        path = self.written(self.save(numpy.zeros((3, 3), "u1")))
        self.assertEqual(pyarrow.parquet.read_table(path).num_rows, 0)
        store = ogr.Open(path)
        self.assertEqual(store[0].GetFeatureCount(), 0)

    def test_readers_skip_groups(self):
        image = self.save(noise(3, 1024, 1024, 0.3), "EPSG:32632", UTM, ["TILED=YES"])
        path = self.written(image, "--grid", "2x2", ranks=4)
        table = pyarrow.parquet.read_table(path)
        table.validate(full=True)
        self.assertEqual(table["id"].to_pylist(), list(range(1, len(table) + 1)))

        file, = pyarrow.dataset.dataset(path).get_fragments()
        self.assertGreater(file.num_row_groups, 3)
        for condition in (pyarrow.dataset.field("id") == 5,
                          pyarrow.dataset.field("bbox", "ymax") > 4999905):
            self.assertEqual(len(file.split_by_row_group(condition)), 1)

        store = ogr.Open(path)
        layer = store[0]
        layer.SetSpatialFilterRect(499000, 4999905, 520000, 5001000)
        self.assertEqual([row["id"] for row in layer], table.filter(condition)["id"].to_pylist())


if __name__ == "__main__":
    unittest.main()
