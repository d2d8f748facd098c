/* The image of kinds: each valid pixel's value says its class and its landscape. Its patches are
 * cut at the borders of cells and zones, so the main job measures them with no knowledge of either.
 *
 * The files are read once. Each rank spools the runs of its block, at about two bytes each, and all
 * later readings come from there. */
#ifndef METRICS_KINDS_H
#define METRICS_KINDS_H

#include "image/image.h"
#include "metrics/division.h"
#include "metrics/legend.h"

/* It must not move. */
typedef struct {
    Image image; /* to be read once it is recorded */
    Job *job;
    const Image *source, *zone_source;
    Selection selection, zone_selection;
    Box zone_place;
    Legend classes, zones;

    const Division *division;
    Box block;
    Spool rows, row_starts;
} KindImage;

/* Checks the selection and the zones, which may be NULL. Not collective. Free the image whatever
 * this returns. */
bool kinds_begin(KindImage *kinds, Job *job, const Image *source,
                 const mathull_selection *selection, const Image *zones);

/* Collective. Also completes the legends. False on all ranks if any has failed. */
bool kinds_record(KindImage *kinds, const Division *division, Box block);

void kinds_free(KindImage *kinds);

#endif
