"""mathull sieve against GDAL's."""
import unittest

import numpy
from osgeo import gdal, gdal_array

from pixels import PixelTest, blotches

TEAMS = [["--threads", 1], ["--threads", 6, "--grid", "2x3", "--topology", "mesh"],
         ["--threads", 5, "--levels", "dedicated"], ["--threads", 29]]


def by_gdal(samples, valid, least, connectivity=4):
    """GDAL compares integers, so it gets the values' numbers in the order of their size."""
    values, numbers = numpy.unique(numpy.where(valid, samples, 0), return_inverse=True)
    image, mask = (gdal_array.OpenArray(a.reshape(samples.shape).astype("i4"))
                   for a in (numbers, valid))
    band = image.GetRasterBand(1)
    gdal.SieveFilter(band, mask.GetRasterBand(1), band, least, connectivity)
    return numpy.where(valid, values[band.ReadAsArray()], samples)


class Sieve(PixelTest):
    def sieve(self, *words):
        self.output("sieve", *words, "-o", "out.tif")
        return gdal.Open(str(self.folder / "out.tif"))

    def check_sieve(self, words, samples, valid, least=8, connectivity=4):
        result = self.sieve(*words, "--min-pixels", least, "--connectivity", connectivity)
        self.assertEqual(result.ReadAsArray().dtype, samples.dtype)
        numpy.testing.assert_array_equal(result.ReadAsArray(),
                                         by_gdal(samples, valid, least, connectivity), str(words))
        return result

    def test_ties_and_chains_on_many_teams(self):
        samples = numpy.random.default_rng(1).integers(6, size=(70, 300)).astype("u1")
        self.save(samples, "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16", nodata=5)
        for least, connectivity in (1, 4), (6, 4), (14, 8), (10 ** 9, 8):
            files = set()
            for team in TEAMS:
                self.check_sieve(["scene.tif", *team], samples, samples != 5, least, connectivity)
                files.add((self.folder / "out.tif").read_bytes())
            self.assertEqual(len(files), 1)

    def test_every_type(self):
        for kind, values in ("i2", [-300, 0, 7]), ("u4", [0, 5, 4e9]), ("i8", [-2 ** 40, 0, 1]), \
                ("f4", [-2.25, -2.5, 0, -0.0, numpy.nan]), ("f8", [1e300, 0, -0.0, numpy.inf]):
            samples = blotches(2, [*values, 9]).astype(kind)
            result = self.check_sieve([self.save(samples, nodata=9), *TEAMS[1]], samples,
                                      (samples != 9) & ~numpy.isnan(samples))
            self.assertEqual(result.GetRasterBand(1).GetNoDataValue(), 9)

    def test_colours_and_place_are_kept(self):
        for options in "", "NBITS=2":
            self.save(blotches(3, [0, 1, 2, 3]).astype("u1"), options)
            scene, colours = gdal.Open(str(self.folder / "scene.tif"), 1), gdal.ColorTable()
            colours.CreateColorRamp(0, (10, 200, 30), 3, (250, 0, 99))
            scene.GetRasterBand(1).SetColorTable(colours)
            scene.FlushCache()
            result = self.sieve("scene.tif", "--min-pixels", 5)
            kept = result.GetRasterBand(1).GetColorTable()
            for value in range(4):
                self.assertEqual(kept.GetColorEntry(value), colours.GetColorEntry(value))
            self.assertEqual(result.GetGeoTransform(), scene.GetGeoTransform())
            self.assertTrue(result.GetSpatialRef().IsSame(scene.GetSpatialRef()))
            self.assertIsNone(result.GetRasterBand(1).GetNoDataValue())

    def test_pixels_outside_the_patches_stay(self):
        samples = blotches(4, [0, 1, 2, 3, 4]).astype("u1")
        mask = blotches(5, [0, 1, 1, 1, 1]) == 1
        self.check_sieve([self.save(samples, mask=mask), *TEAMS[1]], samples, mask)
        self.check_sieve(["scene.tif", "--select", "1..3"], samples, mask & (samples % 4 > 0))
        self.save(numpy.stack([0 * samples, samples]), name="two.tif", nodata=2)
        self.check_sieve(["two.tif", "--band", 2, "--keep-nodata"], samples, samples >= 0)

    def test_a_mosaic_with_a_hole_and_two_nodata_values(self):
        samples = blotches(6, [0, 1, 9, 2, 3]).astype("i2")
        self.save(samples[:, :50], name="a.tif", nodata=9)
        self.save(numpy.where(samples == 9, -1, samples)[20:, 45:], name="b.tif", nodata=-1,
                  corner=(45, 20))
        samples[:20, 50:] = 9
        for words in TEAMS[0], TEAMS[1], ["--select", ".."]:
            self.check_sieve(["a.tif", "b.tif", *words], samples, samples != 9)

    def test_little_memory(self):
        samples = numpy.random.default_rng(7).integers(9, size=(600, 700)).astype("u1")
        self.check_sieve([self.save(samples), "--memory", "8M", "--threads", 2], samples,
                         samples >= 0, 5)

    def test_mistakes(self):
        self.save(blotches(8, [0, 1]).astype("u1"))
        for words, part in [("-o out.tif", "--min-pixels"), ("--min-pixels 5", "-o F.tif"),
                            ("--min-pixels 0 -o out.tif", "--min-pixels"),
                            ("--min-pixels 5 -o out.csv", ".tif"),
                            ("--min-pixels 5 -o scene.tif", "input")]:
            self.assertIn(part, self.refusal("sieve", "scene.tif", *words.split(), code=2))


if __name__ == "__main__":
    unittest.main()
