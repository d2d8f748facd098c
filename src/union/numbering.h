/* Numbers the distinct coordinates of all ranks 0, 1, 2, ... in their order. Each block keeps one
 * stretch of them, and is asked by the others. */
#ifndef UNION_NUMBERING_H
#define UNION_NUMBERING_H

#include "union/splitters.h"

typedef struct {
    Coordinates kept;
    int64_t *firsts; /* the number at which each block's stretch starts */
} Numbering;

/* Collective. Replaces coordinates by their numbers, which fit an int32_t. */
void numbering_create(Numbering *numbering, Job *job, Coordinates *coordinates);

/* Collective. Replaces numbers by their coordinates. */
void numbering_undo(Numbering *numbering, Job *job, Coordinates *numbers);

void numbering_free(Numbering *numbering);

#endif
