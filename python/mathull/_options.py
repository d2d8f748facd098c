"""The keywords that the functions share, and Python's values as the library takes them."""
from __future__ import annotations

import numbers
import os
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, TypedDict, Union

import numpy as np

from . import _c
from ._errors import UsageError

Path = Union[str, "os.PathLike[str]"]
Numbers = Union[str, float, Iterable[Union[str, float]]]


class Options(TypedDict, total=False):
    """Keywords of every function. None stands for the default.

    threads: by default the CPUs, or fewer for a small input; 1 with any option about the ranks.
    comm: an mpi4py communicator. All its ranks make the same call.
    gather: with `comm`, False leaves each rank the rows that it computed. By default one rank gets
        all rows, and the others only the columns.
    memory: what the library may keep of figures, rows and outlines, as bytes or "200M". The rest
        waits in `scratch`, a folder. Arrays and tables that you get are not counted.
    progress: True, False, or a function of a phase's name and the fraction done. By default a long
        call shows it in a terminal or a notebook.
    topology, levels, grid, traffic, report, trace, predict, vector: as on the command line.
    """

    threads: int | None
    comm: Any
    gather: bool
    memory: int | str | None
    scratch: Path | None
    progress: bool | Callable[[str, float], object] | None
    topology: Literal["hypercube", "mesh", "pyramid"] | None
    levels: Literal["folded", "dedicated"] | None
    grid: str | tuple[int, int] | None
    traffic: Path | None
    report: Path | None
    trace: Path | None
    predict: Path | None
    vector: Literal["best", "portable", "avx2", "avx512"] | None


class ImageOptions(Options, total=False):
    """Keywords of every function that reads an image, beside those of `Options`.

    select: values, as in 80, [41, 42] or "20..30,0.5..". By default all but zero.
    bits: selects the pixels that have any of these bits set.
    band, page: from 1.
    nodata: replaces the image's own value; "none" drops it.
    keep_nodata: missing and masked pixels may be selected too.
    crs: replaces the image's own: anything that PROJ reads, or an object with `to_wkt`.
    transform: puts an array on the map: an Affine, or six numbers in GDAL's order.
    window: (col, row, width, height) to cut the image to.
    bbox: (xmin, ymin, xmax, ymax) on the map, likewise.
    origin: with `comm`, the (row, col) at which this rank's array lies in the image. By default the
        arrays lie below each other, in the order of the ranks.
    """

    select: Numbers | None
    bits: Numbers | None
    band: int | None
    page: int | None
    nodata: float | str | None
    keep_nodata: bool
    crs: Any
    transform: Any
    window: Sequence[int] | str | None
    bbox: Sequence[float] | str | None
    origin: tuple[int, int] | None


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def is_real(value: object) -> bool:
    return isinstance(value, numbers.Real)


def text(value: Any) -> bytes | None:
    """A path, a word or a number."""
    if value is None:
        return None
    if isinstance(value, (numbers.Integral, np.bool_)):
        value = str(int(value))
    elif isinstance(value, numbers.Real):
        value = repr(float(value)).removesuffix(".0")
    if not is_path(value) or b"\0" in os.fsencode(value):
        raise UsageError(f"{value!r:.100} is no name, path or number")
    return os.fsencode(value)


def listed(value: Any) -> bytes | None:
    """One such, or several."""
    if isinstance(value, range) and value.step == 1 and value:
        return b"%d..%d" % (value[0], value[-1])
    if isinstance(value, np.ndarray):
        value = value.ravel()
    if is_path(value) or not isinstance(value, Iterable):
        return text(value)
    return b",".join(listed(item) or b"" for item in value)


def choice(name: str, value: object, words: str) -> int:
    """The place of a word among the choices, of which the first is the default."""
    choices = words.split()
    if value is not None and value not in choices:
        raise UsageError(f"{name} is one of {', '.join(choices)}, not {value!r}")
    return 0 if value is None else choices.index(str(value))


def whole(name: str, value: Any, least: int, most: int = 2**31 - 1) -> int:
    """0, the library's default, for None. By itself ctypes would wrap a large number round."""
    if value is None:
        return 0
    if not (is_real(value) and least <= value <= most and value == int(value)):
        raise UsageError(f"{name} is a whole number from {least} to {most}, not {value!r}")
    return int(value)


def number(name: str, value: Any, least: float) -> float:
    if value is not None and not (is_real(value) and value >= least):
        raise UsageError(f"{name} is a number of at least {least}, not {value!r}")
    return float(value or 0)


def several(name: str, value: Any, count: int) -> list[float]:
    try:
        items = [float(item) for item in (value.split(",") if isinstance(value, str) else value)]
    except (TypeError, ValueError):
        items = []
    if len(items) != count or not np.isfinite(items).all():
        raise UsageError(f"{name} is {count} numbers, not {value!r}")
    return items


def neighbours(connectivity: object) -> int:
    if connectivity not in (4, 8):
        raise UsageError("connectivity is 4 or 8, which scikit-image calls 1 and 2, "
                         f"not {connectivity!r}")
    return whole("connectivity", connectivity, 4)


def memory_bytes(size: int | str | None) -> int:
    match = re.fullmatch(r"(?i)(\d+\.?\d*)([kmgt]?)(?:i?b)?", str(size))
    count = float(match[1]) * 1024 ** " kmgt".index(match[2].lower() or " ") if match else 0
    if size is not None and not 2**20 <= count <= 2**60:
        raise UsageError(f"memory is a size of at least 1M, such as '200M' or '4G', not {size!r}")
    return int(count)


def grid_shape(grid: str | tuple[int, int] | None) -> list[int]:
    if grid is None or grid == "square":
        return [_c.GRID_SQUARE if grid else 0] * 2
    sides = several("grid", grid.lower().split("x") if isinstance(grid, str) else grid, 2)
    return [whole("a side of the grid", side, 1) for side in sides]


def context_options(options: Options) -> _c.ContextOptions:
    dedicated = choice("levels", options.get("levels"), "folded dedicated")
    topology = options.get("topology") or ("pyramid" if dedicated else None)
    rows, cols = grid_shape(options.get("grid"))
    # Whoever names a topology or asks for its costs must know the number of ranks.
    names_ranks = any(options.get(name) is not None for name in
                      "comm topology levels grid traffic report trace predict".split())
    return _c.ContextOptions(
        network=choice("topology", topology, "hypercube mesh pyramid"), dedicated_levels=dedicated,
        grid_rows=rows, grid_cols=cols,
        vector=choice("vector", options.get("vector"), "best portable avx2 avx512"),
        traffic_path=text(options.get("traffic")), report_path=text(options.get("report")),
        trace_path=text(options.get("trace")), probe_path=text(options.get("predict")),
        memory_bytes=memory_bytes(options.get("memory")),
        scratch_folder=text(options.get("scratch")),
        threads=whole("threads", options.get("threads"), 1)
        or (1 if names_ranks else _c.THREADS_AUTO))
