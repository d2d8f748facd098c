"""mathull info."""
import unittest

import numpy

from maps import MapTest


class Info(MapTest):
    def parts(self, *words, **how):
        return [[line.split() for line in part.splitlines()]
                for part in self.output("info", *words, **how).split("\n\n")]

    def test_facts_and_shares(self):
        pixels = numpy.repeat(numpy.array([[-3, 0, 0, 7, -9]], "i2"), 20, axis=0)
        image = self.save(pixels, "EPSG:2263", (990000, 10, 0, 200000, 0, -20), nodata=-9,
                          options=["TILED=YES", "COMPRESS=LZW", "BIGTIFF=YES"])
        text = self.output("info", image)
        for fact in ("5 x 20 pixels", "int16, 1 band", "tiles of 256 x 256, LZW, BigTIFF",
                     "Long Island (ftUS) (EPSG:2263)", "3.04801 x 6.09601 m", "longitude -73.97"):
            self.assertIn(fact, text)
        self.assertEqual(self.parts(image)[1][1:], [["-3", "20", "20.000%"], ["0", "40", "40.000%"],
                                                    ["7", "20", "20.000%"],
                                                    ["nodata", "20", "20.000%"]])
        self.assertIn(["other", "60", "60.000%"], self.parts(image, "--select", "1..")[1])
        self.assertIn(["-9", "20", "20.000%"], self.parts(image, "--keep-nodata")[1])

    def test_ranges_select_what_they_count(self):
        image = self.save(numpy.random.default_rng(1).normal(size=(300, 300)).astype("f4"))
        ranges = self.parts(image)[1][1:]
        self.assertEqual(len(ranges), 16)
        self.assertEqual(self.parts(image, ranks=3)[1][1:], ranges)
        for values, pixels, _ in ranges[::5]:
            [figure] = self.rows(image, f"--select={values}", "--by", "all")
            self.assertEqual(figure["pixels"], pixels)

    def test_blocks_for_other_ranks(self):
        image = self.save(numpy.ones((64, 96), "u1"))
        blocks = self.parts(image, "--no-values", "--ranks", 6, "--grid", "2x3")[1]
        self.assertEqual(blocks[0], ["grid", "2x3"])
        self.assertEqual(sorted(int(block[0]) for block in blocks[2:]), list(range(6)))
        self.assertEqual(sum(int(block[3]) * int(block[4]) for block in blocks[2:]), 64 * 96)
        pyramid = self.parts(image, "--no-values", "--ranks", 21, "--levels", "dedicated")[1]
        self.assertEqual(pyramid[0], ["grid", "4x4"])
        self.assertIn("2x3", self.refusal("info", image, "--ranks", 5, "--grid", "2x3", code=2))


if __name__ == "__main__":
    unittest.main()
