/* Joins the walks of one figure that seams have cut into those of an uncut image. */
#ifndef OUTLINE_STITCH_H
#define OUTLINE_STITCH_H

#include "base/spool.h"
#include "outline/seam_edges.h"

/* A stretch of a walk from a seam to a seam. */
typedef struct {
    size_t first, count; /* of its corners */
    uint64_t part;
    bool used;
} Strand;

/* Zeroed but for its status and the spool's scratch, it is ready. */
typedef struct {
    Status *status;
    Spool corners; /* of all strands */
    ARRAY(Strand) strands;
    SeamEdgeArray seam_edges;
    KeySets parts;
    Index starts; /* a strand's number, by its first corner and heading */
    size_t next;
} Stitcher;

/* Takes a walk if it runs along the border of its block. False if it is whole as it is. */
bool stitcher_take(Stitcher *stitcher, const CornerArray *walk, uint64_t part, Box block);

/* After the last walk. `parts` then knows which are one. */
void stitcher_join(Stitcher *stitcher);

/* Replaces `walk` by the next whole one, and names one of its parts. False after the last. */
bool stitcher_next(Stitcher *stitcher, CornerArray *walk, uint64_t *part);

/* Leaves it ready for another figure. */
void stitcher_free(Stitcher *stitcher);

#endif
