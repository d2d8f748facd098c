"""The Python package gives what the program gives, from every kind of image."""
import ctypes
import io
import os
import signal
import subprocess
import sys
import tracemalloc
import unittest
import warnings

import numpy
import pandas
import rasterio
import xarray
from scipy import ndimage

from package import mathull
from pixels import PixelTest, blotches
from support import ROOT

PLACE = {"transform": (5e5, 10, 0, 5e6, 0, -10), "crs": "EPSG:32633"}


class PythonTest(PixelTest):
    def setUp(self):
        super().setUp()
        self.samples = blotches(1, numpy.uint8([0, 1, 9, 2, 3]))
        self.path = self.folder / self.save(self.samples, nodata=9)

    def assert_as_program(self, table, *words):
        printed = pandas.read_csv(io.StringIO(self.output(*words)), float_precision="round_trip")
        pandas.testing.assert_frame_equal(table.astype(float), printed.astype(float),
                                          check_exact=True)


class Results(PythonTest):
    def test_every_command_on_a_path(self):
        for call, options, words in [
                (mathull.figures, {"select": [1, 2], "min_pixels": 3},
                 "--select=1,2 --min-pixels=3"),
                (mathull.figures, {"window": (3, 4, 50, 40), "threads": 3}, "--window=3,4,50,40"),
                (mathull.metrics, {"cells": "300m"}, "metrics --cells=300m"),
                (mathull.mat, {"select": range(1, 3)}, "mat --select=1..2"),
                (mathull.hull, {"measure": True}, "hull --measure")]:
            self.assert_as_program(call(self.path, **options), *words.split(), self.path)

    def test_every_kind_of_image(self):
        centres = {"y": 5e6 - 5 - 10 * numpy.arange(75), "x": 5e5 + 5 + 10 * numpy.arange(93)}
        labelled = xarray.DataArray(self.samples, centres, attrs={"crs": PLACE["crs"], "nodata": 9})
        held = rasterio.MemoryFile(self.path.read_bytes())
        with rasterio.open(self.path) as opened, held:
            for image, options in [
                    ([self.path, str(self.path)], {}), (opened, {}), (held.open(), {}),
                    (labelled, {}), (labelled.T, {}),
                    (numpy.asfortranarray(self.samples), {"nodata": 9, **PLACE}),
                    (numpy.ma.masked_equal(self.samples.astype(">f8"), 9), PLACE)]:
                self.assert_as_program(mathull.figures(image, **options), self.path)

    def test_columns_have_real_types(self):
        table = mathull.figures(self.samples, select=1, columns=[
            "id", "value", "solidity", "extreme_points"])
        self.assertEqual([dtype.kind for dtype in table.dtypes], ["i", "i", "f", "O"])
        self.assertTrue(table.value.isna().all())
        nothing = mathull.figures(self.samples, select=7, columns=["id", "solidity"])
        self.assertEqual((len(nothing), list(map(str, nothing.dtypes))), (0, ["int64", "float64"]))

    def test_labels_and_values(self):
        for threads, mask in enumerate([self.samples > 1, (self.samples > 1).T[::-2, 1::3]], 1):
            ids, count = ndimage.label(mask, numpy.ones((3, 3)))
            numpy.testing.assert_array_equal(mathull.label(mask, connectivity=8, threads=threads),
                                             ids)
            heights = numpy.random.default_rng(0).integers(99, size=mask.shape)
            table = mathull.figures(mask, connectivity=8, values={"height": heights},
                                    threads=threads)
            self.assertEqual(list(table.height_sum),
                             list(ndimage.sum(heights, ids, range(1, count + 1))))

    def test_shapes(self):
        table = mathull.figures(self.path, geometry="outline", threads=2)
        self.assertEqual(table.crs.to_epsg(), 32633)
        self.assertEqual(list(table.area), list(table.area_m2))

    def test_the_sieve(self):
        self.output("sieve", self.path, "--min-pixels", 6, "-o", "sieved.tif")
        sieved = mathull.sieve(numpy.ma.masked_equal(self.samples, 9), 6, threads=2)
        with rasterio.open(self.folder / "sieved.tif") as written:
            numpy.testing.assert_array_equal(sieved.filled(), written.read(1))

    def test_points_and_rectangles_are_exact(self):
        points = pandas.DataFrame({"x": [0.1, 0.2, 0.3, 0.3], "y": [0.1, 0.2, 0.3, 0.1]})
        self.assertEqual(
            mathull.hull(points).values.tolist(), [[1, 0.3, 0.1], [2, 0.3, 0.3], [3, 0.1, 0.1]])
        squares = mathull.mat(self.samples == 1)
        self.assertEqual(mathull.union(squares).area[0], (self.samples == 1).sum())
        self.assertEqual(list(mathull.union([[0, 0, 2, 2], [1, 1, 3, 3]], geometry="outline").area),
                         [7])

    def test_rows_that_lie_apart_are_not_copied(self):
        window = numpy.zeros((2000, 2000), "u2")[5:-5, 5:-5]
        tracemalloc.start()
        mathull.figures(window, columns=["id"])
        self.assertLess(tracemalloc.get_traced_memory()[1], window.size / 4)
        tracemalloc.stop()


class Manners(PythonTest):
    def python(self, code, ranks=1):
        launcher = [ROOT / "tests/launch", str(ranks)] if ranks > 1 else []
        done = subprocess.run([*launcher, sys.executable, "-B", "-c", code], cwd=self.folder,
                              capture_output=True, text=True, timeout=120)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_failures_and_notices(self):
        self.assertRaisesRegex(mathull.Error, "absent.tif", mathull.figures, "absent.tif")
        self.assertRaisesRegex(ValueError, "did you mean pixels", mathull.figures, self.path,
                               columns=["pixles"])
        self.assertRaisesRegex(TypeError, "did you mean select", mathull.label, self.path, selct=1)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            mathull.figures(self.path, select=300)
            mathull.label(numpy.indices((99, 99)).sum(0) % 2 == 0)
        self.assertEqual([(one.category, one.filename) for one in caught],
                         [(mathull.Notice, __file__)])

    def test_progress_shows_and_ctrl_c_stops_a_call(self):
        """The image has no end to speak of, and Python runs meanwhile only if the GIL is free."""
        self.output("synth", "noise", "--size", 512, "-o", "noise.tif")
        placed = "".join(
            f'<SimpleSource><SourceFilename>{self.folder}/noise.tif</SourceFilename>'
            f'<SrcRect xOff="0" yOff="0" xSize="512" ySize="512"/>'
            f'<DstRect xOff="0" yOff="{512 * i}" xSize="512" ySize="512"/></SimpleSource>'
            for i in range(4000))
        (self.folder / "long.vrt").write_text(
            f'<VRTDataset rasterXSize="512" rasterYSize="{512 * 4000}">'
            f'<VRTRasterBand dataType="Byte">{placed}</VRTRasterBand></VRTDataset>')
        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        with self.assertRaises(KeyboardInterrupt):
            mathull.figures(self.folder / "long.vrt", output=self.folder / "out.csv", threads=2,
                            progress=lambda phase, fraction: os.kill(os.getpid(), signal.SIGINT))
        self.assertEqual([*self.folder.glob("out.csv"), *self.folder.glob(".mathull-*")], [])

    def test_it_starts_no_mpi_and_loads_no_geopandas(self):
        self.assertEqual(self.python("""if 1:
            import ctypes, sys, mathull
            mathull.figures("scene.tif")
            started = ctypes.c_int(1)
            mathull._c.library.MPI_Initialized(ctypes.byref(started))
            print(started.value, {"mpi4py", "geopandas"} & set(sys.modules))"""), "0 set()\n")

    def test_ranks_on_a_file_and_on_their_own_blocks(self):
        numpy.save(self.folder / "samples.npy", self.samples)
        self.assertEqual(self.python("""if 1:
            import numpy, mathull
            from mpi4py import MPI
            comm, whole = MPI.COMM_WORLD, numpy.load("samples.npy")
            own = numpy.array_split(whole, comm.size)[comm.rank]
            for shared, alone in ("scene.tif", "scene.tif"), (own, whole):
                table = mathull.figures(shared, comm=comm, topology="mesh")
                assert table.equals(mathull.figures(alone)) if comm.rank == 0 else table.empty
            ids = mathull.label(own, comm=comm)
            assert (ids == mathull.label(whole)[ids.origin[0]:][:len(own)]).all()
            try:
                mathull.figures(own[0] if comm.rank else own, comm=comm)
            except mathull.Error:
                print(comm.allreduce(1), end="")""", ranks=3), "333")

    def test_the_structs_are_those_of_the_headers(self):
        structs = {name: kind for name, kind in vars(mathull._c).items() if isinstance(kind, type)
                   and issubclass(kind, ctypes.Structure) and name != "Sized"}
        checks = [
            f"#include <mathull/{header.name}>" for header in (ROOT / "include/mathull").iterdir()]
        for name, kind in structs.items():
            in_c = "mathull_" + name.replace("Options", "_options").lower()
            checks.append(f'_Static_assert(sizeof({in_c}) == {ctypes.sizeof(kind)}, "");')
            checks += [
                f"_Static_assert(offsetof({in_c}, {member}) == {getattr(kind, member).offset} && "
                f'sizeof(({in_c}){{0}}.{member}) == {getattr(kind, member).size}, "");'
                for member, _ in kind._fields_]
        done = subprocess.run(
            ["cc", "-fsyntax-only", "-DMATHULL_NO_MPI", "-I", ROOT / "include", "-xc", "-"],
            input="\n".join(checks), capture_output=True, text=True)
        self.assertEqual((done.returncode, len(structs)), (0, 19), done.stderr)


if __name__ == "__main__":
    unittest.main()
