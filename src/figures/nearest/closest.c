#include "figures/nearest/closest.h"

#include "figures/labels/collect.h"

#include <math.h>

enum {
    TABLE_BITS = 13,
    BLOCK_SHIFT = 40,   /* an address abroad has its block plus one here, below ADDRESS_FOREIGN */
    POSTPONED_BITS = 12 /* totals that are visited together */
};

static const uint64_t block_bits = ~ADDRESS_FOREIGN >> BLOCK_SHIFT << BLOCK_SHIFT;

static inline bool is_nearer(double square, uint64_t id, const Neighbour *best)
{
    return (square < best->square) | ((square == best->square) & (id < best->id));
}

void neighbour_join(const Accumulation *use, void *into, const void *more)
{
    Neighbour *best = into;
    const Neighbour *other = more;
    if (!other->id)
        return;
    if (use->size == sizeof *best && (!best->id || other->pixels_square < best->pixels_square))
        best->pixels_square = other->pixels_square;
    if (!best->id || is_nearer(other->square, other->id, best)) {
        best->id = other->id;
        best->square = other->square;
    }
}

bool closest_open(Closest *closest, Accumulation *use, PixelSpacing *spacing, uint64_t most_address)
{
    Job *job = use->request->job;
    *closest = (Closest){use, spacing,
                         memory_new((size_t)1 << TABLE_BITS, sizeof *closest->table, &job->status),
                         .postpones = most_address * use->size > job->scratch.allowance / 2};
    groups_open(&closest->postponed, &job->scratch);
    return job_ok(job);
}

void closest_free(Closest *closest)
{
    free(closest->table);
    array_free(&closest->mail);
    groups_free(&closest->postponed);
}

uint64_t closest_address_abroad(const Closest *closest, uint64_t address)
{
    return address | (uint64_t)(closest->use->request->job->topo->block + 1) << BLOCK_SHIFT;
}

static void add_to_total(Closest *closest, const FigureNeighbour *found)
{
    Accumulation *use = closest->use;
    uint64_t address = found->figure.address;
    void *total = use->size == sizeof(Neighbour)
                      ? figure_total_sized(use, address, sizeof(Neighbour))
                      : figure_total_sized(use, address, offsetof(Neighbour, pixels_square));
    if (total)
        neighbour_join(use, total, &found->best);
}

static void hand_over(Closest *closest, FigureNeighbour found)
{
    Status *status = &closest->use->request->job->status;
    uint64_t block = (found.figure.address & block_bits) >> BLOCK_SHIFT;
    found.figure.address &= ~block_bits;
    if (block) {
        mail_post(&closest->mail, (int)block - 1, &found, sizeof found, status);
    } else if (closest->postpones) {
        uint64_t key = found.figure.address >> POSTPONED_BITS;
        OpenGroup *group = groups_room(&closest->postponed, key, sizeof found);
        if (group)
            buffer_append(&group->bytes, &found, sizeof found, status);
    } else {
        add_to_total(closest, &found);
    }
}

static inline void offer(Closest *closest, Label figure, Neighbour other)
{
    FigureNeighbour *entry = &closest->table[figure.id * 0x9e3779b97f4a7c15U >> (64 - TABLE_BITS)];
    if (entry->figure.id != figure.id) {
        if (entry->figure.id)
            hand_over(closest, *entry);
        *entry = (FigureNeighbour){figure, other};
        return;
    }
    Neighbour *best = &entry->best;
    uint64_t takes = -(uint64_t)is_nearer(other.square, other.id, best);
    best->id = (other.id & takes) | (best->id & ~takes);
    best->square = MIN(best->square, other.square);
    best->pixels_square = MIN(best->pixels_square, other.pixels_square);
}

void closest_take_pairs(Closest *closest, Skyline *skyline)
{
    bool is_square = closest->spacing->kind == SPACING_SQUARE;
    const PixelPair *pairs = skyline->pairs.items;
    for (size_t i = 0, count = skyline->pairs.count; i < count; i++) {
        const PixelPair *pair = &pairs[i];
        int64_t rows = pair->y - pair->other_y;
        double pixels = (double)((int64_t)pair->cols * pair->cols + rows * rows);
        double square = is_square
                            ? pixels
                            : spacing_square(closest->spacing, pair->cols, pair->y, pair->other_y);
        offer(closest, pair->label, (Neighbour){pair->other.id, square, pixels});
        offer(closest, pair->other, (Neighbour){pair->label.id, square, pixels});
    }
    skyline->pairs.count = 0;
}

void closest_deliver(Closest *closest)
{
    Job *job = closest->use->request->job;
    for (size_t i = 0; i < (size_t)1 << TABLE_BITS && job_ok(job); i++) {
        if (closest->table[i].figure.id)
            hand_over(closest, closest->table[i]);
        closest->table[i].figure.id = 0;
    }
    topo_route(job->topo, &closest->mail);
    for (Parcel *parcel = NULL; job_ok(job) && (parcel = mail_next(&closest->mail, parcel));)
        hand_over(closest, *(const FigureNeighbour *)parcel_data(parcel));
    array_free(&closest->mail);
}

void closest_finish(Closest *closest)
{
    GroupSpool *groups = &closest->postponed;
    groups_begin_reading(groups);
    for (uint64_t key; groups_next_key(groups, &key);) {
        size_t size = 0;
        const uint8_t *bytes = groups_read(groups, key, &size);
        FigureNeighbour found;
        for (size_t at = 0; bytes && at < size; at += sizeof found)
            add_to_total(closest, memcpy(&found, bytes + at, sizeof found));
    }
}
