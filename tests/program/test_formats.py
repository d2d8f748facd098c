"""Every ordinary TIFF is read with the values that GDAL reads."""
import os
import struct
import unittest
import zlib

import numpy
from osgeo import gdal

from pixels import PixelTest, blotches

TILES = "TILED=YES BLOCKXSIZE=32 BLOCKYSIZE=16 "


class Formats(PixelTest):
    def check_file(self, name, band=1, **how):
        samples = gdal.Open(str(self.folder / name)).ReadAsArray()
        samples = samples if samples.ndim == 2 else samples[band - 1]
        self.check([name, "--band", band], samples, samples != 0, **how)

    def save_strip(self, samples, stream, nodata=""):
        """A TIFF of doubles around a deflated stream, with a nodata tag of any text."""
        text = nodata.encode().ljust(5, b"\0") + b"\0"
        start = 8 + 2 + 9 * 12 + 4
        longs = {256: samples.shape[1], 257: len(samples), 258: 64, 259: 8, 262: 1,
                 273: start + len(text), 279: len(stream), 339: 3}
        tags = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in longs.items())
        tags += struct.pack("<HHII", 42113, 2, len(text), start)
        (self.folder / "scene.tif").write_bytes(
            b"II*\0" + struct.pack("<IH", 8, 9) + tags + bytes(4) + text + stream)

    def test_types_at_their_extremes_in_both_byte_orders(self):
        for kind in "u1 u2 i2 u4 i4 u8 i8 f4 f8".split():
            limits = (numpy.finfo if kind[0] == "f" else numpy.iinfo)(kind)
            samples = blotches(1, numpy.array([0, 1, limits.min, limits.max - 1, limits.max], kind))
            for options in (TILES + "ENDIANNESS=BIG", "BIGTIFF=YES BLOCKYSIZE=7"):
                predictor = f" COMPRESS=LZW PREDICTOR={3 if kind[0] == 'f' else 2}"
                options += predictor * ("BIGTIFF" in options)
                with self.subTest(kind=kind, options=options):
                    self.check_file(self.save(samples, options))

    def test_predictors_of_deflate(self):
        for kind, predictor in (("u1", 2), ("i2", 1), ("i2", 2), ("u4", 2), ("f4", 3), ("f8", 3),
                                ("f8", 1), ("f8", 2)):
            bands = numpy.stack([blotches(seed, numpy.array([0, 7, 201], kind)) for seed in (1, 2)])
            for layout in (TILES + "ENDIANNESS=BIG" * (predictor < 3), "BLOCKYSIZE=7"):
                options = f"{layout} COMPRESS=DEFLATE PREDICTOR={predictor}"
                with self.subTest(kind=kind, options=options):
                    self.check_file(self.save(bands, options), band=2)

    def test_odd_widths(self):
        for kind, bits in (("u1", 1), ("u1", 2), ("u1", 4), ("u1", 7), ("u2", 12), ("u4", 24),
                           ("f4", 16)):
            samples = blotches(bits, numpy.array([0, 1, 2 ** min(bits, 11) - 1], kind))
            for layout in (TILES, ""):
                with self.subTest(bits=bits, layout=layout):
                    self.check_file(self.save(samples, f"{layout} NBITS={bits}"))

    def test_codecs(self):
        colours = numpy.stack([blotches(seed, numpy.uint8([0, 90, 200]), 40, 40)
                               for seed in (1, 2, 3)])
        for codec in ("PACKBITS", "DEFLATE", "LZMA", "ZSTD", "LERC", "LERC_ZSTD", "WEBP",
                      "JPEG PHOTOMETRIC=YCBCR", "LZW INTERLEAVE=BAND"):
            for layout in (TILES, "BLOCKYSIZE=16"):
                with self.subTest(codec=codec, layout=layout):
                    self.check_file(self.save(colours, f"{layout} COMPRESS={codec}"), band=2)
        self.check_file(self.save(blotches(4, numpy.uint8([0, 1])), "NBITS=1 COMPRESS=CCITTFAX4"))

    def test_overviews_are_skipped(self):
        samples = blotches(5, numpy.uint8([0, 1, 2]), 300, 300)
        self.check_file(self.save(samples, "BLOCKSIZE=128", driver="COG"), ranks=3)

    def test_sparse_and_plain_tiles(self):
        samples = numpy.kron(blotches(6, numpy.int16([-7, 0, 3]), 6, 7), numpy.ones((64, 64), "i2"))
        samples[70:80, 100:300:3] = 5
        samples[200:, 17] = 5
        options = "TILED=YES BLOCKXSIZE=64 BLOCKYSIZE=64 COMPRESS=DEFLATE SPARSE_OK=YES"
        self.check_file(self.save(samples[:-9, :-9].copy(), options))
        self.save(samples, options, nodata=-7)
        self.check(["scene.tif", "--select", ".."], samples, samples != -7)
        self.check(["scene.tif", "--keep-nodata"], samples, samples != 0)

    def test_an_enormous_sparse_strip_is_not_filled_row_by_row(self):
        side = 1_000_000
        gdal.GetDriverByName("GTiff").Create(
            str(self.folder / "scene.tif"), side, side,
            options=["SPARSE_OK=YES", "COMPRESS=DEFLATE", "BLOCKYSIZE=2000"])
        self.assertEqual(self.output("scene.tif", "--select", 0, "--columns", "pixels"),
                         f"pixels\n{side * side}\n")

    def test_one_long_strip(self):
        samples = numpy.zeros((2100, 2100), "f8")
        samples[5:80, 7:100] = samples[-75:, -93:] = blotches(7, [0, 0.5, 2])
        self.save(samples, "BLOCKYSIZE=2100 COMPRESS=DEFLATE")
        self.check(["scene.tif"], samples, samples != 0, ranks=2)
        self.assertIn("TILED=YES", self.launch("scene.tif").stderr)

    def test_deflate_that_runs_on_is_judged_by_its_checksum(self):
        for side in (50, 2100):
            samples = numpy.zeros((side, side), "f8")
            samples[3:9, 4:20] = samples[-1, -1] = 2
            stream = zlib.compress(samples.tobytes() + bytes(8 * side * 5), 1)
            self.save_strip(samples, stream)
            self.check(["scene.tif"], samples, samples != 0)
            self.save_strip(samples, stream[:-1] + bytes([stream[-1] ^ 1]))
            self.assertIn("strip 0 is damaged", self.refusal("scene.tif"))

    def test_nodata_as_other_writers_spell_it(self):
        samples = blotches(14, numpy.array([-numpy.inf, -1.5, 1e60, 7]))
        for text, value in (("-1,5", -1.5), (" 7.0 ", 7), (f"{1e60:f}", 1e60), ("-1.#QNAN", 0),
                            ("-1.#INF", -numpy.inf), ("none", 0)):
            self.save_strip(samples, zlib.compress(samples.tobytes()), text)
            self.check(["scene.tif"], samples, samples != value)

    def test_nodata_beside_the_file_overrides_the_tag_by_band(self):
        values = [1, 1 / 3, 5]
        bands = numpy.stack([blotches(seed, values) for seed in (1, 2, 3)])
        image = gdal.Open(str(self.folder / self.save(bands, nodata=5)))
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        self.addCleanup(gdal.PopErrorHandler)
        for band in (1, 2):
            image.GetRasterBand(band).SetNoDataValue(values[band - 1])
        del image
        image = gdal.Open(str(self.folder / "scene.tif"))
        self.assertEqual([image.GetRasterBand(i).GetNoDataValue() for i in (1, 2, 3)], values)
        for band, samples in enumerate(bands):
            self.check(["scene.tif", "--band", band + 1], samples, samples != values[band])
        self.assertRegex(self.output("info", "scene.tif"), "nodata +1")

    def test_a_fourth_band_is_alpha_only_if_gdal_says_so(self):
        bands = numpy.stack([blotches(seed, numpy.uint8([0, 1, 2])) for seed in range(4)])
        self.check_file(self.save(bands))
        image = gdal.Open(str(self.folder / "scene.tif"))
        image.GetRasterBand(4).SetColorInterpretation(gdal.GCI_AlphaBand)
        del image
        self.check(["scene.tif"], bands[0], (bands[0] != 0) & (bands[3] != 0))

    def test_an_alpha_of_minus_zero_hides(self):
        bands = numpy.stack([blotches(seed, numpy.float32([-0.0, 0, 2])) for seed in (1, 2)])
        self.save(bands, "ALPHA=YES INTERLEAVE=BAND")
        self.check(["scene.tif"], bands[0], (bands != 0).all(0))

    def test_nodata_nan_and_minus_zero(self):
        lowest = numpy.finfo("f4").min
        samples = blotches(8, numpy.float32([lowest, -1, -0.0, 0, 0.1]))
        samples[::9] = numpy.nan
        self.save(samples, nodata=-3.4e38)
        self.check(["scene.tif", "--select", ".."], samples, samples > lowest)
        self.check(["scene.tif", "--select", "0.1"], samples, samples == numpy.float32(0.1))
        self.check(["scene.tif", "--select", "..0", "--keep-nodata"], samples, samples <= 0)

    def test_masks_and_alpha(self):
        samples, mask, alpha = (blotches(seed, numpy.uint8([0, 1, 1])) for seed in (9, 10, 11))
        for inside, layout in (("YES", "INTERLEAVE=BAND"), ("NO", TILES)):
            gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", inside)
            self.save(numpy.stack([samples, alpha]), f"ALPHA=YES {layout}", mask=mask)
            self.assertEqual(os.path.exists(self.folder / "scene.tif.msk"), inside == "NO")
            self.check(["scene.tif"], samples, (samples & mask & alpha) != 0)
            self.check(["scene.tif", "--keep-nodata"], samples, samples != 0)

    def test_bits(self):
        samples = blotches(12, numpy.uint16([0, 8, 16, 7, 0x8000]))
        self.check([self.save(samples), "--bits", "3,15"], samples, samples & 0x8008 != 0)

    def test_what_has_no_pixels_to_select(self):
        samples = blotches(13, numpy.uint8([0, 1]))
        self.assertRegex(self.refusal(self.save(samples.astype("c8"))), "complex.*gdal_translate")
        self.assertIn("no band 2", self.refusal(self.save(samples), "--band", 2))


if __name__ == "__main__":
    unittest.main()
