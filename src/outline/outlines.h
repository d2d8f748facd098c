/* The outlines that one rank owns. They stay packed until their turn comes. */
#ifndef OUTLINE_OUTLINES_H
#define OUTLINE_OUTLINES_H

#include "blocks/partition.h"
#include "outline/rings.h"
#include "outline/stitch.h"
#include "outline/walk_store.h"

/* It must not move. A tracer fills `walks`, and walk_store_gather completes them. */
typedef struct {
    const Partition *partition;
    WalkStore walks;
    CornerArray corners;
    Stitcher stitcher;
    RingSet rings;
} Outlines;

/* Not collective. Unless figures `may_have_parts`, each must be 4-connected. */
void outlines_open(Outlines *outlines, Job *job, const Partition *partition, bool may_have_parts);

/* The shape may be that of a LongOutline, and lasts until the next call. NULL if no figure has this
 * number, or the job has failed. */
Shape *outlines_read(Outlines *outlines, uint64_t figure);

/* Accepts one that is zeroed. */
void outlines_free(Outlines *outlines);

#endif
