/* Any raster that GDAL opens. */
#ifndef IMAGE_GDAL_GDAL_FORMAT_H
#define IMAGE_GDAL_GDAL_FORMAT_H

#include "image/source/format.h"

extern const SourceFormat gdal_format;

#endif
