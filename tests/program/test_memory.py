"""--memory and --scratch, and the balance of blocks."""
import os
import pathlib
import resource
import signal
import subprocess
import unittest

import numpy
from osgeo import gdal

from support import ProgramTest, command

TIGHT = ("scene.tif", "--by", "patch", "--select", "0..", "--memory", "1M")


class Memory(ProgramTest):
    def setUp(self):
        super().setUp()
        self.output("synth", "noise", "--size", 1000, "-o", "scene.tif")
        self.scratch = self.folder / "scratch"
        self.scratch.mkdir()

    def test_the_budget_changes_no_byte(self):
        roomy = self.output(*TIGHT[:5], "--labels", "roomy.tif")
        for ranks in (1, 3):
            words = (*TIGHT, "--scratch", "scratch")
            self.assertEqual(self.output(*words, ranks=ranks), roomy)
            self.output(*words, "-o", "tight.csv", "--labels", "tight.tif", ranks=ranks)
            self.assertEqual((self.folder / "tight.csv").read_text(), roomy)
            self.assertEqual((self.folder / "tight.tif").read_bytes(),
                             (self.folder / "roomy.tif").read_bytes())
        self.assertEqual(list(self.scratch.iterdir()), [])

    def test_more_values_than_memory_holds(self):
        """Some values stay near one place, as labels do, and others are strewn all over."""
        random = numpy.random.default_rng(5)
        pixels = numpy.arange(150 * 100).reshape(150, 100).repeat(2, 0).repeat(2, 1)
        strewn = random.random(pixels.shape) < 0.2
        pixels[strewn] = random.integers(0, 4000, strewn.sum())
        pixels[20:280, 77] = 99_999
        image = gdal.GetDriverByName("GTiff").Create(str(self.folder / "ids.tif"), 200, 300, 1,
                                                     gdal.GDT_Int32)
        image.GetRasterBand(1).WriteArray(pixels)
        del image
        values, firsts, counts = numpy.unique(pixels, return_index=True, return_counts=True)
        order = [k for k in numpy.argsort(firsts) if values[k]]
        ids = numpy.zeros(100_000, int)
        ids[values[order]] = [(id + 1) * (counts[k] >= 3) for id, k in enumerate(order)]
        words = ("ids.tif", "--by", "value", "--min-pixels", 3, "--labels", "labels.tif",
                 "--columns", "id,value,pixels,perimeter_px,extreme_points,wkt")
        roomy = self.rows(*words, "--method", "miller-stout")
        self.assertEqual([(int(row["id"]), int(row["pixels"])) for row in roomy],
                         [(ids[values[k]], counts[k]) for k in order if counts[k] >= 3])
        for more in (("--threads", 1), ("--threads", 3), ("--threads", 4, "--grid", "2x2")):
            self.assertEqual(self.rows(*words, "--memory", "1M", *more), roomy)
            labels = gdal.Open(str(self.folder / "labels.tif")).ReadAsArray()
            numpy.testing.assert_array_equal(labels, ids[pixels])

    def test_a_killed_job_leaves_no_scratch(self):
        """Nobody reads its table, so it waits with its scratch file open."""
        with subprocess.Popen(command(*TIGHT, "--scratch", self.scratch), cwd=self.folder,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as job:
            job.stdout.read(1)
            files = [os.path.realpath(link)
                     for link in pathlib.Path(f"/proc/{job.pid}/fd").iterdir()]
            job.send_signal(signal.SIGKILL)
        self.assertTrue(any(file.startswith(str(self.scratch.resolve())) for file in files), files)
        self.assertEqual(list(self.scratch.iterdir()), [])

    def test_a_full_scratch_disk(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))
        line = self.refusal(*TIGHT, "--scratch", "scratch", "-o", "out.csv", preexec_fn=limit)
        self.assertRegex(line, "scratch: cannot keep scratch data here: .*--memory")
        self.assertFalse((self.folder / "out.csv").exists())

    def test_small_figures_need_no_scratch(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
        self.output(*TIGHT, "--min-pixels", 100, preexec_fn=limit)

    def test_scratch_in_ram_is_noticed(self):
        self.assertIn("lies in RAM", self.launch(*TIGHT, "--scratch", "/dev/shm").stderr)
        self.assertNotIn("RAM", self.launch(*TIGHT[:5], "--scratch", "/dev/shm").stderr)

    def test_bad_options(self):
        self.assertIn("absent", self.refusal("scene.tif", "--scratch", "absent"))
        for size in ("200", "-1G", "lots", "1GG", "nan"):
            self.assertIn("--memory", self.refusal("scene.tif", f"--memory={size}", code=2))
        for size in ("200m", "1.5GiB", "64MB", "2097152"):
            self.output("scene.tif", "--memory", size, "--by", "all")


class Balance(ProgramTest):
    def test_an_uncompressed_file_is_cut_by_its_detail(self):
        pixels = numpy.ones((4096, 1024), "u1")
        pixels[:1024] = numpy.random.default_rng(1).integers(0, 4, (1024, 1024))
        for options in ([], ["TILED=YES"]):
            image = gdal.GetDriverByName("GTiff").Create(str(self.folder / "plain.tif"), 1024, 4096,
                                                         options=options)
            image.GetRasterBand(1).WriteArray(pixels)
            del image
            lines = self.output("info", "plain.tif", "--no-values", "--ranks", 4, "--grid", "4x1")
            heights = [int(line.split()[4]) for line in lines.splitlines()[-4:]]
            self.assertLessEqual(sum(heights[:3]), 1024, lines)


if __name__ == "__main__":
    unittest.main()
