"""The program built for aarch64, under qemu-user, against the one built for this machine."""
import subprocess
import unittest

import numpy

from maps import MapTest, noise
from pixels import blotches
from support import MATHULL, ROOT

BUILD = ROOT / "build/aarch64"
PROGRAMS = [MATHULL], ["qemu-aarch64", "-L", BUILD / "sysroot", BUILD / "mathull"]
UTM = "EPSG:32632", (500000, 10, 0, 5000000, 0, -10)
MAPS = [UTM, ("EPSG:3035", (4321000, 20, 7, 3210000, -2, -5)),
        ("EPSG:4326", (6, 0.01, 0, 61, 0, -0.01))]
MORE_COLUMNS = ("id,extreme_points,solidity,least_width_px,least_width_m,rect_width_m,"
                "rect_angle_deg,rect_bearing_deg,circle_x,circle_y,square_side_m,major_axis_m,"
                "minor_axis_m,orientation_deg,bearing_deg,centroid_lon,centroid_lat,wkt")


class SameBytes(MapTest):
    def check(self, *words, files=()):
        written = []
        for program in PROGRAMS:
            done = subprocess.run([*program, *words], cwd=self.folder, capture_output=True)
            self.assertEqual(done.returncode, 0, done.stderr)
            written.append([done.stdout, *((self.folder / name).read_bytes() for name in files)])
            for name in files:
                (self.folder / name).unlink()
        self.assertGreater(len(b"".join(written[0]).splitlines()), 1, words)
        self.assertTrue(written[0] == written[1], words)

    def test_sample_types(self):
        for seed, kind in enumerate(["u1", "i2", "u2", "i4", "u4", "f4", "f8"]):
            samples = blotches(seed, [0, 3, 7, 100, -2], cols=203).astype(kind)
            predictor = 3 if kind[0] == "f" else 2
            options = ["COMPRESS=DEFLATE", f"PREDICTOR={predictor}", "TILED=YES"]
            image = self.save(samples, *UTM, options=options, nodata=7)
            self.check(image)
            self.check(image, "--select", "3..100", "--connectivity", "8")

    def test_measures_on_maps(self):
        for seed, (crs, transform) in enumerate(MAPS):
            image = self.save(noise(seed, 90, 130), crs, transform)
            self.check(image, "--norm", "3.5")
            for geometry in "outline", "rectangle", "circle":
                self.check(image, "--columns", MORE_COLUMNS, "--geometry", geometry)

    def test_files_beside_the_table(self):
        image = self.save(noise(0, 90, 130), *UTM)
        files = "out.gpkg", "ids.tif", "hulls.tif"
        self.check(image, "-o", files[0], "--labels", files[1], "--hull-mask", files[2],
                   files=files)
        self.check(image, "-o", "out.geojson", files=["out.geojson"])

    def test_other_commands(self):
        self.check("synth", "landscape", "--size", "300x200", "-o", "made.tif", files=["made.tif"])
        image = self.save(noise(0, 90, 130, share=0.9))
        for method in "sweep", "doubling", "two-pass":
            self.check("mat", image, "--method", method)
        numpy.savetxt(self.folder / "in.csv", numpy.random.default_rng(0).random((500, 4)) * 99,
                      "%.3f", ",", header="x,y,width,height")
        self.check("union", "in.csv", "--contour", "contour.csv", files=["contour.csv"])
        self.check("hull", "in.csv", "--method", "slope-banks", "--angle-step", "5")
        self.check("hull", "in.csv", "--geometry", "circle", "-o", "out.gpkg", files=["out.gpkg"])


if __name__ == "__main__":
    unittest.main()
