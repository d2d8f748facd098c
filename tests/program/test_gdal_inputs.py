"""Rasters that only GDAL opens give the answers of their pixels."""
import json
import os
import unittest

import numpy
from osgeo import gdal

from pixels import PixelTest, blotches

WITHOUT_GDAL = {**os.environ, "MATHULL_GDAL": "libabsent.so"}


class OtherFormats(PixelTest):
    def test_formats_types_and_nodata(self):
        for seed, (name, driver, options, kind) in enumerate([
                ("a.jp2", "JP2OpenJPEG", "REVERSIBLE=YES QUALITY=100 BLOCKXSIZE=256", "u2"),
                ("a.nc", "netCDF", "", "f4"), ("a.img", "HFA", "", "i4"),
                ("a.png", "PNG", "", "u1"), ("a.txt", "AAIGrid", "", "i4"),
                ("a.zarr", "Zarr", "", "i8")]):
            samples = blotches(seed, numpy.array([0, 0, 0, 1, 9, 100], kind), 530, 20)
            self.save(samples, options, name, nodata=9, driver=driver)
            self.check([name, "--threads", 1 + seed], samples, (samples != 0) & (samples != 9))

    def test_tiles_bands_masks_and_alpha(self):
        samples, alpha, mask = (blotches(seed, numpy.uint8([0, 1, 1, 2]), 40, 600)
                                for seed in range(3))
        self.save(numpy.stack([mask, samples]), name="masked.img", mask=mask > 0, driver="HFA")
        self.check(["masked.img", "--band", 2, "--grid", "2x3", "--threads", 6], samples,
                   (samples != 0) & (mask != 0))
        self.save(numpy.stack([samples, alpha]), name="clear.png", driver="PNG")
        self.check(["clear.png", "--window", "500,3,90,30"], samples[3:33, 500:590],
                   ((samples != 0) & (alpha != 0))[3:33, 500:590])

    def test_every_command_in_a_mosaic_with_a_tiff(self):
        samples = blotches(7, numpy.uint8([0, 1, 2]))
        self.save(samples)
        self.save(samples[:, :40], name="west.img", driver="HFA")
        self.save(samples[:, 40:], name="east.tif", corner=(40, 0))
        self.save(samples, name="other.nc", driver="netCDF")
        for words in "figures --values v={}", "hull", "mat", "metrics --zones {}":
            self.assertEqual(
                self.output(*words.format("other.nc").split(), "west.img", "east.tif"),
                self.output(*words.format("scene.tif").split(), "scene.tif"))
        self.assertIn("GDAL's driver HFA", self.output("info", "west.img", ranks=2))

    def test_the_sieve_keeps_colours(self):
        image = gdal.GetDriverByName("MEM").Create("", 9, 9)
        colours = gdal.ColorTable()
        colours.SetColorEntry(1, (10, 20, 30, 255))
        image.GetRasterBand(1).SetRasterColorTable(colours)
        gdal.GetDriverByName("PNG").CreateCopy(str(self.folder / "a.png"), image)
        self.output("sieve", "a.png", "--min-pixels", 2, "-o", "out.tif")
        result = gdal.Open(str(self.folder / "out.tif"))
        kept = result.GetRasterBand(1).GetColorTable()
        self.assertEqual(kept.GetColorEntry(1), (10, 20, 30, 255))

    def test_several_variables_are_listed(self):
        bands = numpy.stack([blotches(seed, numpy.uint8([0, 1])) for seed in (1, 2)])
        self.save(bands, name="two.nc", driver="netCDF")
        self.assertIn("""2 rasters; name one of 'NETCDF:"two.nc":Band1' 'NETCDF:"two.nc":Band2'""",
                      self.refusal("two.nc"))
        self.check(['NETCDF:"two.nc":Band2'], bands[1], bands[1] != 0)

    def test_damage_is_an_error(self):
        samples = numpy.random.default_rng(0).integers(3, size=(300, 300), dtype="u1")
        for name, driver in ("a.png", "PNG"), ("a.jpg", "JPEG"), ("a.bil", "EHdr"):
            path = self.folder / self.save(samples, name=name, driver=driver)
            path.write_bytes(path.read_bytes()[:path.stat().st_size // 2])
            self.assertIn(f"{name}: GDAL cannot read it", self.refusal(name, "-o", "out.csv"))

    def test_without_gdal_the_message_says_what_to_install(self):
        name = self.save(numpy.uint8([[1]]), name="a.png", driver="PNG")
        self.assertRegex(self.refusal(name, env=WITHOUT_GDAL), "a.png: .*install gdal-bin")


class Virtual(PixelTest):
    def facts(self, name, *words, **how):
        """Every valid pixel's patch, and what a selection of missing pixels finds."""
        return [self.output(name, *words, "--by", "patch", "--select", "..", *more, **how)
                for more in (["--threads", 3], ["--keep-nodata", "--columns", "value,pixels"])]

    def assert_as_gdal(self, *words, **how):
        gdal.Translate(str(self.folder / "flat.tif"), str(self.folder / "all.vrt"))
        self.assertTrue(self.facts("all.vrt", *words, **how) == self.facts("flat.tif", *words))

    def build(self, corners, values=numpy.uint8([0, 1, 9, 2]), nodata=None, bands=1, **options):
        names = [self.save(blotches(i, values, 20 * bands, 30).reshape(bands, 20, 30),
                           name=f"{i}.tif", nodata=nodata, corner=corner)
                 for i, corner in enumerate(corners)]
        gdal.BuildVRT(str(self.folder / "all.vrt"), [str(self.folder / name) for name in names],
                      **options)

    APART, OVER = [(0, 0), (30, 0), (35, 25)], [(0, 0), (20, 5), (10, 15)]

    def test_plain_ones_need_no_gdal(self):
        cropped = {"outputBounds": (500050, 4999700, 500420, 5000030)}
        for corners, how, words in [
                (self.APART, {}, []), (self.APART, {"nodata": 9}, []), (self.OVER, {}, []),
                (self.OVER, {"nodata": 9}, ["--window", "25,22,9,9"]),
                (self.OVER, {"nodata": 9, **cropped}, []),
                (self.APART, {"bands": 2}, ["--band", 2]),
                (self.APART, {}, ["--nodata", 0]), (self.APART, {}, ["--nodata", 9]),
                (self.APART, {"VRTNodata": 1}, ["--crs", "EPSG:32634"]),
                (self.OVER, {"values": numpy.float32([numpy.nan, 1, 2]), "nodata": numpy.nan}, [])]:
            with self.subTest(corners=corners, how=how, words=words):
                self.build(corners, **how)
                self.assert_as_gdal(*words, env=WITHOUT_GDAL)

    def test_the_others_go_to_gdal(self):
        for corners, how, words in [
                (self.OVER, {"nodata": 9, "VRTNodata": 2}, []), (self.OVER, {}, ["--nodata", 9]),
                (self.OVER, {"values": numpy.float32([numpy.nan, 1, 2])}, []),
                (self.APART, {"xRes": 20, "yRes": 20}, []), (self.APART, {"addAlpha": True}, [])]:
            with self.subTest(corners=corners, how=how, words=words):
                self.build(corners, **how)
                self.refusal("all.vrt", *words, env=WITHOUT_GDAL)
                self.assert_as_gdal(*words)

    def test_a_warped_one_and_its_missing_file(self):
        self.save(blotches(1, numpy.uint8([0, 1, 2]), 150, 600))
        gdal.Warp(str(self.folder / "all.vrt"), str(self.folder / "scene.tif"), dstSRS="EPSG:32634",
                  dstNodata=7)
        self.assert_as_gdal()
        self.refusal("all.vrt", "--labels", "scene.tif", code=2)
        self.build(self.APART, xRes=20, yRes=20)
        (self.folder / "1.tif").unlink()
        self.assertRegex(self.refusal("all.vrt"), "all.vrt: .*1.tif")

    def test_a_window_opens_only_the_files_that_it_touches(self):
        self.build(self.APART)
        (self.folder / "2.tif").write_text("damaged")
        self.output("all.vrt", "--window", "10,0,40,20", "--report", "run.json")
        self.assertEqual(json.loads((self.folder / "run.json").read_text())["input"]["name"],
                         "all.vrt")
        self.refusal("all.vrt", "--window", "10,0,40,20", "--labels", "2.tif", code=2)
        self.assertIn("2.tif", self.refusal("all.vrt"))


if __name__ == "__main__":
    unittest.main()
