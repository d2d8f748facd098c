"""Files as other programs leave them: rounded numbers, side files and pages, and what is said."""
import struct
import unittest

import numpy
from osgeo import gdal

from maps import reference
from pixels import PixelTest, blotches

SAMPLES = blotches(1, numpy.uint8([0, 1, 2, 3]))
TILES = "TILED=YES BLOCKXSIZE=32 BLOCKYSIZE=16 "


class FileTest(PixelTest):
    def write(self, name, text):
        (self.folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())

    def open(self, name="scene.tif", access=gdal.GA_ReadOnly):
        return gdal.Open(str(self.folder / name), access)

    def save_bare(self, samples, name="scene.tif", text=None, numbers=None, sparse=False):
        """One uncompressed strip, with further tags of text and of doubles."""
        body = b"" if sparse else samples.tobytes()
        longs = {256: samples.shape[1], 257: len(samples), 258: 8 * samples.itemsize, 259: 1,
                 262: 1, 273: 0 if sparse else 8, 279: len(body),
                 339: 3 if samples.dtype.kind == "f" else 1}
        tags = {tag: (4, 1, value) for tag, value in longs.items()}
        for tag, words in (text or {}).items():
            stored = words.encode().ljust(4) + b"\0"
            tags[tag] = 2, len(stored), 8 + len(body)
            body += stored
        for tag, values in (numbers or {}).items():
            tags[tag] = 12, len(values), 8 + len(body)
            body += numpy.float64(values).tobytes()
        entries = b"".join(struct.pack("<HHII", tag, *tags[tag]) for tag in sorted(tags))
        self.write(name, b"II*\0" + struct.pack("<I", 8 + len(body)) + body
                   + struct.pack("<H", len(tags)) + entries + bytes(4))
        return name

    def save_on_world_file(self, name, col, step, width=3600, row=0):
        self.write(f"{name}.tfw", f"{step}\n0\n0\n-{step}\n{(col + 0.5) / 12000:.10f}\n"
                   f"{50 - (row + 0.5) / 12000:.10f}\n")
        return self.save_bare(numpy.ones((2, width), "u1"), f"{name}.tif")

    def notices(self, *words, **how):
        done = self.launch(*words, **how)
        self.assertEqual(done.returncode, 0, done.stderr)
        return [line for line in done.stderr.splitlines() if ".tif" in line]

    def says_once(self, pattern, *words):
        notices = self.notices(*words)
        self.assertEqual(len(notices), 1, notices)
        self.assertRegex(notices[0], pattern)
        self.assertRegex(self.output("info", *words), f"\nnote .*{pattern}")


class Nodata(FileTest):
    def test_floats_match_as_in_gdal(self):
        for kind, text, fill in (("f4", "3.40282e+38", numpy.finfo("f4").max),
                                 ("f8", "1.79769e+308", numpy.finfo("f8").max),
                                 ("f8", "1e+20", numpy.float32(1e20)),
                                 ("f8", "9.96920996838687e+36", 9.969209968386869e36),
                                 ("f4", "-9999", -9999), ("f8", "-9999", -9999), ("f4", "0", 0)):
            near = [fill * (1 + k * 1e-7) for k in range(-12, 13)] if abs(fill) < 1e38 else []
            samples = numpy.array([[fill, 1, 1e-30, *near]], kind)
            self.save_bare(samples, text={42113: text})
            image = self.open()
            valid = image.GetRasterBand(1).GetMaskBand().ReadAsArray() > 0
            with self.subTest(kind=kind, text=text):
                self.assertFalse(valid[0, 0])
                self.check(["scene.tif", "--select", ".."], samples, valid)

    def test_nodata_values_hide_only_what_all_bands_have(self):
        bands = numpy.stack([blotches(seed, numpy.uint8([0, 1, 2])) for seed in range(3)])
        for layout, access, values in ((TILES, gdal.GA_Update, "1 1 0"),
                                       ("INTERLEAVE=BAND", gdal.GA_ReadOnly, "2 1 1"),
                                       ("", gdal.GA_Update, "1 1")):
            self.open(self.save(bands, layout, nodata=2), access).SetMetadataItem("NODATA_VALUES",
                                                                                  values)
            image = self.open()
            for band, ranks in ((1, 1), (2, 3)):
                valid = image.GetRasterBand(band).GetMaskBand().ReadAsArray() > 0
                self.assertFalse(valid.all())
                self.check(["scene.tif", "--band", band, "--select", ".."], bands[band - 1], valid,
                           ranks=ranks)
            self.check(["scene.tif", "--keep-nodata"], bands[0], bands[0] != 0)
            self.check(["scene.tif", "--nodata", 1], bands[0], bands[0] == 2)

    def test_the_option_replaces_the_files_own(self):
        self.save(SAMPLES, nodata=1)
        self.check(["scene.tif", "--nodata", 2], SAMPLES, SAMPLES % 2 == 1)
        self.check(["scene.tif", "--nodata", "none"], SAMPLES, SAMPLES != 0)
        self.assertIn("'1x'", self.refusal("scene.tif", "--nodata", "1x", code=2))
        names = [self.save(SAMPLES, name="a.tif"), self.save(SAMPLES * 0, name="b.tif")]
        self.check([*names, "--nodata", 0], SAMPLES, SAMPLES != 0, ranks=2)

    def test_side_files_are_read_as_xml(self):
        self.save(SAMPLES)
        note = "<NoDataValue>2</NoDataValue>"
        for start, band, inside, hides in (
                ("", 'band="1"', f"<!-- {note} -->", False),
                ("", 'band="2"', note, False),
                ('\n<?xml version="1.0"?>', "band = '1'", note, True),
                ("", 'band="1"', "<NoDataValue>\n<![CDATA[2]]>\n</NoDataValue>", True),
                ("", 'band="1"', f"<Description>H\xf6he</Description>{note}", True),
                ("", 'band="1"', f"<Description>{'x' * 2 ** 21}</Description>{note}", True)):
            xml = f"{start}<PAMDataset><PAMRasterBand {band}>{inside}</PAMRasterBand></PAMDataset>"
            self.write("scene.tif.aux.xml", xml.encode("latin-1"))
            self.check(["scene.tif"], SAMPLES, (SAMPLES != 0) & ((SAMPLES != 2) | (not hides)))
            self.assertEqual(self.notices("scene.tif"), [])
        self.write("scene.tif.aux.xml", "<PAMDataset><PAMRasterBand")
        self.says_once("not well-formed", "scene.tif")

    def test_one_sparse_strip(self):
        self.save_bare(numpy.empty((3000, 3000), "u1"), text={42113: "7"}, sparse=True)
        self.assertEqual(self.output("scene.tif", "--keep-nodata", "--columns", "value,pixels"),
                         "value,pixels\n7,9000000\n")


class Grids(FileTest):
    def test_rounded_pixel_sizes_join_in_any_order(self):
        names = [self.save_on_world_file(i, 3600 * i, "0.00008333") for i in range(12)]
        for order in (names, names[::-1], names[5:] + names[:5]):
            row, = self.rows(*order, "--columns", "pixels,max_col,centroid_x")
            self.assertEqual((row["pixels"], row["max_col"]), ("86400", "43199"))
            self.assertAlmostEqual(float(row["centroid_x"]), 1.8, 6)

    def test_digits_excuse_no_more_than_they_can_cause(self):
        west = self.save_on_world_file("west", 0, "0.0000833333", 36000)
        for step in ("0.0000833333", "0.000083333333333"):
            east = self.save_on_world_file("east", 36000, step, 36000, row=120000)
            self.assertEqual(self.rows(west, east, "--columns", "min_col,min_row")[1],
                             {"min_col": "36000", "min_row": "120000"})
        east = self.save_on_world_file("east", 36000.1, "0.0000833333")
        self.assertIn("not aligned", self.refusal(west, east))

    def test_pages(self):
        pages = [blotches(seed, numpy.uint8([0, 1, 2]), 20 + seed) for seed in range(3)]
        for i, page in enumerate(pages):
            self.save(page, "APPEND_SUBDATASET=YES" * (i > 0), nodata=i)
        for i, page in enumerate(pages):
            self.check(["scene.tif", "--page", i + 1], page, (page != 0) & (page != i), ranks=i + 1)
        self.says_once("--page", "scene.tif")
        self.assertEqual(self.notices("scene.tif", "--page", 1), [])
        self.assertIn("no page 4, only 3", self.refusal("scene.tif", "--page", 4))
        alone = self.save(pages[1], name="alone.tif")
        for command in (["mat"], ["hull"], ["separable", "--select", 1, "--from", 2]):
            self.assertEqual(self.output(*command, "scene.tif", "--page", 2, "--nodata", "none"),
                             self.output(*command, alone))

    def test_a_given_system_serves_as_if_the_file_had_it(self):
        columns = "--columns", "area_m2,centroid_lon"
        wanted = self.output(self.save(SAMPLES, name="own.tif", crs="EPSG:25832"), *columns)
        self.write("given.prj", reference("EPSG:25832").ExportToWkt(["FORMAT=WKT1_ESRI"]) + "\r\n")
        self.save(SAMPLES)
        for text in ("EPSG:25832", "given.prj", "+proj=utm +zone=32 +ellps=GRS80",
                     "ETRS89 / UTM zone 32N"):
            self.assertEqual(self.output("scene.tif", "--crs", text, *columns), wanted, text)
        self.assertEqual(self.output("scene.tif", "own.tif", "--crs", "given.prj", *columns,
                                     "--labels", "ids.tif", ranks=2), wanted)
        self.assertEqual(self.open("ids.tif").GetSpatialRef().GetUTMZone(), 32)
        for text in ("foo", "absent.prj", "EPSG:1", "EPSG:5703", ""):
            self.assertIn(f"'{text}'", self.refusal("scene.tif", "--crs", text, code=2))


class Notices(FileTest):
    def test_scale_and_offset(self):
        for name, offset in (("a.tif", 0), ("b.tif", -0.1)):
            image = self.open(self.save(SAMPLES, name=name), gdal.GA_Update)
            image.GetRasterBand(1).SetScale(0.01)
            image.GetRasterBand(1).SetOffset(offset)
            del image
        self.says_once("scale of 0.01 and an offset of -0.1", "b.tif")
        self.says_once("a.tif and b.tif: their scale and offset differ", "a.tif", "b.tif")
        image = self.open(self.save(numpy.stack([SAMPLES, SAMPLES])))
        image.GetRasterBand(2).SetScale(5)
        del image
        self.says_once("scale of 5", "scene.tif", "--band", 2)
        self.assertEqual(self.notices("scene.tif", "--band", 1), [])

    def test_imagej_planes(self):
        self.says_once("ImageJ", self.save_bare(SAMPLES, text={270: "ImageJ=1.5\nimages=3\n"}))
        self.assertIn("ImageJ", self.refusal("scene.tif", "--page", 2))

    def test_georeferencing_that_is_not_followed(self):
        self.save_bare(SAMPLES, numbers={33550: [1, -1, 0], 33922: [0, 0, 0, 5, 5, 0]})
        self.says_once("negative", "scene.tif")
        self.write("scene.prj", reference("EPSG:32633").ExportToWkt())
        self.says_once(r"\.prj", self.save_bare(SAMPLES))
        self.assertEqual(self.notices(self.save(SAMPLES), "--crs", "scene.prj"), [])
        for xml in ('<GCPList><GCP Id="1" Pixel="0" Line="0" X="1" Y="1"/></GCPList>',
                    '<Metadata domain="xml:ESRI"><GeodataXform><SourceGCPs><Double>0</Double>'
                    "</SourceGCPs></GeodataXform></Metadata>"):
            self.write("b.tif.aux.xml", f"<PAMDataset>{xml}</PAMDataset>")
            self.says_once("control points", self.save_bare(SAMPLES, "b.tif"))

    def test_colour_and_continuous_images_without_a_selection(self):
        noise = numpy.random.default_rng(1).integers(1, 9999, (3, 50, 50), "u2")
        for samples, pattern in ((noise, "--band"), (noise[0], "continuous"),
                                 (noise[0].astype("f4"), "continuous")):
            self.says_once(pattern, self.save(samples))
            self.assertEqual(self.notices("scene.tif", "--select", "500.."), [])

    def test_selections_that_can_match_nothing(self):
        self.save(SAMPLES, "NBITS=4", nodata=3)
        for values, pattern in (("300", "300"), ("1,0.5", "0.5"), ("16..", "16.."),
                                ("3", "3 .*nodata")):
            self.says_once(f"{pattern}", "scene.tif", "--select", values)
        self.says_once("matches nothing", "scene.tif", "--bits", 5)
        for words in (["--select", "2..300"], ["--select", 3, "--keep-nodata"]):
            self.assertEqual(self.notices("scene.tif", *words), [])
        for command in (["mat"], ["hull"], ["separable", "--from", 2]):
            notices = self.notices(*command, "scene.tif", "--select", "1,300", ranks=2)
            self.assertEqual(len(notices), 1, command)


if __name__ == "__main__":
    unittest.main()
