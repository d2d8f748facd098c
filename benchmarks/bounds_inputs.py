"""Inputs that are hard for some method. Each is made for a square image of the given side."""
import pathlib
from typing import Any, Callable

import numpy as np
from osgeo import gdal, gdal_array

Maker = Callable[[int], Any]


def centred(side: int) -> tuple[Any, Any]:
    """Each pixel's x and y, from -1 at one border to 1 at the other."""
    y, x = (np.indices((side, side)) + 0.5) * 2 / side - 1
    return x, y


def noise(side: int) -> Any:
    """At the density where figures begin to span the image, and are most tangled."""
    return np.random.default_rng(0).random((side, side)) < 0.593


def stripes(side: int) -> Any:
    """As many figures as can cross the middle."""
    return np.indices((side, side))[0] % 2 == 0


def snake(side: int) -> Any:
    """The stripes as one figure: the longest chain of labels."""
    pixels = stripes(side)
    pixels[1::4, -1] = pixels[3::4, 0] = True
    return pixels


def rings(side: int) -> Any:
    """Many figures that each cross all four seams and have many corners."""
    return np.hypot(*centred(side)) * side // 4 % 2 == 0


def twins(side: int) -> Any:
    """Every value lies once in the left half and once in the right."""
    return np.tile(np.arange(side * side // 2, dtype="u4").reshape(side, -1) + 1, 2)


def disc(side: int) -> Any:
    """A hull with the most corners, to within a constant."""
    return np.hypot(*centred(side)) <= 1


def sliver(side: int) -> Any:
    """A convex set whose long, nearly straight sides leave false corners at every seam."""
    x, y = centred(side)
    return np.hypot(x, 3 * (y - 0.6 * x)) <= 1


def triangle(side: int) -> Any:
    """Points in line on its hull, and squares of every size in it."""
    return np.add(*centred(side)) <= 1e-9


def speck(side: int) -> Any:
    """The widest empty margin."""
    return np.hypot(*centred(side)) * side <= 2


def full(side: int) -> Any:
    return np.ones((side, side), bool)


def cut_disc(side: int) -> Any:
    """Two sets with the narrowest of gaps."""
    x, y = centred(side)
    return (disc(side) * (1 + (y > 0.618 * x))).astype("u1")


def two_discs(side: int) -> Any:
    """Two sets that face each other with many corners."""
    x, y = centred(side)
    return sum(value * (np.hypot(x - at, y - at) <= 0.6).astype("u1")
               for value, at in ((1, -0.43), (2, 0.43)))


def bars(side: int) -> str:
    """As many rectangles as the side, as the paper has n for n² processors. Half cross the rest."""
    return "x,y,width,height\n" + "".join(f"0,{i},{side},1\n{i},0,1,{side}\n"
                                          for i in range(0, side, 2))


def stairs(side: int) -> str:
    """As many squares, which all overlap and share no coordinate."""
    return "col,row,side\n" + "".join(f"{i},{i},{side}\n" for i in range(side))


def points(side: int) -> str:
    return "x,y\n" + "".join(f"{x},{y}\n" for y, x in np.argwhere(disc(side)))


def save(maker: Maker, side: int, folder: pathlib.Path) -> pathlib.Path:
    """Tiles are the smallest that TIFF has, since corner-scan steps by tiles."""
    made = maker(side)
    path = folder / ("input.csv" if isinstance(made, str) else "input.tif")
    if isinstance(made, str):
        path.write_text(made)
    else:
        gdal.GetDriverByName("GTiff").CreateCopy(
            str(path), gdal_array.OpenArray(made.astype("u1") if made.dtype == bool else made),
            options=["TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16", "COMPRESS=DEFLATE"])
    return path
