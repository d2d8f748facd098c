/* What GDAL notes about bands in tags of its own, and in an .aux.xml, which overrides them. */
#ifndef IMAGE_TIFF_GDAL_NOTES_H
#define IMAGE_TIFF_GDAL_NOTES_H

#include "image/source/source.h"
#include "image/tiff/tiling.h"

/* Sets the source's notes and alpha band. Its type and number of bands must be known. */
bool gdal_notes_read(Source *source, TIFF *tiff, const mathull_image_options *options,
                     Status *status);

#endif
