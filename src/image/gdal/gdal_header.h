/* What GDAL says of a raster, without reading its pixels. */
#ifndef IMAGE_GDAL_GDAL_HEADER_H
#define IMAGE_GDAL_GDAL_HEADER_H

#include "image/source/source.h"

/* SourceFormat's functions of these names. */
bool gdal_read_header(Source *source, GeoTags *tags, const mathull_image_options *options,
                      int most_costs, Status *status);
bool gdal_read_colours(const Source *source, uint16_t *colours, size_t count, Status *status);

#endif
