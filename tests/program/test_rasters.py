"""Painted columns, overviews and the picture, as GDAL reads them."""
import unittest

import numpy as np
from osgeo import gdal

from pixels import PixelTest, blotches

gdal.UseExceptions()
NODATA_GREY, BACKGROUND, WHITE = (0x55, 0x5a, 0x61), (0x0f, 0x17, 0x24), (0xf8, 0xf9, 0xfa)


class Rasters(PixelTest):
    def raster(self, name):
        return gdal.Open(str(self.folder / name))

    def files(self, *names):
        return [(self.folder / name).read_bytes() for name in names]

    def check_paint(self, name, kind, ids, cells):
        """`cells` maps ids to the table's text."""
        raster = self.raster(name)
        band = raster.GetRasterBand(1)
        self.assertEqual(gdal.GetDataTypeName(band.DataType), kind, name)
        self.assertEqual(raster.GetGeoTransform(), self.raster("scene.tif").GetGeoTransform())
        wanted = np.array([float(cells.get(i) or "nan") for i in range(ids.max() + 1)])[ids]
        found = np.where(band.GetMaskBand().ReadAsArray(), band.ReadAsArray(), np.nan)
        np.testing.assert_array_equal(found, wanted, name)

    def test_paints_hold_the_cells_of_the_table(self):
        self.save(blotches(1, np.int16([0, -7, 300]), 300, 280))
        kinds = {"value": "Int16", "convex": "Byte", "max_row": "UInt16", "solidity": "Float64",
                 "area_m2": "Float64", "square_side_px": "Byte", "major_axis_px": "Float64"}
        words = ["scene.tif", "--min-pixels", 3]
        table = self.rows(*words, "--columns", ",".join(["id", *kinds]))
        words += ["--columns", "id,convex", "--labels", "ids.tif",
                  *(f"--paint={column}={column}.tif" for column in kinds)]
        self.assertEqual(self.rows(*words, "--threads", 1),
                         [{"id": row["id"], "convex": row["convex"]} for row in table])
        ids = self.raster("ids.tif").ReadAsArray()
        for column, kind in kinds.items():
            self.check_paint(f"{column}.tif", kind, ids, {int(r["id"]): r[column] for r in table})
        names = [f"{column}.tif" for column in kinds]
        alone = self.files(*names)
        self.output(*words, "--grid", "3x2", ranks=6)
        self.assertTrue(self.files(*names) == alone)

    def test_nodata_is_no_figure_s_value(self):
        for values, kind in ((np.uint8([0, 254]), "Byte"), (np.uint8([0, 255]), "UInt16"),
                             (np.int16([0, -32768]), "Int32"), (np.float32([0, 0.5]), "Float64")):
            self.save(blotches(2, values))
            table = self.rows("scene.tif", "--by", "value", "--labels", "ids.tif", "--paint",
                              "value=value.tif", "--paint", "holes=holes.tif", "--threads", 3)
            ids = self.raster("ids.tif").ReadAsArray()
            self.check_paint("value.tif", kind, ids, {1: table[0]["value"]})
            self.check_paint("holes.tif", "Byte", ids, {})

    def test_bad_paints_are_refused(self):
        self.save(blotches(3, np.uint8([0, 1])))
        for paints, said in ((["pixels"], "COLUMN=F.tif"), (["pixels="], "COLUMN=F.tif"),
                             (["pixel=a.tif"], "did you mean pixels"),
                             (["id=a.png"], "must end in"),
                             (["extreme_points=a.tif"], "is text"), (["id=scene.tif"], "scene.tif"),
                             (["id=a.tif", "pixels=a.tif"], "a.tif")):
            words = [f"--paint={paint}" for paint in paints]
            self.assertIn(said, self.refusal("scene.tif", *words, code=2))
        self.assertEqual([path.name for path in self.folder.iterdir()], ["scene.tif"])

    def test_large_rasters_have_overviews(self):
        self.save(blotches(4, np.uint8([0, 1, 2]), 37, 8300))
        self.output("scene.tif", "--columns", "id", "--labels", "ids.tif")
        raster = self.raster("ids.tif")
        band, ids = raster.GetRasterBand(1), raster.ReadAsArray()
        self.assertEqual(band.GetOverviewCount(), 3)
        for i, step in enumerate((4, 8, 16)):
            np.testing.assert_array_equal(band.GetOverview(i).ReadAsArray(), ids[::step, ::step])
            self.assertEqual(band.GetOverview(i).GetNoDataValue(), 0)

    def picture(self, *words):
        self.output("scene.tif", "--picture", "out.png", *words)
        return self.raster("out.png").ReadAsArray().transpose(1, 2, 0).astype(int)

    def test_picture_shows_figures_hulls_nodata_tags_and_scale(self):
        samples = np.zeros((40, 64), np.uint8)
        samples[4:36, 4:12] = samples[28:36, 4:36] = samples[4:12, 44:60] = 1
        samples[20:, 56:] = 9
        self.save(samples, nodata=9, size=30)
        rgb = self.picture()
        self.assertEqual(rgb.shape[1], 1280)
        ground, first, second, hull, missing = (
            tuple(rgb[20 * y, 20 * x]) for x, y in ((50, 30), (5, 6), (45, 5), (24, 16), (60, 30)))
        self.assertEqual((ground, missing), (BACKGROUND, NODATA_GREY))
        self.assertEqual(len({ground, first, second, missing}), 4)
        self.assertGreater(sum(hull), sum(ground) + 200)

        tags = (rgb[:800] == 0).all(2)
        self.assertTrue(tags[:, :720].any() and tags[:, 880:].any())
        self.assertFalse((tags & (samples != 1).repeat(20, 0).repeat(20, 1)).any())
        legend = rgb[800:]
        for colour in first, second, NODATA_GREY:
            self.assertTrue((legend == colour).all(2).any())
        bar = (legend == WHITE).all(2)[:40, :150].sum(1).max()
        self.assertEqual(bar, round(200 / 30 * 20))

        kept = self.picture("--keep-nodata")
        self.assertFalse((kept == NODATA_GREY).all(2)[400:800, 1120:].any())


if __name__ == "__main__":
    unittest.main()
