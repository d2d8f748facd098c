"""Every figure in a raster of any size, and its exact geometry.

    table = mathull.figures("tile.tif", select=80, columns=["id", "area_m2"])
    lakes = mathull.figures(array, transform=affine, crs="EPSG:32633", geometry="outline")
    ids = mathull.label(array, connectivity=8)

The keywords are the options of the program `mathull`, with underscores. Those that the functions
share are described by `ImageOptions` and `Options`.
"""
from . import _c
from ._errors import Error, Notice, UsageError
from ._options import ImageOptions, Options
from ._of_coordinates import hull, union
from ._of_images import figures, label, mat, metrics, sieve
from ._results import Block

__all__ = ["figures", "label", "metrics", "sieve", "mat", "hull", "union", "Block", "Error",
           "UsageError", "Notice", "ImageOptions", "Options"]
__version__: str = _c.library.mathull_version().decode()
