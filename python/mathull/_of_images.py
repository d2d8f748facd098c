"""The commands that read an image."""
from __future__ import annotations

import ctypes
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _c
from ._call import Call
from ._errors import UsageError
from ._images import Array, Image, Source, add_image, add_image_beside
from ._options import ImageOptions, Path, choice, listed, neighbours, number, text, whole
from ._results import Raster, Table

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

Grouping = Literal["patch", "mask", "value", "all"]
Method = Literal["merge", "miller-stout"]
MOST_PIXELS = 2**63 - 1


def figures_options(by: Grouping | None, connectivity: int, min_pixels: int, method: Method,
                    **members: Any) -> _c.FiguresOptions:
    return _c.FiguresOptions(
        by=0 if by is None else 1 + choice("by", by, "patch mask value all"),
        connectivity=neighbours(connectivity),
        min_pixels=whole("min_pixels", min_pixels, 0, MOST_PIXELS),
        method=choice("method", method, "merge miller-stout"), **members)


def name_true_pixels(image: Image, by: Grouping | None, options: ImageOptions) -> Grouping | None:
    """The same figures as by default, but the library need not doubt that bools are classes."""
    if getattr(image, "dtype", None) != bool or any(
            options.get(name) is not None for name in ("select", "bits")):
        return by
    options["select"] = 1
    return by or "patch"


def add_values(call: Call, key: str, image: Image, main: Source) -> tuple[str, Source]:
    name, _, band = key.partition(":")
    if band and not band.isdecimal():
        raise UsageError(f"values are named NAME or NAME:BAND, not {key!r}")
    return name, add_image_beside(call, image, main, int(band) if band else None)


def figures(image: Image, *, by: Grouping | None = None, connectivity: int = 4,
            columns: Sequence[str] | None = None, min_pixels: int = 0,
            geometry: Literal["outline", "hull", "rectangle", "circle", "none"] | None = None,
            values: Mapping[str, Image] | None = None, edge_depth: float | str | None = None,
            pixels_as: Literal["squares", "points"] = "squares", norm: float = 2,
            method: Method = "merge", output: Path | None = None, labels: Path | None = None,
            paint: Mapping[str, Path] | None = None, hull_mask: Path | None = None,
            picture: Path | None = None, **options: Unpack[ImageOptions]) -> pandas.DataFrame:
    """One row for every figure, in reading order of the figures' first pixels.

    image: a path, paths that form a mosaic, a 2-D array, a rasterio data set or a DataArray.
    by: a figure is connected pixels of one value ("patch"), connected selected pixels ("mask"), all
        pixels of one value, or all selected ones. By default "mask" with `select` or `bits`, else
        "patch".
    connectivity: 4, or 8 to join pixels that share only a corner.
    columns: exactly these, in this order. `mathull --help` lists them.
    min_pixels: leaves out smaller figures. The others keep their ids.
    geometry: makes the result a GeoDataFrame with this shape of each figure.
    values: other images on the same grid, as in {"ndvi": array, "red:3": path}. Each adds the
        columns NAME_count, NAME_sum, NAME_mean, NAME_sd, NAME_min and NAME_max.
    edge_depth: of the core columns: pixels, or metres as in "100m".
    pixels_as: whether hulls, rectangles and circles enclose whole pixels or their centres.
    norm: the diameter's metric, from 1 to math.inf.
    output: a .csv, .parquet, .gpkg or .geojson that takes the rows. The result then has none.
    labels, paint, hull_mask, picture: rasters to write, with `paint` as in {"solidity": "s.tif"}.

    See `ImageOptions` for `select`, `transform`, `crs` and the other keywords.
    """
    call = Call(options, ImageOptions)
    by = name_true_pixels(image, by, options)
    paints = [_c.Paint(text(column), text(path)) for column, path in (paint or {}).items()]
    request = figures_options(
        by, connectivity, min_pixels, method, columns=listed(columns),
        geometry=choice("geometry", geometry, "outline hull rectangle circle none"),
        edge_depth=text(edge_depth), norm=number("norm", norm, 1),
        pixels_as_points=choice("pixels_as", pixels_as, "squares points"),
        labels_path=text(labels), hull_mask_path=text(hull_mask), picture_path=text(picture),
        paints=(_c.Paint * len(paints))(*paints), paint_count=len(paints))
    table = Table(call, output, geometry not in (None, "none"))
    source = add_image(call, image, options)
    others = [add_values(call, key, other, source) for key, other in (values or {}).items()]

    def command(context: ctypes.c_void_p) -> Any:
        request.value_count = len(others)
        request.values = (_c.Values * len(others))(
            *(_c.Values(text(name), other.handle, other.band) for name, other in others))
        return _c.library.mathull_figures(context, source.handle, source.selection(options),
                                          request, table.output, None)
    call.run(command)
    return table.frame()


def label(image: Image, *, by: Grouping | None = None, connectivity: int = 4, min_pixels: int = 0,
          method: Method = "merge", **options: Unpack[ImageOptions]) -> NDArray[Any]:
    """The id that `figures` gives each pixel's figure, or 0, as scikit-image numbers them.

    The array is of int32, or of int64 if there are more figures than that holds. With `comm`, each
    rank gets its own `Block` of it. The arguments are those of `figures`.
    """
    call = Call(options, ImageOptions)
    by = name_true_pixels(image, by, options)
    ids = Raster(call, "int32")
    request = figures_options(by, connectivity, min_pixels, method, columns=b"id",
                              labels=ctypes.pointer(ids.request))
    no_table = _c.Output(on_batch=_c.OnBatch(lambda *_: None))
    source = add_image(call, image, options)
    call.run(lambda context: _c.library.mathull_figures(
        context, source.handle, source.selection(options), request, no_table, None))
    return ids.take()


def metrics(image: Image, *, level: Literal["class", "landscape"] = "class",
            cells: int | str | None = None, zones: Image | None = None, connectivity: int = 8,
            columns: Sequence[str] | None = None, edge_depth: float | str | None = None,
            geometry: Literal["outline", "none"] | None = None, output: Path | None = None,
            **options: Unpack[ImageOptions]) -> pandas.DataFrame:
    """FRAGSTATS' measures of fragmentation, under its names and in its units.

    Every valid value is a class, zero too. `select` or `bits` make two classes, 1 and 0.

    level: a row for each class of a landscape, or one for all.
    cells: each square of so many pixels, or metres as in "5000m", is a landscape of its own.
    zones: so is each value but zero of this image, which lies on the same grid.
    geometry: with `cells`, "outline" makes the result a GeoDataFrame of their squares.
    output: as for `figures`, and with `cells` also a .tif.

    The other arguments are those of `figures`.
    """
    call = Call(options, ImageOptions)
    request = _c.MetricsOptions(level=choice("level", level, "class landscape"), cells=text(cells),
                                connectivity=neighbours(connectivity), columns=listed(columns),
                                edge_depth=text(edge_depth))
    table = Table(call, output, bool(choice("geometry", geometry, "none outline")))
    if table.with_shapes and cells is None:
        raise UsageError("only cells have a geometry")
    source = add_image(call, image, options)
    other = None if zones is None else add_image_beside(call, zones, source)

    def command(context: ctypes.c_void_p) -> Any:
        request.zones = other.handle if other else None
        return _c.library.mathull_metrics(context, source.handle, source.selection(options),
                                          request, table.output, None)
    call.run(command)
    return table.frame()


def sieve(image: Image, min_pixels: int, *, connectivity: int = 4, output: Path | None = None,
          **options: Unpack[ImageOptions]) -> NDArray[Any]:
    """The image with its patches of under `min_pixels` absorbed, by the rule of GDAL's sieve.

    Zero is a value like any other, and missing pixels stay as they are. The result has the image's
    type, and the mask of a masked array. With `comm`, each rank gets its own `Block` of it.

    output: a .tif that takes the pixels. The result then has none.
    """
    call = Call(options, ImageOptions)
    result = Raster(call, "uint8")
    request = _c.SieveOptions(min_pixels=whole("min_pixels", min_pixels, 1, MOST_PIXELS),
                              connectivity=neighbours(connectivity), path=text(output),
                              raster=ctypes.pointer(result.request) if output is None else None)
    source = add_image(call, image, options)
    given = source.pixels.array if isinstance(source, Array) and output is None else None
    call.run(lambda context: _c.library.mathull_sieve(
        context, source.handle, source.selection(options), request, None))
    pixels = result.take(is_bool=given is not None and given.dtype == bool)
    if isinstance(given, np.ma.MaskedArray):
        return np.ma.MaskedArray(pixels, given.mask.copy(),  # type: ignore[no-untyped-call]
                                 fill_value=given.fill_value)
    return pixels


def mat(image: Image, *, method: Literal["sweep", "doubling", "two-pass"] = "sweep",
        geometry: Literal["outline", "none"] | None = None, output: Path | None = None,
        sides: Path | None = None, picture: Path | None = None,
        **options: Unpack[ImageOptions]) -> pandas.DataFrame:
    """The medial axis transform: col, row and side of every square of selected pixels that no
    larger one contains, in reading order of the top-left corners. `union` undoes it.

    geometry: "outline" makes the result a GeoDataFrame of the squares.
    sides: a .tif to write, with the side of the largest square that starts at each pixel.

    The other arguments are those of `figures`.
    """
    call = Call(options, ImageOptions)
    request = _c.MatOptions(method=choice("method", method, "sweep doubling two-pass"),
                            sides_path=text(sides), picture_path=text(picture))
    table = Table(call, output, bool(choice("geometry", geometry, "none outline")))
    source = add_image(call, image, options)
    call.run(lambda context: _c.library.mathull_mat(
        context, source.handle, source.selection(options), request, table.output, None))
    return table.frame()
