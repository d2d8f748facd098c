/* One file of an image. */
#ifndef IMAGE_SOURCE_SOURCE_H
#define IMAGE_SOURCE_SOURCE_H

#include "base/box.h"
#include "geo/geotags.h"
#include "runs/sample.h"

#include <mathull/image.h>

enum { NODATA_SIZE = 48 };

/* What is worth a notice about a file. */
enum {
    QUIRK_FURTHER_PAGES = 1 << 0,
    QUIRK_IMAGEJ_PLANES = 1 << 1,
    QUIRK_LONG_STRIPS = 1 << 2,
    QUIRK_BAD_METADATA = 1 << 3,
    QUIRK_BAD_AUX = 1 << 4,
    QUIRK_NEGATIVE_SCALE = 1 << 5,
    QUIRK_CONTROL_POINTS = 1 << 6,
    QUIRK_PRJ = 1 << 7
};

typedef struct {
    char nodata[NODATA_SIZE]; /* or empty */
    uint64_t fill;            /* the sample of a sparse tile */
    double scale, offset;
} BandNotes;

/* What the chosen page of one file looks like. Plain data, so that it can travel. */
typedef struct {
    char driver[24]; /* that GDAL reads it with; empty for a TIFF that is read here */
    Box box;         /* in the whole image */
    SampleType type;
    int stored_bits, bands;
    int32_t tile_width, tile_height; /* a strip is a tile as wide as the file */
    bool tiled, planar, long_strips, big_tiff, has_mask, mask_is_beside;
    bool nodata_is_joint; /* a pixel is missing only if every band has its nodata value */
    int gdal_type;        /* its number for the samples */
    int compression;      /* TIFF's number for it */
    int alpha_band;       /* from 0, or -1 */
    int64_t directory, mask_directory; /* offsets in a TIFF */
    int further_pages, overviews;
    int noted_bands; /* the bands after these have the notes of the last */
    unsigned quirks;
    int32_t cost_rows, cost_cols, cost_width, cost_height; /* the lattice, and one cell of it */
} FileHeader;

typedef struct {
    FileHeader header;
    const char *path;    /* as messages show it */
    const char *address; /* the same with its secrets, if it has any */
    BandNotes *notes;
    float *costs; /* estimated work on a lattice over the file; on rank 0 only */
} Source;

static inline int page_index(const mathull_image_options *options)
{
    return MAX(options->page, 1) - 1;
}

/* `band` is from 0. */
static inline const BandNotes *source_notes(const Source *source, int band)
{
    return &source->notes[MIN(band, source->header.noted_bands - 1)];
}

static inline size_t source_cost_count(const Source *source)
{
    return (size_t)source->header.cost_rows * (size_t)source->header.cost_cols;
}

static inline void source_free(Source *source)
{
    free(source->notes);
    free(source->costs);
}

#endif
