"""Where the library leaves its results: columns that become a data frame, and arrays."""
from __future__ import annotations

import ctypes
import importlib.util
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _c
from ._call import Call
from ._errors import Error
from ._options import Path, text

if TYPE_CHECKING:
    import pandas

NUMBER_TYPES = {_c.CELL_INTEGER: "int64", _c.CELL_UNSIGNED: "uint64", _c.CELL_REAL: "float64"}


class NumberColumn:
    def __init__(self, dtype: str) -> None:
        self.dtype = np.dtype(dtype)
        self.data = bytearray()
        self.empty = bytearray()  # up to the last batch that had an empty cell

    def add(self, batch: _c.Column, rows: int) -> None:
        if batch.empty and self.dtype.kind != "f":
            self.fill_empty()
            self.empty += ctypes.string_at(batch.empty, rows)
        self.data += ctypes.string_at(batch.data, rows * self.dtype.itemsize)

    def fill_empty(self) -> None:
        self.empty += bytes(len(self.data) // self.dtype.itemsize - len(self.empty))

    def array(self) -> Any:
        import pandas
        numbers = np.frombuffer(self.data, self.dtype)
        if not self.empty:
            return numbers
        self.fill_empty()
        return pandas.arrays.IntegerArray(numbers, np.frombuffer(self.empty, bool))


class BytesColumn:
    def __init__(self, is_text: bool) -> None:
        self.is_text = is_text
        self.cells: list[str | bytes | None] = []

    def add(self, batch: _c.Column, rows: int) -> None:
        offsets = batch.offsets[:rows + 1]
        data = ctypes.string_at(batch.data, offsets[-1])
        whole: Any = data.decode("ascii") if self.is_text else data
        self.cells += [whole[start:end] or None for start, end in zip(offsets, offsets[1:])]

    def array(self) -> Any:
        return np.array(self.cells, dtype=object)


class Table:
    """The rows go to `path`, or else into columns."""

    def __init__(self, call: Call, path: Path | None = None, with_shapes: bool = False) -> None:
        self.with_shapes = with_shapes and path is None
        if self.with_shapes and not importlib.util.find_spec("geopandas"):
            raise Error("shapes need geopandas; install it, or write them with output='F.gpkg'")
        self.columns: dict[str, NumberColumn | BytesColumn] = {}
        self.crs: str | None = None
        self.output = _c.Output(path=text(path), with_shapes=self.with_shapes, gathers=call.gathers,
                                on_columns=_c.OnColumns(call.guarded(self.begin)))
        if path is None:
            self.output.on_batch = _c.OnBatch(call.guarded(self.add))

    def begin(self, columns: Any, count: int) -> None:
        for column in columns[:count]:
            self.columns[column.name.decode()] = (
                NumberColumn(NUMBER_TYPES[column.type]) if column.type in NUMBER_TYPES
                else BytesColumn(column.type == _c.CELL_TEXT))
            self.crs = column.crs.decode() if column.crs else None

    def add(self, batches: Any, count: int, rows: int) -> None:
        for column, batch in zip(self.columns.values(), batches[:count]):
            column.add(batch, rows)

    def frame(self) -> pandas.DataFrame:
        import pandas
        arrays = {name: column.array() for name, column in self.columns.items()}
        # The callbacks hold this object in a circle, which would keep the rows until a collection.
        self.columns = {}
        if not self.with_shapes:
            return pandas.DataFrame(arrays, copy=False)
        import geopandas
        shapes = geopandas.GeoSeries.from_wkb(arrays.pop("geometry"), crs=self.crs)
        return geopandas.GeoDataFrame(pandas.DataFrame(arrays, copy=False), geometry=shapes)


class Block(np.ndarray):  # type: ignore[type-arg]
    """A rank's part of a raster. `origin` is the (row, col) of its first pixel in the whole."""

    __module__ = "mathull"
    origin: tuple[int, int] | None = None


class Raster:
    def __init__(self, call: Call, dtype: str) -> None:
        """`dtype` is for a rank that gets no pixels."""
        self.is_block = call.comm is not None
        self.pixels: NDArray[Any] = np.zeros((0, 0), dtype)
        self.origin = (0, 0)
        self.request = _c.Raster(allocate=_c.Allocate(call.guarded(self.allocate)))

    def allocate(self, blocks: Any) -> int:
        block = blocks[0]
        self.pixels = np.zeros((block.height, block.width), _c.SAMPLE_TYPES[block.type])
        self.origin = (block.row, block.col)
        return self.pixels.ctypes.data

    def take(self, is_bool: bool = False) -> NDArray[Any]:
        pixels = self.pixels.view(bool) if is_bool else self.pixels
        del self.pixels
        if not self.is_block:
            return pixels
        block = pixels.view(Block)
        block.origin = self.origin
        return block
