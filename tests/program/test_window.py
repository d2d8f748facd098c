"""--window and --bbox give the answers of a file that was cut."""
import unittest

import numpy
from osgeo import gdal

from pixels import PixelTest, blotches

TILES = "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16 COMPRESS=DEFLATE"


class Window(PixelTest):
    def setUp(self):
        super().setUp()
        self.samples = blotches(1, numpy.uint8([0, 1, 9, 2, 3]))
        self.save(self.samples, TILES, nodata=9)

    def cut(self, source, window, name="cut.tif"):
        gdal.Translate(str(self.folder / name), str(self.folder / source), srcWin=window)
        return name

    def test_random_windows_of_a_mosaic(self):
        names = [self.cut("scene.tif", box, f"{box[0]}.tif")
                 for box in ([0, 0, 50, 75], [40, 0, 53, 75])]
        random = numpy.random.default_rng(2)
        for threads in (1, 2, 3, 4, 6, 9):
            col, row, width, height = *random.integers(0, 60, 2), *random.integers(1, 70, 2)
            part = self.samples[row:row + height, col:col + width]
            for image in (["scene.tif"], names):
                self.check([*image, "--window", f"{col},{row},{width},{height}",
                            "--threads", threads], part, (part != 0) & (part != 9))

    def test_bands_of_a_tall_window(self):
        samples = blotches(3, numpy.uint8([0, 1]), 2400, 20)
        self.check([self.save(samples, TILES), "--window", "3,21,15,2300", "--threads", 2],
                   samples[21:2321, 3:18], samples[21:2321, 3:18] != 0)

    def test_every_command_and_other_images(self):
        self.cut("scene.tif", [21, 13, 50, 40])
        self.save(blotches(4, numpy.uint8([1, 2, 3])), TILES, "other.tif")
        for command, *words in (["figures", "--values", "v=other.tif"], ["mat"], ["hull"],
                                ["hull", "--method", "corner-scan"],
                                ["metrics", "--zones", "other.tif"],
                                ["separable", "--select", 1, "--from", 2]):
            for option in ("--window=21,13,50,40", "--bbox=500219,4999470,500710,4999861"):
                self.assertEqual(self.output(command, "scene.tif", option, *words, "--threads", 3),
                                 self.output(command, "cut.tif", *words))

    def test_values_without_georeferencing_are_cut_alike(self):
        for name in ("plain.tif", "plain_cut.tif"):
            part = self.samples if name == "plain.tif" else self.samples[13:53, 21:71]
            image = gdal.GetDriverByName("GTiff").Create(str(self.folder / name), *part.shape[::-1])
            image.WriteArray(part)
            del image
        self.assertEqual(self.output("plain.tif", "--window=21,13,50,40", "--values=v=plain.tif"),
                         self.output("plain_cut.tif", "--values=v=plain_cut.tif"))
        self.assertIn("not georeferenced", self.refusal("plain.tif", "--bbox=0,0,1,1"))

    def test_other_tiles_are_not_read(self):
        path = self.folder / "scene.tif"
        image = gdal.Open(str(path))
        content = bytearray(path.read_bytes())
        for col, row in set(numpy.ndindex(6, 5)) - {(1, 2), (2, 2)}:
            at = int(image.GetRasterBand(1).GetMetadataItem(f"BLOCK_OFFSET_{col}_{row}", "TIFF"))
            content[at:at + 4] = b"junk"
        path.write_bytes(content)
        part = self.samples[32:48, 16:48]
        self.check(["scene.tif", "--window=16,32,32,16"], part, (part != 0) & (part != 9))
        self.assertIn("damaged", self.refusal("scene.tif", "--window=16,32,33,16"))

    def test_refusals(self):
        for words, code, cause in ((["--window=1,2,3"], 2, "four whole numbers"),
                                   (["--window=-1,0,5,5"], 2, "from 0"),
                                   (["--window=93,0,5,5"], 1, "outside its 93 x 75"),
                                   (["--bbox=2,0,1,1"], 2, "XMIN below XMAX"),
                                   (["--bbox=0,0,nan,1"], 2, "finite"),
                                   (["--bbox=0,0,1,1"], 1, "covers 500000,4999250,500930,5000000"),
                                   (["--bbox=0,0,1,1", "--window=0,0,1,1"], 2, "not both")):
            self.assertIn(cause, self.refusal("scene.tif", *words, code=code))


if __name__ == "__main__":
    unittest.main()
