#include "figures/core/value_parts.h"

enum { PART_BYTES = 512 /* in a map, with a hull of some size */, FEWEST_AT_ONCE = 16 };

void value_parts_open(ValueParts *parts, Job *job)
{
    *parts = (ValueParts){.homes = {.scratch = &job->scratch}};
    groups_open(&parts->earlier, &job->scratch);
}

void value_parts_free(ValueParts *parts)
{
    piece_map_free(&parts->recent);
    groups_free(&parts->earlier);
    array_free(&parts->stripes);
    spool_free(&parts->homes);
}

size_t value_parts_at_once(const Request *request)
{
    size_t fitting = job_memory(request->job) / 8 / (PART_BYTES + 2 * request->extras_size);
    return MAX(fitting, FEWEST_AT_ONCE);
}

void value_parts_end_stripe(ValueParts *parts, int32_t bottom, const Request *request)
{
    PieceMap *recent = &parts->recent;
    for (size_t i = 0; i < recent->joined.count && piece_map_piece(recent, i, request); i++) {
        const MappedPiece *part = &recent->joined.items[i];
        piece_groups_add(&parts->earlier, (hash_mix(part->key) >> 32) % VALUE_BUCKETS, &part->piece,
                         (uint32_t)parts->stripes.count, request);
    }
    parts->earlier_count += (int64_t)recent->joined.count;
    piece_map_free(recent);
    array_push(&parts->stripes, ((ValueStripe){.bottom = bottom}), &request->job->status);
}

size_t value_parts_stripe_at(const ValueParts *parts, int32_t row)
{
    size_t low = 0;
    for (size_t high = parts->stripes.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (parts->stripes.items[middle].bottom < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
