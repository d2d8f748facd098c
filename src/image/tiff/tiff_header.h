/* What a file holds, learnt without decoding any of it. */
#ifndef IMAGE_TIFF_TIFF_HEADER_H
#define IMAGE_TIFF_TIFF_HEADER_H

#include "image/source/source.h"
#include "image/tiff/tiling.h"

/* SourceFormat's read_header. A file that is cut short is refused here. */
bool tiff_read_header(Source *source, GeoTags *tags, const mathull_image_options *options,
                      int most_costs, Status *status);

/* Of the file that holds the mask if that is beside the image. */
static inline bool tiff_mask_path(const Source *source, Buffer *path, Status *status)
{
    return buffer_printf(path, status, "%s.msk", source->address);
}

#endif
