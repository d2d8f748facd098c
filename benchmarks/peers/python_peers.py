"""The main job as Python users do it, 8-connected:  python_peers.py NAME IMAGE LOW HIGH"""
import sys
from typing import Any

from osgeo import gdal, gdal_array, ogr


def scikit_image(mask: Any) -> None:
    from skimage import __version__, measure
    print("scikit-image", __version__, file=sys.stderr)
    for region in measure.regionprops(measure.label(mask, connectivity=2)):
        print(int(region.area), region.bbox[1], region.bbox[0], region.perimeter,
              region.area_convex, sep=",")


def polygonize(mask: Any) -> None:
    print("GDAL", gdal.__version__, file=sys.stderr)
    image = gdal_array.OpenArray(mask.view("u1"))
    image.SetGeoTransform((0, 1, 0, 0, 0, 1))
    band = image.GetRasterBand(1)
    store = (ogr.GetDriverByName("MEM") or ogr.GetDriverByName("Memory")).CreateDataSource("")
    polygons = store.CreateLayer("polygons")
    gdal.Polygonize(band, band, polygons, -1, ["8CONNECTED=8"])
    for feature in polygons:
        outline = feature.geometry()
        left, _, top, _ = outline.GetEnvelope()
        print(round(outline.Area()), round(left), round(top), outline.Boundary().Length(),
              outline.ConvexHull().Area(), sep=",")


if __name__ == "__main__":
    name, path, low, high = sys.argv[1:]
    gdal.UseExceptions()
    samples = gdal.Open(path).ReadAsArray()
    print("pixels,min_col,min_row,perimeter,hull_area")
    {"scikit-image": scikit_image, "polygonize": polygonize}[name](
        (int(low) <= samples) & (samples <= int(high)))
