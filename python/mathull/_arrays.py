"""Pixels in memory and their place on the map: from NumPy, rasterio and xarray."""
from __future__ import annotations

import dataclasses
import math
import os
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import Error, Notice, UsageError
from ._options import several

Transform = list[float]  # in GDAL's order
masked: Any = np.ma  # which has no types

X_NAMES = ("x", "lon", "longitude")
Y_NAMES = ("y", "lat", "latitude")


@dataclasses.dataclass
class Pixels:
    array: NDArray[Any]  # 2-D, and maybe masked
    transform: Transform | None = None
    crs: Any = None
    nodata: Any = None

    def cut(self, window: list[int]) -> None:
        col, row, width, height = window
        self.array = self.array[row:row + height, col:col + width]
        if not self.array.size:
            raise Error("the window or box lies outside the array")
        if t := self.transform:
            self.transform = [t[0] + col * t[1] + row * t[2], t[1], t[2],
                              t[3] + col * t[4] + row * t[5], t[4], t[5]]

    def window_of(self, bbox: list[float]) -> list[int]:
        """The pixels that the box overlaps by more than a thousandth, as in a file."""
        t = self.transform
        if not t or t[1] * t[5] == t[2] * t[4]:
            raise UsageError("bbox needs an array with a transform")
        if bbox[0] >= bbox[2] or bbox[1] >= bbox[3]:
            raise UsageError("bbox is (xmin, ymin, xmax, ymax), each least below its greatest")
        corners = [(x - t[0], y - t[3]) for x in bbox[0::2] for y in bbox[1::2]]
        places = np.linalg.solve([t[1:3], t[4:6]], np.transpose(corners))
        col, row = (max(math.floor(least + 0.001), 0) for least in places.min(axis=1))
        right, bottom = (math.ceil(most - 0.001) for most in places.max(axis=1))
        return [col, row, max(right - col, 0), max(bottom - row, 0)]


def as_transform(given: Any) -> Transform:
    t = several("transform", given.to_gdal() if hasattr(given, "to_gdal") else given, 6)
    if t[1] == t[3] == 0 and not hasattr(given, "to_gdal"):
        raise UsageError(f"the transform {given} seems to be in Affine's order; give an Affine, "
                         "or GDAL's (left, width, 0, top, 0, -height)")
    return t


def of_numpy(given: Any) -> Pixels:
    array = np.asanyarray(given)
    if array.ndim == 3 and len(array) == 1:
        array = array[0]
    if array.dtype.kind not in "buif" or array.itemsize > 8:
        raise UsageError("an image is a path, paths, a data set, or an array of bools, integers or "
                         f"floats, not {type(given).__name__} of {array.dtype}")
    if array.ndim != 2:
        raise UsageError(f"an image has two dimensions, but this array's shape is {array.shape}")
    return Pixels(array)


def is_rasterio(given: object) -> bool:
    return hasattr(given, "mask_flag_enums")


def is_plain_tiff(dataset: Any) -> bool:
    """Whether the library would see in the file what the open data set shows."""
    return (type(dataset).__name__ == "DatasetReader" and dataset.driver == "GTiff"
            and not dataset.options and os.path.isfile(dataset.name))


def of_rasterio(dataset: Any, band: int) -> Pixels:
    """The array only stands in, until `read_rasterio` knows which part is wanted."""
    if band > dataset.count:
        raise Error(f"{dataset.name}: there is no band {band}, only {dataset.count}")
    pixels = Pixels(np.broadcast_to(0, dataset.shape), nodata=dataset.nodatavals[band - 1])
    if not dataset.transform.is_identity:
        pixels.transform, pixels.crs = as_transform(dataset.transform), dataset.crs or None
    return pixels


def read_rasterio(dataset: Any, band: int, window: list[int], comm: Any) -> NDArray[Any]:
    """Each rank reads a share of the rows."""
    col, row, width, height = window
    rank, ranks = (0, 1) if comm is None else (comm.rank, comm.size)
    rows = (row + height * rank // ranks, row + height * (rank + 1) // ranks)
    has_mask = any(flag.name in ("per_dataset", "alpha")
                   for flag in dataset.mask_flag_enums[band - 1])
    try:
        return of_numpy(dataset.read(band, window=(rows, (col, col + width)),
                                     masked=has_mask)).array
    except OSError as problem:
        raise Error(f"{dataset.name}: {problem}") from problem


def is_xarray(given: object) -> bool:
    return hasattr(given, "dims") and hasattr(given, "coords") and hasattr(given, "ndim")


def axis_of(coordinate: Any, stored_step: float | None) -> tuple[float, float] | None:
    """The first edge and the step, from the pixels' centres."""
    centres = np.asarray(coordinate, dtype=float)
    step = (centres[-1] - centres[0]) / (len(centres) - 1) if len(centres) > 1 else stored_step
    if step and np.ptp(centres - step * np.arange(len(centres))) <= abs(step) / 20:
        return centres[0] - step / 2, step
    warnings.warn(f"the coordinate {coordinate.name} has no even step, so the array is on no map",
                  Notice)
    return None


def transform_of_xarray(array: Any, stored: Transform | None) -> Transform | None:
    """The coordinates come first, since a stored transform is stale after slicing."""
    y, x = array.dims
    if x not in array.coords or y not in array.coords or not array.size:
        return stored
    across, down = (axis_of(array[name], stored[at] if stored else None)
                    for name, at in ((x, 1), (y, 5)))
    return [*across, 0, down[0], 0, down[1]] if across and down else None


def of_xarray(array: Any, band: int) -> Pixels:
    """Reads what rioxarray and the CF conventions write. `band` is 0 if none was named."""
    plane = [dim for names in (Y_NAMES, X_NAMES) for dim in array.dims if str(dim).lower() in names]
    if len(plane) == 2:
        array = array.transpose(..., *plane)
    bands = len(array) if array.ndim == 3 else 1
    if band > bands:
        raise Error(f"the array has no band {band}, only {bands}")
    if array.ndim == 3 and (band or bands == 1):
        array = array[max(band, 1) - 1]
    if array.ndim != 2:
        raise UsageError(f"choose one plane of {dict(array.sizes)}, with band= or isel")
    pixels = of_numpy(array.values)
    pixels.nodata = array.attrs.get("_FillValue", array.attrs.get("nodata"))
    name = array.attrs.get("grid_mapping") or array.encoding.get("grid_mapping") or "spatial_ref"
    mapping = array.coords[name].attrs if name in array.coords else {}
    crs = mapping.get("crs_wkt") or mapping.get("spatial_ref") or array.attrs.get("crs")
    if not crs and len(plane) == 2 and all(str(dim).lower()[0] == "l" for dim in plane):
        crs = "EPSG:4326"
    stored = mapping.get("GeoTransform")
    if crs or len(plane) == 2:
        pixels.transform = transform_of_xarray(
            array, several("GeoTransform", stored.split(), 6) if stored else None)
        pixels.crs = crs if pixels.transform else None
    return pixels
