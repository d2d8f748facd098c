"""Whatever the caller gives as an image, made ready for the library."""
from __future__ import annotations

import ctypes
from collections.abc import Sequence
from typing import Any, Protocol, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _c
from ._arrays import masked
from ._call import Call
from ._errors import UsageError
from ._options import ImageOptions, Path, is_path, listed, several, text, whole


class Dataset(Protocol):
    """As rasterio opens it."""

    @property
    def mask_flag_enums(self) -> Any: ...


Image = Union[Path, Sequence[Path], ArrayLike, Dataset]


def crs_text(crs: Any) -> bytes | None:
    return text(crs.to_wkt() if hasattr(crs, "to_wkt") else crs)


def nodata_text(nodata: Any) -> bytes | None:
    """The library would ignore a block's nodata value that is no number."""
    try:
        if nodata not in (None, "none"):
            float(nodata)
        return text(nodata)
    except (TypeError, ValueError):
        raise UsageError(f"nodata is a number or 'none', not {nodata!r}") from None


def window_numbers(window: Any) -> list[int]:
    numbers = several("window", window.flatten() if hasattr(window, "col_off") else window, 4)
    return [whole(f"the window's {name}", number, least) for name, number, least in
            zip(("col", "row", "width", "height"), numbers, (0, 0, 1, 1))]


def in_rows(array: NDArray[Any]) -> NDArray[Any]:
    """The array itself if its rows are packed and follow each other, else a copy like that."""
    dtype = (np.dtype("f4") if array.dtype.char == "e" else array.dtype).newbyteorder("=")
    step, across = array.strides
    fits = across == array.itemsize and step >= array.shape[1] * across and array.flags.aligned
    return array if fits and dtype == array.dtype else np.array(array, dtype, order="C")


class Source:
    """One image of a call. `handle` is the library's while that runs."""

    def __init__(self, options: ImageOptions) -> None:
        self.handle = ctypes.c_void_p()
        self.band = whole("band", options.get("band"), 1)

    def selection(self, options: ImageOptions) -> _c.Selection:
        return _c.Selection(values=listed(options.get("select")), bits=listed(options.get("bits")),
                            band=self.band, keep_nodata=bool(options.get("keep_nodata")))

    def open(self, context: ctypes.c_void_p) -> int:
        raise NotImplementedError

    def close(self) -> None:
        _c.library.mathull_image_close(self.handle)


class Files(Source):
    def __init__(self, paths: Sequence[Path], options: ImageOptions) -> None:
        super().__init__(options)
        for name in ("transform", "origin"):
            if options.get(name) is not None:
                raise UsageError(f"{name} is for arrays, but {paths[0]} is a file")
        self.paths = (ctypes.c_char_p * len(paths))(*map(text, paths))
        self.options = _c.ImageOptions(page=whole("page", options.get("page"), 1),
                                       nodata=nodata_text(options.get("nodata")),
                                       crs=crs_text(options.get("crs")))
        if options.get("window") is not None:
            self.options.window = ctypes.pointer(_c.Window(*window_numbers(options["window"])))
        if options.get("bbox") is not None:
            self.options.bbox = ctypes.pointer(_c.Bbox(*several("bbox", options["bbox"], 4)))

    def open(self, context: ctypes.c_void_p) -> int:
        return int(_c.library.mathull_image_open_with(context, self.paths, len(self.paths),
                                                      self.options, self.handle))


class Array(Source):
    """Pixels in memory. Beside a `main` image, they have its block and its window."""

    window: list[int] | None

    def __init__(self, call: Call, image: Any, options: ImageOptions,
                 main: Array | None = None) -> None:
        super().__init__(options)
        with call.together():
            origin = self.read(image, options, main, call.comm)
        heights = call.from_all(len(self.pixels.array))
        self.origin: list[int] = origin or [sum(heights[:call.rank]), 0]
        if _arrays.is_xarray(image) and options.get("transform") is None:
            # Its coordinates are those of its own block, so the first block's place the image.
            firsts = call.from_all(None if any(self.origin) else self.pixels.transform)
            self.pixels.transform = next(filter(None, firsts), None)
        with call.together():
            self.block = self.as_block()

    def read(self, image: Any, options: ImageOptions, main: Array | None,
             comm: Any) -> list[int] | None:
        """Returns the origin, unless the ranks' arrays lie below each other."""
        band = self.band
        if _arrays.is_rasterio(image):
            self.pixels, self.band = _arrays.of_rasterio(image, band or 1), 0
        elif _arrays.is_xarray(image):
            self.pixels, self.band = _arrays.of_xarray(image, band), 0
        else:
            self.pixels = _arrays.of_numpy(image)
        self.apply(options)
        if main and not (main.pixels.transform and self.pixels.transform):
            self.window = main.window
        if self.window:
            self.pixels.cut(self.window)
        if _arrays.is_rasterio(image):
            window = [*(self.window or [0, 0])[:2], *self.pixels.array.shape[::-1]]
            self.pixels.array = _arrays.read_rasterio(image, band or 1, window, comm)
            return None
        if self.window and comm is not None:
            raise UsageError("with comm, window and bbox are for files; slice the arrays")
        if options.get("origin") is not None:
            return [whole("origin", at, 0) for at in several("origin", options["origin"], 2)]
        return main.origin if main else None

    def apply(self, options: ImageOptions) -> None:
        pixels = self.pixels
        if whole("page", options.get("page"), 1) > 1:
            raise UsageError("page is for files")
        if options.get("transform") is not None:
            pixels.transform = _arrays.as_transform(options["transform"])
        if options.get("crs") is not None:
            pixels.crs = options["crs"]
        if options.get("nodata") is not None:
            pixels.nodata = options["nodata"]
        window, bbox = options.get("window"), options.get("bbox")
        if window is not None and bbox is not None:
            raise UsageError("give a window or a bbox, not both")
        self.window = (window_numbers(window) if window is not None else
                       pixels.window_of(several("bbox", bbox, 4)) if bbox is not None else None)

    def as_block(self) -> _c.Block:
        pixels = self.pixels
        samples = in_rows(masked.getdata(pixels.array))
        mask = in_rows(masked.getmask(pixels.array)) if masked.is_masked(pixels.array) else None
        (row, col), (height, width) = self.origin, samples.shape
        block = _c.Block(
            owner=(samples, mask), samples=samples.ctypes.data, row_bytes=samples.strides[0],
            type=_c.SAMPLE_TYPES.index(samples.dtype.name.replace("bool", "uint8")), col=col,
            row=row, width=whole("a width", width, 0), height=whole("a height", height, 0),
            nodata=nodata_text(pixels.nodata), crs=crs_text(pixels.crs))
        if pixels.transform:
            block.transform = (ctypes.c_double * 6)(*pixels.transform)
        if mask is not None:
            block.mask, block.mask_row_bytes = mask.ctypes.data, mask.strides[0]
        return block

    def open(self, context: ctypes.c_void_p) -> int:
        return int(_c.library.mathull_image_from_blocks(context, self.block, self.handle))


def paths_of(image: Any) -> list[Path]:
    """None of them for pixels in memory."""
    items = image if isinstance(image, (list, tuple)) else [image]
    paths = [item.name if _arrays.is_rasterio(item) and _arrays.is_plain_tiff(item) else item
             for item in items]
    if not paths:
        raise UsageError("the list of images is empty")
    return paths if all(map(is_path, paths)) else []


def add_image(call: Call, image: Image, options: ImageOptions) -> Source:
    paths = paths_of(image)
    source = Files(paths, options) if paths else Array(call, image, options)
    call.inputs.append(source)
    return source


def add_image_beside(call: Call, image: Image, main: Source, band: int | None = None) -> Source:
    """Another image on the grid of `main`, and so in the same block and window."""
    if not isinstance(main, Array):
        return add_image(call, image, {"band": band})
    if paths_of(image):
        on_map = main.pixels.transform is not None
        return add_image(call, image, {"band": band, "window": None if on_map else main.window})
    other = Array(call, image, {"band": band}, main)
    call.inputs.append(other)
    return other
