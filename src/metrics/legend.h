/* The different values of an image. Each rank numbers them as it meets them, and later learns the
 * place of each among those of all ranks. */
#ifndef METRICS_LEGEND_H
#define METRICS_LEGEND_H

#include "base/index.h"
#include "job/job.h"
#include "runs/sample.h"

enum { LEGEND_SMALL_VALUES = 256 };

/* Zeroed but for its first fields, it is empty. */
typedef struct {
    Job *job;
    SampleType type;
    size_t most;
    const char *name, *advice; /* of the image, and for the message if it has too many */

    uint32_t small[LEGEND_SMALL_VALUES]; /* their numbers plus one */
    Index met;                           /* by keys that sort as the values do */

    uint32_t *places; /* from legend_share: for each number */
    Buffer keys;      /* likewise: of all ranks, ascending */
} Legend;

/* For the function below. */
uint32_t legend_look_up(Legend *legend, uint64_t value);

/* 0 after a failure. */
static inline uint32_t legend_number(Legend *legend, uint64_t value)
{
    return value < LEGEND_SMALL_VALUES && legend->small[value] ? legend->small[value] - 1
                                                               : legend_look_up(legend, value);
}

/* Collective. */
void legend_share(Legend *legend);

static inline size_t legend_count(const Legend *legend)
{
    return legend->keys.count / sizeof(uint64_t);
}

mathull_cell legend_cell(const Legend *legend, size_t place);
void legend_free(Legend *legend);

#endif
