"""Cores and neighbours on the ground, and --values from files, against plain definitions."""
import fractions
import math
import shutil
import subprocess
import unittest

import numpy
import pyproj
from osgeo import gdal
from scipy import ndimage

from maps import MapTest, noise, reference

UTM = (500000, 10, 0, 5000000, 0, -10)
GRIDS = {
    "oblong": ("EPSG:32733", (400000, 30, 0, 8000000, 0, -12.5), 37.5),
    "rotated": ("EPSG:27700", (400000, 8, 12, 300000, 6, -16), 30),
    "degrees": ("EPSG:4326", (6, 1e-3, 0, 61, 0, -1e-3), 240),
    "south-up": ("EPSG:4326", (20, 2e-2, 0, -70, 0, 1e-2), 2300),
}
TYPES = {"u1": "Byte", "i2": "Int16", "u4": "UInt32", "i4": "Int32", "u8": "UInt64",
         "i8": "Int64", "f4": "Float32", "f8": "Float64"}


def distances(crs, t, a, b):
    """From each (row, col) of a to each of b."""
    (x, y), (u, v) = ((t[0] + (p[:, 1] + .5) * t[1] + (p[:, 0] + .5) * t[2],
                       t[3] + (p[:, 1] + .5) * t[4] + (p[:, 0] + .5) * t[5]) for p in (a, b))
    x, y, u, v = numpy.broadcast_arrays(x[:, None], y[:, None], u, v)
    if crs == "EPSG:4326":
        return pyproj.Geod(ellps="WGS84").inv(*(c.copy() for c in (x, y, u, v)))[2]
    return numpy.hypot(x - u, y - v)


class Surroundings(MapTest):
    def write(self, name, samples, transform=UTM, crs="EPSG:32632", nodata=None, options=()):
        bands = samples.reshape(-1, *samples.shape[-2:])
        kind = gdal.GetDataTypeByName(TYPES[samples.dtype.str[1:]])
        image = gdal.GetDriverByName("GTiff").Create(
            str(self.folder / name), *bands.shape[:0:-1], len(bands), kind, list(options))
        image.SetSpatialRef(reference(crs))
        image.SetGeoTransform(transform)
        for number, band in enumerate(bands, 1):
            if nodata is not None:
                image.GetRasterBand(number).SetNoDataValue(nodata)
            image.GetRasterBand(number).WriteRaster(0, 0, *band.shape[::-1], band.tobytes())
        return name

    def same_rows(self, *words):
        rows = self.rows(*words)
        self.assertEqual(rows, self.rows(*words, "--threads", 6, "--grid", "3x2"))
        return rows

    def test_distances_on_the_ground(self):
        pixels = ndimage.binary_dilation(noise(3, 34, 36, 0.012), iterations=3).astype("u1")
        labels, count = ndimage.label(pixels)
        around = numpy.pad(labels, 1)
        for name, (crs, t, depth) in GRIDS.items():
            with self.subTest(name):
                rows = self.same_rows(self.save(pixels, crs, t), "--edge-depth", f"{depth}m",
                                      "--columns", "core_pixels,nearest_m,nearest_id")
                self.assertEqual(len(rows), count)
                self.assertTrue(any(row["core_pixels"] != "0" for row in rows))
                for label, row in enumerate(rows, 1):
                    far = distances(crs, t, numpy.argwhere(labels == label),
                                    numpy.argwhere(around != label) - 1)
                    owners = around[around != label]
                    least = far[:, owners > 0].min()
                    near = (far.min(0) <= least * (1 + 1e-9)) & (owners > 0)
                    self.assertEqual(int(row["core_pixels"]), (far.min(1) > depth + 1e-6).sum())
                    self.assertAlmostEqual(float(row["nearest_m"]), least, delta=1e-3)
                    self.assertEqual(int(row["nearest_id"]), owners[near].min())

    def test_areas_and_indices_in_degrees(self):
        scene = self.save(noise(4, share=0.7), "EPSG:4326", (0, 2, 0, 80, 0, -2))
        for row in self.same_rows(scene, "--edge-depth", 0, "--columns",
                                  "pixels,area_m2,perimeter_m,core_area_m2,fractal_dimension"):
            area, perimeter = float(row["area_m2"]), float(row["perimeter_m"])
            fractal = 1 if row["pixels"] == "1" else 2 * math.log(perimeter / 4) / math.log(area)
            self.assertAlmostEqual(float(row["core_area_m2"]) / area, 1, 12)
            self.assertAlmostEqual(float(row["fractal_dimension"]), fractal, 5)

    def test_far_neighbours_on_a_world_map_do_not_depend_on_the_ranks(self):
        pixels = ndimage.binary_dilation(noise(5, 90, 180, 0.001), numpy.ones((15, 2)))
        scene = self.save(pixels.astype("u1"), "EPSG:4326", (-180, 2, 0, 90, 0, -2))
        rows = self.same_rows(scene, "--edge-depth", "250km", "--columns", "core_count,nearest_m")
        self.assertGreater(len(rows), 5)

    def test_shape_index(self):
        pixels = numpy.zeros((9, 9), "u1")
        pixels[:3, :3] = pixels[4, :] = pixels[6:8, :3] = 1
        self.assertEqual(self.output(self.save(pixels), "--columns", "shape_index").split()[1:],
                         ["1", "1.666667", "1"])

    def test_many_values_in_little_memory(self):
        random = numpy.random.default_rng(6)
        scene = self.write("scene.tif", random.integers(1, 700, (500, 600)).astype("i2"))
        other = self.write("other.tif", random.normal(size=(500, 600)) ** 9)
        words = [scene, "--values", f"v={other}", "--columns", "nearest_px,nearest_id,v_sum"]
        self.assertEqual(self.output(*words, "--threads", 1),
                         self.output(*words, "--threads", 2, "--memory", "8M"))

    def test_sums_are_exact_in_every_type(self):
        random = numpy.random.default_rng(7)
        pixels = noise(7, 40, 40)
        labels, _ = ndimage.label(pixels)
        scene = self.write("scene.tif", pixels)
        images = {name: random.integers(0, 256, 800 * int(name[1]), "u1").view(name)
                  .repeat(2).reshape(40, 40) for name in TYPES}
        images["f8"][abs(images["f8"]) > 1e300] = numpy.inf
        words = [f"--values={name}={self.write(name + '.tif', samples)}"
                 for name, samples in images.items()]
        for label, row in enumerate(self.same_rows(scene, *words), 1):
            for name, samples in images.items():
                under = samples[(labels == label) & numpy.isfinite(samples)]
                self.assertEqual(int(row[f"{name}_count"]), len(under))
                if len(under):
                    self.check_statistics(row, name, under)

    def check_statistics(self, row, name, under):
        terms = [fractions.Fraction(term) for term in under.tolist()]
        mean = sum(terms) / len(terms)
        variance = sum((term - mean) ** 2 for term in terms) / len(terms)
        got = {kind: row[f"{name}_{kind}"] for kind in ("sum", "mean", "sd", "min", "max")}
        self.assertEqual(float(got["sum"]), float(sum(terms)))
        self.assertEqual([under.dtype.type(got["min"]), under.dtype.type(got["max"])],
                         [under.min(), under.max()])
        slack = fractions.Fraction(0 if name[0] == "f" else 1e-6)
        self.assertLessEqual(abs(fractions.Fraction(got["mean"]) - mean),
                             slack + abs(mean) / 10 ** 14)
        sd = fractions.Fraction(got["sd"])
        slack += sd / 10 ** 14
        self.assertTrue(max(sd - slack, 0) ** 2 <= variance <= (sd + slack) ** 2)

    def test_a_mosaic_of_another_extent_in_many_windows(self):
        pixels = ndimage.binary_dilation(noise(8, 1200, 1300, 1e-4), iterations=25).astype("u1")
        labels, count = ndimage.label(pixels)
        samples = numpy.random.default_rng(8).integers(-9, 9, (2, 1190, 1400)).astype("i2")
        for name, left, right in (("a.tif", 700, 1400), ("b.tif", 0, 700)):
            self.write(name, samples[:, :, left:right].copy(), nodata=5,
                       transform=(UTM[0] + 10 * (left - 130), 10, 0, UTM[3] - 200, 0, -10),
                       options=["TILED=YES", "BLOCKXSIZE=512", "BLOCKYSIZE=512"])
        (self.folder / "list").write_text("a.tif\nb.tif\n")
        under, owners = samples[1, :1180, 130:], labels[20:, :1270]
        sums = numpy.bincount(owners[under != 5], under[under != 5], count + 1)[1:]
        rows = self.same_rows(self.write("scene.tif", pixels), "--values", "v:2=@list",
                              "--columns", "v_sum")
        self.assertEqual([int(row["v_sum"] or 0) for row in rows], sums.tolist())

    @unittest.skipUnless(shutil.which("gdalwarp"), "needs GDAL's programs")
    def test_the_suggested_command_fits_the_image(self):
        local = "+proj=tmerc +lon_0=9 +k=0.9996 +x_0=500001 +ellps=WGS84"
        other = self.write("it's.tif", numpy.full((9, 9), 3, "u1"),
                           (499900, 30, 0, 5000100, 0, -30))
        for crs, t in (("EPSG:32632", UTM), (local, UTM),
                       ("EPSG:32632", (500000, 8, 6, 5000000, 6, -8))):
            with self.subTest(crs=crs, t=t):
                scene = self.write("scene.tif", numpy.ones((30, 30), "u1"), t, crs)
                line = self.refusal(scene, "--values", f"v={other}")
                subprocess.run(line.split("To fit it: ")[1], shell=True, cwd=self.folder,
                               check=True, stdout=subprocess.DEVNULL)
                row, = self.rows(scene, "--values", "v=fitted.tif")
                self.assertEqual(row["v_mean"], "3")
                self.assertLess(int(row["v_count"]), 900)
                (self.folder / "fitted.tif").unlink()

    def test_refusals(self):
        sheared = self.write("sheared.tif", noise(9), (0, 20, 7, 0, -2, -5))
        small = self.write("small.tif", noise(9, 5, 5))
        scene = self.save(noise(9))
        for code, cause, *words in (
                (2, "--by patch or mask", scene, "--by", "value", "--columns", "nearest_px"),
                (2, "edge depth", scene, "--edge-depth", "-1"),
                (1, "no metres", scene, "--edge-depth", "9m", "--columns", "core_count"),
                (1, "sheared", sheared, "--columns", "nearest_m"),
                (2, "NAME=IMAGE", scene, "--values", scene),
                (2, "two columns", scene, "--values", f"core={scene}"),
                (1, "no band 2", scene, "--values", f"v:2={scene}"),
                (1, "not georeferenced", scene, "--values", f"v={small}"),
                (2, "input", scene, "--values", f"v={sheared}", "--labels", sheared)):
            with self.subTest(cause):
                self.assertIn(cause, self.refusal(*words, code=code))


if __name__ == "__main__":
    unittest.main()
