"""Several files on one grid are one image."""
import resource
import unittest

import numpy

from pixels import PixelTest, blotches

NODATA = 9


class Mosaic(PixelTest):
    def scatter(self, seed, count):
        """Files that overlap and leave gaps; their names, and the image that they make."""
        random = numpy.random.default_rng(seed)
        whole = numpy.full((90, 90), NODATA, "u1")
        used = numpy.zeros(whole.shape, bool)
        names = []
        for i in range(count):
            top, left, rows, cols = *random.integers(0, 50, 2), *random.integers(5, 40, 2)
            part = blotches(seed + i, numpy.uint8([0, 1, NODATA, 2, 3]), rows, cols)
            place = numpy.s_[top:top + rows, left:left + cols]
            whole[place] = numpy.where(part == NODATA, whole[place], part)
            used[place] = True
            names.append(self.save(part, "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16" * (i % 2),
                                   f"{i}.tif", NODATA, corner=(left, top)))
        rows, cols = used.nonzero()
        return names, whole[rows.min():rows.max() + 1, cols.min():cols.max() + 1]

    def test_later_valid_pixels_win_and_gaps_are_nodata(self):
        for seed, ranks in ((1, 1), (2, 1), (3, 1), (4, 6)):
            names, whole = self.scatter(seed, 2 + 3 * seed)
            self.check(names, whole, (whole != 0) & (whole != NODATA), ranks=ranks)
            self.check([*names, "--keep-nodata"], whole, whole != 0)
            self.save(whole.copy(), nodata=NODATA)
            columns = "--columns", "id,pixels,touches_nodata"
            self.assertEqual(self.output(*names, *columns), self.output("scene.tif", *columns))

    def test_a_list_names_more_files_than_may_be_open(self):
        whole = blotches(5, numpy.uint8([0, 1, 2]), 6, 1500)
        (self.folder / "many tiles").mkdir()
        for col in range(0, 1500, 5):
            self.save(whole[:, col:col + 5].copy(), name=f"many tiles/{col}.tif", corner=(col, 0))
        lines = "".join(f'"{col}.tif"\r\n' for col in reversed(range(0, 1500, 5)))
        (self.folder / "many tiles/list").write_text(f"\ufeff# east to west\r\n\r\n{lines}")
        self.check(["@many tiles/list"], whole, whole != 0,
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64)))

    def test_files_that_differ_are_refused(self):
        samples = numpy.ones((20, 20), "u1")
        self.save(samples, name="a.tif")
        for cause, other in (("CRS", {"crs": "EPSG:32634"}), ("pixel size", {"size": 20}),
                             ("aligned", {"corner": (20.5, 0)}),
                             ("types", {"bands": samples.astype("u2")})):
            self.save(**{"bands": samples, "name": "b.tif", **other})
            self.assertRegex(self.refusal("a.tif", "b.tif"), f"a.tif and b.tif .*{cause}")


if __name__ == "__main__":
    unittest.main()
