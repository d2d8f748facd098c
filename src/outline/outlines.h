/* The outlines that one rank owns. They stay packed until their turn comes. */
#ifndef OUTLINE_OUTLINES_H
#define OUTLINE_OUTLINES_H

#include "blocks/partition.h"
#include "outline/rings.h"
#include "outline/stitch.h"

typedef struct {
    const Partition *partition;
    Buffer walks;
    KeyedArray order; /* each walk's figure, and its place in `walks` */
    size_t next;
    CornerArray corners;
    Stitcher stitcher;
    RingSet rings;
} Outlines;

/* Collective. Takes the walks that this rank has traced in its block of the partition, and sends
 * them to their owners. */
void outlines_gather(Outlines *outlines, Job *job, const Partition *partition, Buffer walks);

/* The figure with the next higher number, and its shape, which lasts until the next call. False
 * after the last, or once the job has failed. */
bool outlines_next(Outlines *outlines, uint64_t *figure, Shape *shape);

/* Accepts one that is zeroed. */
void outlines_free(Outlines *outlines);

#endif
