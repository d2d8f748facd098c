/* Picks the maximal squares from rows of sides. Rows wait on a stack, so a method that works
 * upwards can still hand them over from the top down. */
#ifndef MEDIAL_AXIS_MARKER_H
#define MEDIAL_AXIS_MARKER_H

#include "medial_axis/transform.h"

typedef struct {
    int32_t y;
    size_t maximal, every; /* how many squares of each kind it has, in this order */
} MarkedRow;

/* Set `transform`, and leave the rest zero. It must not move. */
typedef struct {
    const Transform *transform;
    ARRAY(MarkedRow) rows;
    ARRAY(Square) newest; /* the squares of the last rows */
    Spool older;          /* and of those before them */
} Marker;

/* `y` counts from the block's top. Column -1 of both rows of sides must be set. */
void marker_push(Marker *marker, int32_t y, WordRow row, const int32_t *above,
                 const int32_t *sides);

/* Hands the waiting rows to the transform's taker, the last first. */
void marker_flush(Marker *marker);

void marker_free(Marker *marker);

#endif
