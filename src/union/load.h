/* Where the rectangles come from. */
#ifndef UNION_LOAD_H
#define UNION_LOAD_H

#include "job/job.h"
#include "union/rect.h"

#include <mathull/union.h>

typedef struct {
    RectArray rects; /* this rank's that have an area */
    int64_t total;   /* of all ranks, with or without area */
    int decimals;    /* coordinates are in units of 10^-decimals */
} Load;

/* Both are collective, and false on all ranks if any has failed. Free the rectangles even then. */
bool load_csv(Load *load, Job *job, const char *path, const char *fields);
bool load_memory(Load *load, Job *job, const mathull_rectangles *given);

#endif
