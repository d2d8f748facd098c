"""Writes small TIFFs of many kinds into a folder, for fuzz_tiff to start from."""
import pathlib
import sys

import numpy
from osgeo import gdal, gdal_array

KINDS = [("u1", 1, ""), ("u1", 1, "NBITS=1 COMPRESS=CCITTFAX4"), ("u1", 1, "NBITS=2"),
         ("u1", 1, "COMPRESS=PACKBITS"), ("u1", 4, "ALPHA=YES COMPRESS=LZW"),
         ("u1", 3, "COMPRESS=JPEG PHOTOMETRIC=YCBCR"), ("u1", 1, "COMPRESS=DEFLATE BIGTIFF=YES"),
         ("i2", 2, "COMPRESS=DEFLATE PREDICTOR=2 ENDIANNESS=BIG"), ("u2", 1, "NBITS=12"),
         ("u4", 2, "INTERLEAVE=BAND COMPRESS=ZSTD SPARSE_OK=YES"), ("f4", 1, "NBITS=16"),
         ("f4", 1, "COMPRESS=DEFLATE PREDICTOR=3"), ("f8", 1, "COMPRESS=LZW")]
LAYOUTS = {"strips": "BLOCKYSIZE=16", "tiles": "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16"}

gdal.UseExceptions()
gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")
folder = pathlib.Path(sys.argv[1])
folder.mkdir(parents=True, exist_ok=True)
for number, (kind, bands, options) in enumerate(KINDS):
    samples = numpy.random.default_rng(number).integers(2, size=(bands, 18, 21)).astype(kind)
    image = gdal.GetDriverByName("MEM").CreateCopy("", gdal_array.OpenArray(samples))
    if number % 3 == 0:
        image.SetProjection("EPSG:4326" if number % 2 else "EPSG:32633")
        image.SetGeoTransform((10, 0.5, 0, 50, 0, -0.5))
        image.GetRasterBand(1).SetNoDataValue(0)
    elif number % 6 == 1:
        image.CreateMaskBand(gdal.GMF_PER_DATASET)
        image.GetRasterBand(1).GetMaskBand().WriteArray(samples[0, ::-1] * 255)
    for layout, more in LAYOUTS.items():
        gdal.GetDriverByName("GTiff").CreateCopy(str(folder / f"{number}-{layout}.tif"), image,
                                                 options=f"{options} {more}".split())
