/* One run of the main job: what it was asked, and where this rank stands. */
#ifndef FIGURES_CORE_REQUEST_H
#define FIGURES_CORE_REQUEST_H

#include "base/length.h"
#include "geo/georef.h"
#include "image/connect.h"

#include <mathull/figures.h>

/* Work that is done only if some column or output asks for it. */
typedef enum {
    NEED_HULL = 1 << 0,
    NEED_CONVEXITY = 1 << 1,
    NEED_DIAMETER = 1 << 2,
    NEED_RECTANGLE = 1 << 3,
    NEED_CIRCLE = 1 << 4,
    NEED_POSE = 1 << 5, /* centres and angles of rectangles and circles, boxes on the map */
    NEED_MAP = 1 << 6,
    NEED_LONLAT = 1 << 7,
    NEED_METRES = 1 << 8,
    NEED_ROW_SIZES = 1 << 9,      /* areas and perimeters on the ellipsoid */
    NEED_GAPS = 1 << 10,          /* the scan reads which pixels are missing */
    NEED_LABELS = 1 << 11,        /* a LabelReader will be opened */
    NEED_SHAPE = 1 << 12,         /* the one that --geometry names */
    NEED_METRES_IF_ANY = 1 << 13, /* NEED_METRES, if the image has them */
    NEED_EDGE_DEPTH = 1 << 14,    /* the same, if that is in metres */
    NEED_PIXEL_UNITS = 1 << 15,   /* some length or angle is wanted in pixels */
    NEED_VERDICT = 1 << 16        /* on convexity, before a figure's corners come together */
} Need;

typedef struct {
    Job *job;
    const Image *image;
    Selection selection;
    mathull_figures_options options; /* with the defaults filled in */
    Length edge_depth;
    Partition partition;
    Georef *georef; /* NULL if nothing needs it */
    unsigned needs;
    ARRAY(struct Accumulation) accumulations;
    size_t extras_size; /* of the sums that they keep with each piece */
} Request;

/* Checks the request and fills in its defaults. Not collective. Free the request whatever this
 * returns. */
bool request_begin(Request *request, Job *job, const Image *image,
                   const mathull_selection *selection, const mathull_figures_options *options);

/* Unless it is open already. Not collective. */
bool request_open_georef(Request *request);

void request_free(Request *request);

/* Whether pixels of different values belong to different figures. */
static inline bool request_tells_values(const Request *request)
{
    return request->options.by == MATHULL_BY_PATCH || request->options.by == MATHULL_BY_VALUE;
}

static inline bool request_wants_connected(const Request *request)
{
    return request->options.by == MATHULL_BY_PATCH || request->options.by == MATHULL_BY_MASK;
}

/* How far beyond its ends a run touches those of the next row. Figures that need not be connected
 * are put together from 8-connected pieces, whose Euler numbers tell whether they are straight. */
static inline int32_t request_reach(const Request *request)
{
    return request->options.connectivity == 8 || !request_wants_connected(request);
}

/* A pixel as one number. Reading order is the order of the numbers. */
static inline uint64_t pixel_key(int32_t col, int32_t row)
{
    return (uint64_t)row << 32 | (uint32_t)col;
}

static inline int32_t key_col(uint64_t key)
{
    return (int32_t)(uint32_t)key;
}

static inline int32_t key_row(uint64_t key)
{
    return (int32_t)(key >> 32);
}

/* The block that finishes and writes the figure with this first pixel. */
static inline int request_owner(const Request *request, uint64_t first)
{
    return partition_block_at(&request->partition, key_col(first), key_row(first));
}

#endif
