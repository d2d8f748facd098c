/* The different values of an image. Each rank numbers them as it meets them, and later learns the
 * place of each among those of all ranks. A sparse legend keeps no list: it has a place for every
 * value from the least to the greatest. */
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
    bool is_sparse;            /* for samples of at most 32 bits */

    int64_t extremes[2]; /* of a sparse one: 2^32 less the least key, and the greatest plus one */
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

static inline uint64_t legend_least_key(const Legend *legend)
{
    return (uint64_t)((INT64_C(1) << 32) - legend->extremes[0]);
}

static inline uint64_t legend_place(const Legend *legend, uint32_t number)
{
    return legend->is_sparse ? number - legend_least_key(legend) : legend->places[number];
}

/* Of places. */
static inline size_t legend_count(const Legend *legend)
{
    return legend->extremes[1] ? (size_t)legend->extremes[1] - legend_least_key(legend)
                               : legend->keys.count / sizeof(uint64_t);
}

mathull_cell legend_cell(const Legend *legend, size_t place);
void legend_free(Legend *legend);

#endif
