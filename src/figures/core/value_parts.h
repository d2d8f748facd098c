/* A block's parts of the figures that need not be connected, one for each value.
 *
 * An image of labels may have more values than memory holds. So the scan goes through stripes of
 * rows. Each ends when its parts fill their share of memory, and they are then put away by a hash
 * of their values. */
#ifndef FIGURES_CORE_VALUE_PARTS_H
#define FIGURES_CORE_VALUE_PARTS_H

#include "figures/core/piece_groups.h"
#include "figures/core/piece_map.h"

enum { VALUE_BUCKETS = 1 << 14 };

typedef struct {
    int32_t bottom;     /* its last row */
    uint64_t homes_end; /* where its share of `homes` ends */
} ValueStripe;

typedef struct {
    PieceMap recent;    /* those that were finished in this stripe, by value */
    GroupSpool earlier; /* by bucket, and tagged with their stripes */
    int64_t earlier_count;
    ARRAY(ValueStripe) stripes;

    /* From the merge, for NEED_LABELS: stripe by stripe, a Keyed for each value whose figure starts
     * in this block, with that first pixel. */
    Spool homes;
} ValueParts;

/* They must not move. */
void value_parts_open(ValueParts *parts, Job *job);
void value_parts_free(ValueParts *parts);

/* How many parts a map may hold. */
size_t value_parts_at_once(const Request *request);

void value_parts_end_stripe(ValueParts *parts, int32_t bottom, const Request *request);

/* The first stripe that reaches down to this row. */
size_t value_parts_stripe_at(const ValueParts *parts, int32_t row);

#endif
