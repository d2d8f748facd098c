/* TIFFs on a file system, read by libtiff and our own inflater. */
#ifndef IMAGE_TIFF_TIFF_FORMAT_H
#define IMAGE_TIFF_TIFF_FORMAT_H

#include "image/source/format.h"

extern const SourceFormat tiff_format;

#endif
