"""The commands that also, or only, read coordinates."""
from __future__ import annotations

import ctypes
import os
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _arrays, _c
from ._call import Call
from ._coordinates import Fields, fields_text, points_of, rectangles_of
from ._errors import UsageError
from ._images import Image, add_image
from ._options import ImageOptions, Options, Path, choice, is_path, number, text
from ._results import Table

if TYPE_CHECKING:
    import pandas
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

HullMethod = Literal["merge", "convex-figure", "slope-search", "slope-banks", "quickgraham",
                     "corner-scan"]
HULL_METHODS = "merge convex-figure slope-search slope-banks quickgraham corner-scan"
FOR_IMAGES = ImageOptions.__annotations__.keys() - Options.__annotations__.keys()


def holds_points(given: Any, fields: Fields, selects: bool) -> bool:
    if fields is not None or hasattr(given, "iloc"):
        return True
    if is_path(given):
        return os.fsdecode(given).lower().endswith((".csv", ".tsv"))
    if selects or _arrays.is_rasterio(given) or _arrays.is_xarray(given):
        return False
    array = np.asarray(given)
    return array.dtype.kind in "uif" and (array.shape[1:] == (2,) or array.shape == (0,))


def hull(source: Image | pandas.DataFrame, *, measure: bool = False,
         geometry: Literal["corners", "hull", "rectangle", "circle", "none"] | None = None,
         method: HullMethod = "merge", angle_step: float | None = None, norm: float | None = None,
         measure_by: Literal["owner", "reduction"] | None = None, fields: Fields = None,
         output: Path | None = None, picture: Path | None = None,
         **options: Unpack[ImageOptions]) -> pandas.DataFrame:
    """The corners of the convex hull of one set: the rightmost first, then counter-clockwise.

    source: an image, whose selected pixels give number, col, row. Or points, which give number, x,
        y: a .csv, a data frame with the columns x and y, or an array of numbers with two columns.
        With `comm`, each rank gives its own points.
    measure: one row with the area, diameter, smallest rectangle and circle, not the corners.
        `norm`, `measure_by` and a geometry other than "corners" imply it.
    geometry: makes the result a GeoDataFrame with these shapes.
    method: all give the same answer. `angle_step`, in degrees, makes "slope-banks" approximate.
    fields: which columns are meant, by name or from 1, as in {"x": "Easting", "y": 2}.

    The other arguments are those of `figures`.
    """
    call = Call(options, ImageOptions)
    shape = choice("geometry", geometry, "none corners hull rectangle circle")
    is_measured = measure or norm is not None or measure_by is not None
    if is_measured and geometry == "corners":
        raise UsageError("a row of measures has the geometry hull, rectangle or circle")
    request = _c.HullOptions(
        method=choice("method", method, HULL_METHODS), form=max(shape - 1, is_measured),
        angle_step=number("angle_step", angle_step, 1e-12), norm=number("norm", norm, 1),
        picture_path=text(picture), measure_by=choice("measure_by", measure_by, "owner reduction"))
    table = Table(call, output, bool(shape))
    for_images = sorted(name for name in FOR_IMAGES if options.get(name) is not None)
    with call.together():
        has_points = holds_points(source, fields, bool(for_images))
    if not any(call.from_all(has_points)):
        image = add_image(call, source, options)
        call.run(lambda context: _c.library.mathull_hull_of_pixels(
            context, image.handle, image.selection(options), request, table.output, None))
        return table.frame()
    if for_images:
        raise UsageError(f"{for_images[0]} is for images, but these are points")
    if is_path(source):
        points = _c.Points(path=text(source), fields=fields_text(fields))
    else:
        numbers, decimals = points_of(call, source, fields)
        points = _c.Points(coordinates=numbers.ctypes.data, count=len(numbers), decimals=decimals,
                           owner=numbers)
    call.run(lambda context: _c.library.mathull_hull_of_points(context, points, request,
                                                               table.output, None))
    return table.frame()


def union(rectangles: Path | pandas.DataFrame | ArrayLike, *,
          geometry: Literal["outline", "none"] | None = None,
          method: Literal["sweep", "slabs"] = "sweep", fields: Fields = None,
          output: Path | None = None, contour: Path | None = None, mask: Path | None = None,
          like: Image | None = None, page: int | None = None, crs: Any = None,
          transform: Any = None, **options: Unpack[Options]) -> pandas.DataFrame:
    """One row with the count of some upright rectangles, and their union's area and perimeter.

    rectangles: a CSV file or a data frame with col, row, side, or x, y, width, height, or xmin,
        ymin, xmax, ymax; or an array of those last four. With `comm`, each rank gives its own.
    geometry: "outline" gives a GeoDataFrame of the union's polygons in place of that row.
    fields: which columns are meant, by name or from 1, as in {"x": "Easting", "y": 2, "side": 3}.
    contour: a .gpkg, .geojson, .parquet or .csv that takes the polygons.
    like: the coordinates are columns and rows of this image, and polygons go on its map. `page`,
        `crs` and `transform` apply to it.
    mask: a .tif to write on that image's grid, which is 1 where a rectangle is.

    See `Options` for the other keywords.
    """
    call = Call(options, Options)
    request = _c.UnionOptions(method=choice("method", method, "sweep slabs"), mask_path=text(mask))
    with_shapes = bool(choice("geometry", geometry, "none outline"))
    if with_shapes and contour is not None:
        raise UsageError("the polygons go to `contour` or, with a geometry, to the result")
    table, polygons = Table(call, output), Table(call, contour, with_shapes)
    if with_shapes or contour is not None:
        request.contour = ctypes.pointer(polygons.output)
    if like is None and (page, crs, transform) != (None, None, None):
        raise UsageError("page, crs and transform are those of `like`, which is missing")
    image = None if like is None else add_image(
        call, like, {"page": page, "crs": crs, "transform": transform})
    given: bytes | _c.Rectangles | None
    if is_path(rectangles):
        request.fields = fields_text(fields)
        function, given = _c.library.mathull_union_csv, text(rectangles)
    else:
        numbers, decimals = rectangles_of(call, rectangles, fields)
        function = _c.library.mathull_union
        given = _c.Rectangles(items=numbers.ctypes.data, count=len(numbers), decimals=decimals,
                              owner=numbers)

    def command(context: ctypes.c_void_p) -> Any:
        request.like = image.handle if image else None
        return function(context, given, request, table.output, None)
    call.run(command)
    return (polygons if with_shapes else table).frame()
