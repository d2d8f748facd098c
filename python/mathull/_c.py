"""The C library, and the structs of include/mathull. A test compares them with the headers."""
from __future__ import annotations

import ctypes
import os
from ctypes import (CFUNCTYPE, POINTER, c_bool, c_char_p, c_double, c_int, c_int32, c_int64,
                    c_size_t, c_void_p)
from typing import Any

OK, FAILED, MISUSED, CANCELLED = range(4)
CELL_INTEGER, CELL_UNSIGNED, CELL_REAL, CELL_TEXT, CELL_WKB = range(1, 6)
THREADS_AUTO = GRID_SQUARE = -1
SAMPLE_TYPES = ["uint8", "int8", "uint16", "int16", "uint32", "int32", "uint64", "int64",
                "float32", "float64"]


def members(**types: Any) -> list[tuple[str, Any]]:
    return list(types.items())


class Sized(ctypes.Structure):
    _fields_ = members(size=c_size_t)

    def __init__(self, owner: object = None, **values: Any) -> None:
        """`owner` keeps alive what the members give the addresses of."""
        super().__init__(size=ctypes.sizeof(self), **values)
        self.owner = owner


OnNotice = CFUNCTYPE(None, c_void_p, c_char_p)
OnProgress = CFUNCTYPE(None, c_void_p, c_char_p, c_double)


class ContextOptions(Sized):
    _fields_ = members(
        network=c_int, dedicated_levels=c_bool, grid_rows=c_int, grid_cols=c_int, vector=c_int,
        on_notice=OnNotice, on_progress=OnProgress, user=c_void_p, traffic_path=c_char_p,
        report_path=c_char_p, trace_path=c_char_p, probe_path=c_char_p, memory_bytes=c_int64,
        scratch_folder=c_char_p, threads=c_int)


class Block(Sized):
    _fields_ = members(
        samples=c_void_p, row_bytes=c_size_t, type=c_int, col=c_int32, row=c_int32, width=c_int32,
        height=c_int32, nodata=c_char_p, mask=c_void_p, mask_row_bytes=c_size_t,
        transform=POINTER(c_double), crs=c_char_p)


class Window(ctypes.Structure):
    _fields_ = members(col=c_int32, row=c_int32, width=c_int32, height=c_int32)


class Bbox(ctypes.Structure):
    _fields_ = members(xmin=c_double, ymin=c_double, xmax=c_double, ymax=c_double)


class ImageOptions(Sized):
    _fields_ = members(page=c_int, nodata=c_char_p, crs=c_char_p, window=POINTER(Window),
                       bbox=POINTER(Bbox))


class Selection(Sized):
    _fields_ = members(values=c_char_p, bits=c_char_p, band=c_int, keep_nodata=c_bool)


class Column(ctypes.Structure):
    _fields_ = members(name=c_char_p, type=c_int, data=c_void_p, offsets=POINTER(c_int64),
                       empty=c_void_p, crs=c_char_p)


OnBatch = CFUNCTYPE(None, c_void_p, POINTER(Column), c_size_t, c_size_t)
OnColumns = CFUNCTYPE(None, c_void_p, POINTER(Column), c_size_t)
Allocate = CFUNCTYPE(c_void_p, c_void_p, POINTER(Block))


class Output(Sized):
    _fields_ = members(path=c_char_p, on_row=c_void_p, user=c_void_p, on_batch=OnBatch,
                       on_columns=OnColumns, with_shapes=c_bool, gathers=c_bool)


class Raster(Sized):
    _fields_ = members(allocate=Allocate, user=c_void_p)


class Paint(ctypes.Structure):
    _fields_ = members(column=c_char_p, path=c_char_p)


class Values(ctypes.Structure):
    _fields_ = members(name=c_char_p, image=c_void_p, band=c_int)


class FiguresOptions(Sized):
    _fields_ = members(
        by=c_int, connectivity=c_int, pixels_as_points=c_bool, norm=c_double, min_pixels=c_int64,
        columns=c_char_p, geometry=c_int, labels_path=c_char_p, hull_mask_path=c_char_p,
        picture_path=c_char_p, paints=POINTER(Paint), paint_count=c_size_t, edge_depth=c_char_p,
        values=POINTER(Values), value_count=c_size_t, method=c_int, labels=POINTER(Raster))


class MetricsOptions(Sized):
    _fields_ = members(level=c_int, connectivity=c_int, columns=c_char_p, edge_depth=c_char_p,
                       cells=c_char_p, zones=c_void_p)


class SieveOptions(Sized):
    _fields_ = members(min_pixels=c_int64, connectivity=c_int, path=c_char_p,
                       raster=POINTER(Raster))


class MatOptions(Sized):
    _fields_ = members(method=c_int, sides_path=c_char_p, picture_path=c_char_p)


class Points(Sized):
    _fields_ = members(path=c_char_p, coordinates=c_void_p, count=c_size_t, decimals=c_int,
                       fields=c_char_p)


class HullOptions(Sized):
    _fields_ = members(method=c_int, angle_step=c_double, form=c_int, norm=c_double,
                       picture_path=c_char_p, measure_by=c_int)


class Rectangles(Sized):
    _fields_ = members(items=c_void_p, count=c_size_t, decimals=c_int)


class UnionOptions(Sized):
    _fields_ = members(method=c_int, contour=POINTER(Output), like=c_void_p, mask_path=c_char_p,
                       fields=c_char_p)


def command(*parameters: Any) -> list[Any]:
    """Takes the context first and a summary last, and returns a code."""
    return [c_int, c_void_p, *parameters, c_void_p]


def of_image(options: type[Sized]) -> list[Any]:
    return command(c_void_p, POINTER(Selection), POINTER(options), POINTER(Output))


# The result, then the parameters.
FUNCTIONS: dict[str, list[Any]] = {
    "version": [c_char_p],
    "mpi_name": [c_char_p],
    "context_create_local": [c_void_p, POINTER(ContextOptions)],
    "context_create_fortran": [c_void_p, c_int, POINTER(ContextOptions)],
    "context_destroy": [None, POINTER(c_void_p)],
    "message": [c_char_p, c_void_p],
    "cancel": [None, c_void_p],
    "image_open_with": [c_int, c_void_p, POINTER(c_char_p), c_size_t, POINTER(ImageOptions),
                        POINTER(c_void_p)],
    "image_from_blocks": [c_int, c_void_p, POINTER(Block), POINTER(c_void_p)],
    "image_close": [None, POINTER(c_void_p)],
    "figures": of_image(FiguresOptions),
    "metrics": of_image(MetricsOptions),
    "mat": of_image(MatOptions),
    "hull_of_pixels": of_image(HullOptions),
    "sieve": command(c_void_p, POINTER(Selection), POINTER(SieveOptions)),
    "hull_of_points": command(POINTER(Points), POINTER(HullOptions), POINTER(Output)),
    "union_csv": command(c_char_p, POINTER(UnionOptions), POINTER(Output)),
    "union": command(POINTER(Rectangles), POINTER(UnionOptions), POINTER(Output)),
}


def load() -> ctypes.CDLL:
    """Every installation has the library, or a link to it, beside this file."""
    beside = os.path.join(os.path.dirname(__file__), "libmathull.so.1")
    try:
        loaded = ctypes.CDLL(os.environ.get("MATHULL_LIBRARY") or beside)
        for name, (result, *parameters) in FUNCTIONS.items():
            function = getattr(loaded, f"mathull_{name}")
            function.restype, function.argtypes = result, parameters
    except (OSError, AttributeError) as problem:
        raise ImportError(f"{problem}; install mathull with pip or cmake --install, or set "
                          "MATHULL_LIBRARY to the libmathull.so of a build") from None
    return loaded


library = load()
