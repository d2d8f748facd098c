"""GeoPackage and GeoJSON as GDAL and GEOS see them."""
import json
import math
import sqlite3
import unittest
from contextlib import closing

import numpy
import pyproj
from osgeo import gdal, ogr
from osgeo_utils.samples import validate_gpkg
from shapely import geometry, ops

from maps import MapTest, noise, reference

UTM = (500000, 10, 0, 5000000, 0, -10)
COLUMNS = ["--columns", "id,value,pixels,area_m2"]


class GeoPackage(MapTest):
    def written(self, *words, name="out.gpkg"):
        self.output(*words, "-o", name)
        path = str(self.folder / name)
        validate_gpkg.check(path, extra_checks=True, warning_as_error=True)
        self.assertEqual(self.ask("PRAGMA integrity_check", name), [("ok",)])
        self.assertEqual(self.ask("SELECT rtreecheck('rtree_figures_geom')", name), [("ok",)])
        self.store = ogr.Open(path, update=True)
        return self.store.GetLayer()

    def ask(self, question, name="out.gpkg"):
        with closing(sqlite3.connect(self.folder / name)) as database:
            return database.execute(question).fetchall()

    def test_wkt_2_has_a_column_of_its_own(self):
        self.written(self.save(noise(1), "EPSG:8857", UTM))
        (first, second), = self.ask("SELECT definition, definition_12_063 "
                                    "FROM gpkg_spatial_ref_sys WHERE srs_id = 8857")
        self.assertEqual((first, pyproj.CRS(second)), ("undefined", pyproj.CRS(8857)))
        (second,), = self.ask("SELECT definition_12_063 FROM gpkg_spatial_ref_sys "
                              "WHERE srs_id = 4326")
        self.assertEqual(pyproj.CRS(second), pyproj.CRS(4326))

    def test_shapes_of_many_pages_equal_their_text_also_on_more_ranks(self):
        image = self.save(noise(5, 600, 500, 0.6), "EPSG:32632", UTM)
        for more in [], ["--by", "all"]:
            layer = self.written(image, "--columns", "wkt", *more)
            for feature in layer:
                self.assertEqual(feature.geometry().ExportToWkb(),
                                 ogr.CreateGeometryFromWkt(feature["wkt"]).ExportToWkb())
            self.output(image, "--columns", "wkt", *more, "-o", "4.gpkg", "--grid", "2x2", ranks=4)
            self.assertTrue((self.folder / "4.gpkg").read_bytes()
                            == (self.folder / "out.gpkg").read_bytes())
            self.store = None

    def test_more_rows_than_the_index_sorts_at_once(self):
        chequers = (numpy.indices((540, 540)).sum(axis=0) % 2).astype("uint8")
        self.output(self.save(chequers), "--connectivity", 4, "--columns", "id,min_col,min_row",
                    "-o", "out.gpkg")
        self.assertEqual(self.ask("PRAGMA integrity_check"), [("ok",)])
        self.assertEqual(self.ask("SELECT rtreecheck('rtree_figures_geom')"), [("ok",)])
        self.assertEqual(self.ask("SELECT count(*) FROM figures f JOIN rtree_figures_geom r "
                                  "ON r.id = fid AND f.id = fid AND minx = min_col "
                                  "AND maxy = min_row + 1"), [(540 * 540 // 2,)])

    def test_layer_is_in_the_system_of_the_image(self):
        own = "+proj=laea +lat_0=50 +lon_0=11 +ellps=GRS80 +units=ft"
        for crs, metres in ("EPSG:32632", 1), ("EPSG:3035", 1), ("EPSG:8857", 1), (own, 0.3048):
            with self.subTest(crs):
                words = [self.save(noise(1), crs, UTM), *COLUMNS]
                layer = self.written(*words)
                self.assertTrue(layer.GetSpatialRef().IsSame(reference(crs)))
                self.assertEqual(layer.GetExtent(), (500000, 500300, 4999760, 5000000))
                table = [{k: float(v) for k, v in row.items()} for row in self.rows(*words)]
                self.assertEqual([feature.items() for feature in layer], table)
                for feature in layer:
                    self.assertAlmostEqual(feature.geometry().Area() * metres ** 2,
                                           feature["area_m2"], 2)

    def test_no_system_no_rows_and_odd_names(self):
        layer = self.written(self.save(noise(2)), name="file:it's \"a\" ?ü%s.gpkg")
        self.assertEqual(layer.GetExtent(), (0, 30, 0, 24))
        self.assertEqual(len(self.written("scene.tif", "--select", 9)), 0)
        self.assertIn(".gpkg?", self.refusal("scene.tif", "-o", "a.gpk", code=2))

    def test_index_finds_what_a_scan_finds_also_after_an_edit(self):
        layer = self.written(self.save(noise(3, 200, 200, 0.3), "EPSG:32632", UTM), *COLUMNS)
        self.assertTrue(layer.TestCapability(ogr.OLCFastSpatialFilter))
        window = ogr.CreateGeometryFromWkt(geometry.box(500505, 4999005, 500905, 4999305).wkt)
        added = ogr.Feature(layer.GetLayerDefn())
        added.SetGeometry(window)
        layer.CreateFeature(added)
        wanted = {feature.GetFID() for feature in layer if feature.geometry().Intersects(window)}
        layer.DeleteFeature(min(wanted))
        layer.SetSpatialFilter(window)
        self.assertEqual({feature.GetFID() for feature in layer}, wanted - {min(wanted)})

    def test_a_file_with_a_journal_is_not_replaced(self):
        scene = self.save(noise(1))
        (self.folder / "out.gpkg-wal").write_text("edits")
        self.assertIn("out.gpkg: another program", self.refusal(scene, "-o", "out.gpkg", ranks=2))

    def test_same_bytes_on_more_ranks(self):
        image = self.save(noise(4, 300, 300), "EPSG:32660", (833000, 10, 0, 1000, 0, -10))
        for name in "out.gpkg", "out.geojson":
            self.output(image, "-o", name)
            alone = (self.folder / name).read_bytes()
            self.output(image, "-o", name, "--grid", "2x2", ranks=4)
            self.assertTrue((self.folder / name).read_bytes() == alone, name)


class GeoJson(MapTest):
    def features(self, *words):
        self.output(*words, "-o", "out.geojson")
        return json.loads((self.folder / "out.geojson").read_text())["features"]

    def valid_parts(self, feature):
        shape = geometry.shape(feature["geometry"])
        self.assertTrue(shape.is_valid, feature["properties"])
        west, south, east, north = shape.bounds
        self.assertTrue(-180 <= west < east <= 180 and -90 <= south < north <= 90)
        parts = getattr(shape, "geoms", [shape])
        for part in parts:
            self.assertTrue(part.exterior.is_ccw and not any(r.is_ccw for r in part.interiors))
        return parts

    def test_cut_at_the_antimeridian_on_and_between_pixel_edges(self):
        grids = [(178, 0.25, 0, 10, 0, -0.25), (178.1, 0.25, 0, 10, 0, 0.25),
                 (-183, 0.25, 0.25, 0, 0.25, -0.25), (0, 12, 0, 90, 0, -7.5)]
        for seed, transform in enumerate(grids * 3):
            image = self.save(noise(seed, share=0.55 + seed / 50), "EPSG:4326", transform)
            pixel = abs(transform[1] * transform[5] - transform[2] * transform[4])
            ends = set()
            for feature in self.features(image, *COLUMNS, "--connectivity", 4 + seed % 2 * 4):
                parts = self.valid_parts(feature)
                self.assertAlmostEqual(sum(part.area for part in parts) / pixel,
                                       feature["properties"]["pixels"], delta=0.002)
                ends |= {bound for part in parts for bound in part.bounds}
            self.assertLessEqual({-180, 180}, ends)

    def test_projected_shapes_cover_their_pixels(self):
        cases = [("EPSG:32660", (700000, 9000, 0, 5000000, 0, -9000)),  # the antimeridian
                 ("EPSG:3413", (-380000, 25000, 0, 310000, 0, -25000)),  # the poles
                 ("EPSG:3031", (-375000, 25000, 0, 300000, 0, -25000)),
                 ("EPSG:2065", (1100000, 100, 0, 700000, 0, -100)),  # axes to the south and west
                 ("EPSG:32632", (300000, 900, 400, 7000000, 400, 900))]
        for seed, (crs, transform) in enumerate(cases):
            pixels = noise(seed, share=0.75)
            pixels[:3] = pixels[-1] = pixels[:, 0] = pixels[:, -1] = pixels[11:13, 14] = 1
            parts = [part for feature in self.features(self.save(pixels, crs, transform), *COLUMNS)
                     for part in self.valid_parts(feature)]
            shape = ops.unary_union(parts)
            to_lonlat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
            for (row, col), value in numpy.ndenumerate(pixels):
                on_map = gdal.ApplyGeoTransform(transform, col + 0.9, row + 0.05)
                place = to_lonlat.transform(*on_map)
                self.assertEqual(shape.intersects(geometry.Point(place)), value, (crs, col, row))

    def test_whole_earth_is_one_polygon(self):
        edge = math.pi * 6378137
        for crs, transform in (("EPSG:4326", (-180, 90, 0, 90, 0, -45)),
                               ("EPSG:3857", (-edge, edge / 2, 0, edge, 0, -edge / 2))):
            [feature] = self.features(self.save(numpy.ones((4, 4), "u1"), crs, transform))
            [part] = self.valid_parts(feature)
            self.assertEqual(part.bounds[::2], (-180, 180))
            self.assertGreater(part.area, 360 * 170)

    def test_image_without_a_system_keeps_its_pixels_and_says_so(self):
        done = self.launch(self.save(numpy.ones((2, 3), "u1")), "-o", "out.geojson")
        self.assertIn("not degrees", done.stderr)
        [feature] = self.features("scene.tif")
        self.assertEqual(geometry.shape(feature["geometry"]).bounds, (0, 0, 3, 2))
        self.assertEqual(self.features("scene.tif", "--select", 2), [])


if __name__ == "__main__":
    unittest.main()
