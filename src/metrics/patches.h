/* Has the main job find and measure the patches of the image of kinds, and adds them to sums. */
#ifndef METRICS_PATCHES_H
#define METRICS_PATCHES_H

#include "figures/columns/columns.h"
#include "figures/measure/measures.h"
#include "metrics/tally.h"

/* The columns of the main job that serve. */
typedef enum {
    PATCH_SHAPE,
    PATCH_FRAC,
    PATCH_CONTIG,
    PATCH_CORE,
    PATCH_CORE_COUNT,
    PATCH_NEAREST,
    PATCH_COLUMN_COUNT
} PatchColumn;

/* It must not move. */
typedef struct {
    Request request;
    const Georef *metres; /* the request's, or NULL if a pixel counts as a metre */
    SumScales scales;
    unsigned work;

    Buffer column_names;
    ColumnList columns;
    const Cell *cells[PATCH_COLUMN_COUNT]; /* of the last patch, or NULL for what is not needed */
    Store store;
    Measurer measurer;
} Patches;

/* Not collective. Opens the request's georeferencing. Free them whatever this returns. */
bool patches_begin(Patches *patches, Job *job, const Image *kinds,
                   const mathull_metrics_options *options, unsigned work);

/* Collective, once the request has its partition. Leaves them in the store. */
void patches_find(Patches *patches);

/* Of a walk over the store. */
void patches_add(Patches *patches, const Figure *patch, LandscapeTally *tally);

void patches_free(Patches *patches);

#endif
