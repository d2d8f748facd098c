/* What GDAL notes about bands in tags of its own, and in an .aux.xml, which overrides them. */
#ifndef RASTER_GDAL_NOTES_H
#define RASTER_GDAL_NOTES_H

#include "raster/image.h"

/* Sets the header's nodata and alpha band. Its number of bands must be known. */
bool gdal_notes_read(Source *source, TIFF *tiff, Status *status);

/* The nodata text of a band, from 0. Only in an .aux.xml can it differ between bands. */
bool source_nodata(const Source *source, int band, char nodata[NODATA_SIZE], Status *status);

#endif
