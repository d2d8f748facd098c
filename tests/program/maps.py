"""Georeferenced scenes for the tests of metres and of GIS formats."""
import numpy
from osgeo import gdal, osr

from support import ProgramTest

gdal.UseExceptions()


def reference(crs):
    system = osr.SpatialReference()
    system.SetFromUserInput(crs)
    system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return system


def noise(seed, rows=24, cols=30, share=0.55):
    return (numpy.random.default_rng(seed).random((rows, cols)) < share).astype("u1")


class MapTest(ProgramTest):
    def save(self, pixels, crs=None, transform=None, options=(), point=False, nodata=None):
        """Writes scene.tif, and returns its name."""
        for old in self.folder.glob("scene.*"):
            old.unlink()
        kind = gdal.GetDataTypeByName({"uint8": "Byte"}.get(pixels.dtype.name, pixels.dtype.name))
        image = gdal.GetDriverByName("GTiff").Create(
            str(self.folder / "scene.tif"), *pixels.shape[::-1], 1, kind, list(options))
        if point:
            image.SetMetadataItem("AREA_OR_POINT", "Point")
        if crs:
            image.SetSpatialRef(reference(crs))
        if transform:
            image.SetGeoTransform(transform)
        if nodata is not None:
            image.GetRasterBand(1).SetNoDataValue(nodata)
        image.GetRasterBand(1).WriteArray(pixels)
        return "scene.tif"
