"""Points and rectangles from arrays and data frames, as the library's exact decimals."""
from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from ._arrays import masked
from ._call import Call
from ._errors import Error, UsageError
from ._options import listed

Fields = Union[str, Mapping[str, Union[str, int]], None]

POINT_NAMES = ["x y", "lon lat", "centroid_x centroid_y", "centroid_col centroid_row", "col row"]
RECTANGLE_NAMES = ["xmin ymin xmax ymax", "col row side", "x y side", "x y width height",
                   "col row width height", "minx miny maxx maxy"]
LARGEST = 10**18
MOST_DECIMALS = 36
EXACT = 2**50  # below it, a double's product with a power of ten rounds to the right integer


def fields_text(fields: Fields) -> bytes | None:
    return listed([f"{name}={column}" for name, column in fields.items()]
                  if isinstance(fields, Mapping) else fields)


def columns_of(frame: Any, choices: list[str], fields: Fields) -> tuple[list[str], NDArray[Any]]:
    """The first set of names that the frame has, and those columns."""
    pairs = (fields.items() if isinstance(fields, Mapping) else
             [pair.partition("=")[::2] for pair in fields.split(",")] if fields else [])
    places = {str(name).lower(): at for at, name in enumerate(frame.columns)}
    for name, column in pairs:
        at = int(column) - 1 if str(column).isdecimal() else places.get(str(column).lower(), -1)
        if not 0 <= at < len(frame.columns):
            raise UsageError(f"the table has no column {column!r}")
        places[name] = at
    for names in map(str.split, choices):
        if all(name in places for name in names) and all(name in names for name, _ in pairs):
            columns = [frame.iloc[:, places[name]] for name in names]
            if any(column.hasnans for column in columns):
                raise Error(f"the table has empty cells among {', '.join(names)}")
            return names, np.column_stack(
                [column.to_numpy(getattr(column.dtype, "numpy_dtype", None)) for column in columns])
    raise UsageError(f"the table needs the columns {' or '.join(map(repr, choices))}; "
                     "`fields` names others")


def least_decimals(numbers: NDArray[Any], largest: float) -> int:
    """With which every number reads back as it is: 0.1 has one."""
    if numbers.dtype.kind != "f":
        return 0
    for decimals in range(23):
        scale = 10.0**decimals
        if largest * scale < EXACT and all(
                ((np.rint(part.astype(float) * scale) / scale).astype(part.dtype) == part).all()
                for part in (numbers[:100], numbers)):
            return decimals
    return MOST_DECIMALS


def scaled(call: Call, numbers: NDArray[Any], terms: int = 1) -> tuple[NDArray[np.int64], int]:
    """Integers, and the decimals that they have on all ranks. Floats that are no short decimals are
    rounded, so that a sum of `terms` of them has 18 digits."""
    with call.together():
        if numbers.dtype.kind not in "uif":
            raise UsageError(f"coordinates are integers or floats, not {numbers.dtype}")
        own = max(abs(numbers.min(initial=0).item()), abs(numbers.max(initial=0).item()))
        if not own * terms < LARGEST:
            raise Error(f"coordinates must be finite and have at most 18 digits, but one is {own}")
    largest = max(call.from_all(own))
    room = 17 - math.floor(math.log10(largest * terms)) if largest else 0
    decimals = min(max(call.from_all(least_decimals(numbers, largest))), max(room, 0))
    if numbers.dtype.kind == "f" or decimals:
        wide = np.float64 if largest * 10**decimals < EXACT else np.longdouble
        numbers = np.rint(numbers.astype(wide) * wide(10)**decimals)
    return np.require(numbers, np.int64, ["C", "A"]), decimals


def table_of(call: Call, given: Any, choices: list[str],
             fields: Fields) -> tuple[list[str], NDArray[Any]]:
    """An array's columns have the first set of names."""
    with call.together():
        if hasattr(given, "iloc"):
            return columns_of(given, choices, fields)
        names, numbers = choices[0].split(), np.asarray(given)
        has_rows = not numbers.size or numbers.shape[1:] == (len(names),)
        if masked.is_masked(given) or fields or not has_rows:
            raise UsageError(f"an array has a row of {', '.join(names)} for each, with no mask and "
                             f"no `fields`; this one's shape is {numbers.shape}")
        return names, numbers.reshape(-1, len(names))


def points_of(call: Call, given: Any, fields: Fields) -> tuple[NDArray[np.int64], int]:
    return scaled(call, table_of(call, given, POINT_NAMES, fields)[1])


def rectangles_of(call: Call, given: Any, fields: Fields) -> tuple[NDArray[np.int64], int]:
    names, numbers = table_of(call, given, RECTANGLE_NAMES, fields)
    has_sizes = names[-1] in ("side", "height")
    numbers, decimals = scaled(call, numbers, terms=1 + has_sizes)
    if has_sizes:
        numbers = np.hstack([numbers[:, :2], numbers[:, :2] + numbers[:, 2:]])
    return np.ascontiguousarray(numbers), decimals
