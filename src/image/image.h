/* An image: the headers of its files, known to every rank, or a block of the caller's memory. */
#ifndef IMAGE_IMAGE_H
#define IMAGE_IMAGE_H

#include "base/box.h"
#include "geo/geotags.h"
#include "image/source/sizes.h"
#include "image/source/source.h"
#include "job/job.h"
#include "runs/run_list.h"
#include "runs/selection.h"

#include <mathull/image.h>

/* Appends the runs that row `y` has in these columns, which lie in this rank's block, and their
 * values. No selection applies. */
typedef void RowMaker(void *user, int32_t y, Run cols, RunList *row);

typedef struct mathull_image {
    int32_t width, height;
    SampleType type;
    GeoTags geotags;     /* of the whole image */
    char *name;          /* for messages */
    size_t source_count; /* 0 for an image in memory */
    Source *sources;
    bool has_overlaps;
    bool has_zero_ground; /* pixels in no file are valid zeros, as in a VRT without nodata */
    bool has_own_colours; /* in its VRT */
    Box uncut;            /* see image_uncut */
    Buffer names;         /* as file_list_expand makes them */

    mathull_block block;
    char block_nodata[NODATA_SIZE];
    ARRAY(Box) blocks; /* of each rank */

    RowMaker *make_row; /* for an image that a job derives from others, which has no samples */
    void *maker;
} Image;

/* The value that by itself makes a pixel of this band missing, or "". `source` is NULL for an image
 * in memory. */
static inline const char *image_nodata(const Image *image, const Source *source, int band)
{
    if (!source)
        return image->block_nodata;
    return source->header.nodata_is_joint ? "" : source_notes(source, band)->nodata;
}

/* Where the image lay, in its present pixels, before it was cut to a window. */
static inline Box image_uncut(const Image *image)
{
    return box_is_empty(image->uncut) ? (Box){0, 0, image->width, image->height} : image->uncut;
}

/* The one after `previous` among its `names`, the first if that is NULL, or NULL at the end. */
const char *image_next_name(const Image *image, const char *previous);

/* selection_parse, and a check that every file has the band. */
bool image_select(const Image *image, const mathull_selection *request, Selection *selection,
                  Status *status);

/* The samples in one row of tiles of this width. A reader holds that, or the runs in it. */
size_t image_tile_row_bytes(const Image *image, int32_t width);

/* Declares every file of the image as an input of the job. */
void image_declare_inputs(const Image *image, Job *job);

/* Collective. Ends the job that made the image, and gives it to the caller or frees it. */
mathull_code image_finish(Job *job, Image *made, mathull_image **image);
void image_free(Image *image);

#endif
