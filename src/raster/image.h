/* An image: the headers of its files, known to every rank, or a block of the caller's memory. */
#ifndef RASTER_IMAGE_H
#define RASTER_IMAGE_H

#include "base/box.h"
#include "geo/geotags.h"
#include "job/job.h"
#include "raster/selection.h"
#include "raster/tiling.h"

enum { NODATA_SIZE = 48 };

/* What one file's first full-size image looks like. Plain data, so that it can travel. */
typedef struct {
    Box box; /* in the whole image */
    SampleType type;
    int stored_bits, bands;
    int32_t tile_width, tile_height; /* a strip is a tile as wide as the file */
    bool tiled, planar, long_strips, big_tiff, mask_is_beside, nodata_is_beside;
    int compression;                   /* TIFF's number for it */
    int alpha_band;                    /* from 0, or -1 */
    int64_t directory, mask_directory; /* file offsets; 0 if there is no mask */
    int further_pages, overviews;
    char nodata[NODATA_SIZE]; /* the tag's, or empty: see source_nodata */
    int32_t cost_rows, cost_cols, cost_width, cost_height; /* the lattice, and one cell of it */
} FileHeader;

typedef struct {
    FileHeader header;
    const char *path;
    float *costs; /* estimated work on a lattice over the file; on rank 0 only */
} Source;

static inline size_t source_cost_count(const Source *source)
{
    return (size_t)source->header.cost_rows * (size_t)source->header.cost_cols;
}

/* Of the file that holds the mask if that is beside the image. */
static inline bool source_mask_path(const Source *source, Buffer *path, Status *status)
{
    return buffer_printf(path, status, "%s.msk", source->path);
}

typedef struct mathull_image {
    int32_t width, height;
    SampleType type;
    GeoTags geotags;     /* of the whole image */
    char *name;          /* for messages */
    size_t source_count; /* 0 for an image in memory */
    Source *sources;
    bool has_overlaps;
    Buffer names; /* as file_list_expand makes them */

    mathull_block block;
    char block_nodata[NODATA_SIZE];
    ARRAY(Box) blocks; /* of each rank */
} Image;

/* selection_parse, and a check that every file has the band. */
bool image_select(const Image *image, const mathull_selection *request, Selection *selection,
                  Status *status);

/* Declares every file of the image as an input of the job. */
void image_declare_inputs(const Image *image, Job *job);

/* Collective. Ends the job that made the image, and gives it to the caller or frees it. */
mathull_code image_finish(Job *job, Image *made, mathull_image **image);
void image_free(Image *image);

#endif
