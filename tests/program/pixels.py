"""TIFFs as GDAL writes them, and the program's view of their pixels."""
import numpy
from osgeo import gdal, gdal_array
from scipy import ndimage

from maps import reference
from support import ProgramTest

COLUMNS = ["value", "pixels", "min_col", "min_row", "max_col", "max_row"]


def blotches(seed, values, rows=75, cols=93):
    """Patches of a few pixels, each with one of the values."""
    choice = numpy.random.default_rng(seed).integers(len(values), size=(rows, cols))
    return numpy.asarray(values)[ndimage.median_filter(choice, 3)]


def patches(samples, selected):
    found = []
    for value in numpy.unique(samples[selected]):
        labels = ndimage.label(selected & (samples == value))[0]
        for number, (rows, cols) in enumerate(ndimage.find_objects(labels), 1):
            own = labels[rows, cols] == number
            first = rows.start, cols.start + own[0].argmax()
            found.append((first, [value, own.sum(), cols.start, rows.start, cols.stop - 1,
                                  rows.stop - 1]))
    return [row for _, row in sorted(found, key=lambda pair: pair[0])]


class PixelTest(ProgramTest):
    def save(self, bands, options="", name="scene.tif", nodata=None, mask=None, corner=(0, 0),
             size=10, crs="EPSG:32633", driver="GTiff"):
        image = gdal.GetDriverByName("MEM").CreateCopy("", gdal_array.OpenArray(bands))
        image.SetSpatialRef(reference(crs))
        image.SetGeoTransform((5e5 + 10 * corner[0], size, 0, 5e6 - 10 * corner[1], 0, -size))
        for band in range(image.RasterCount if nodata is not None else 0):
            image.GetRasterBand(band + 1).SetNoDataValue(nodata)
        if mask is not None:
            image.CreateMaskBand(gdal.GMF_PER_DATASET)
            image.GetRasterBand(1).GetMaskBand().WriteArray(mask * 255)
        gdal.GetDriverByName(driver).CreateCopy(str(self.folder / name), image,
                                                options=options.split())
        return name

    def check(self, words, samples, selected, **how):
        rows = self.rows(*words, "--by", "patch", "--columns", ",".join(COLUMNS), **how)
        found = [[samples.dtype.type(row["value"]), *(int(row[name]) for name in COLUMNS[1:])]
                 for row in rows]
        self.assertTrue(found == patches(samples, selected), words)
        self.assertEqual(bool(found), selected.any())
