/* An image: the headers of its files, known to every rank, or a block of the caller's memory. */
#ifndef RASTER_IMAGE_H
#define RASTER_IMAGE_H

#include "base/box.h"
#include "geo/geotags.h"
#include "job/job.h"
#include "raster/selection.h"

enum {
    IMAGE_MOST_SIDE = 1 << 30, /* pixels */
    NODATA_SIZE = 48
};

/* What one file's first full-size image looks like. Plain data, so that it can travel. */
typedef struct {
    Box box; /* in the whole image */
    SampleType type;
    int stored_bits, bands;
    int32_t tile_width, tile_height; /* a strip is a tile as wide as the file */
    bool tiled, planar, big_tiff;
    int compression;                   /* TIFF's number for it */
    int alpha_band;                    /* from 0, or -1 */
    int64_t directory, mask_directory; /* file offsets; 0 if there is no mask */
    int further_pages, overviews;
    char nodata[NODATA_SIZE]; /* as the file writes it, or empty */
    int32_t cost_rows, cost_cols;
} FileHeader;

typedef struct {
    FileHeader header;
    char *path;
    float *costs; /* estimated work on a lattice over the file; on rank 0 only */
} Source;

typedef struct mathull_image {
    int32_t width, height;
    SampleType type;
    GeoTags geotags;     /* of the whole image */
    const char *name;    /* for messages */
    size_t source_count; /* 0 for an image in memory */
    Source *sources;
    ARRAY(char *) lists; /* list files that named sources */

    mathull_block block;
    char block_nodata[NODATA_SIZE];
    Box *blocks; /* of each rank */
} Image;

/* selection_parse, and a check that every file has the band. */
bool image_select(const Image *image, const mathull_selection *request, Selection *selection,
                  Status *status);

#endif
