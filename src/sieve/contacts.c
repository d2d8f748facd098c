#include "sieve/contacts.h"

/* GDAL visits the pixels in reading order, and from each looks these ways in turn. */
typedef enum { LOOK_UP, LOOK_UP_LEFT, LOOK_UP_RIGHT, LOOK_LEFT } Look;

static inline uint64_t contact_at(int32_t col, int32_t row, Look look)
{
    return (uint64_t)row << 33 | (uint64_t)col << 2 | look;
}

/* The first, of two runs that touch. `row` is that of the lower. */
static inline uint64_t contact_of_runs(Run upper, Run lower, int32_t row, int32_t reach)
{
    int32_t col = MAX(lower.start, upper.start - reach);
    return contact_at(col, row,
                      (col < upper.start) * LOOK_UP_RIGHT + (col >= upper.end) * LOOK_UP_LEFT);
}

static inline void keep_better(Pointer *best, Pointer offer)
{
    bool wins =
        (offer.size > best->size) | ((offer.size == best->size) & (offer.contact < best->contact));
    *best = wins ? offer : *best;
}

void pointer_offer(Pointers *pointers, uint64_t address, Pointer offer)
{
    Pointer *best = pointer_at(pointers, address, true);
    if (best)
        keep_better(best, offer);
}

/* A patch is no neighbour of itself, so to its own runs it has no size. */
static inline Pointer pointer_to(const PatchRun *other, const PatchRun *own, uint64_t contact)
{
    bool is_same = (other->size == own->size) & (other->target == own->target);
    return (Pointer){is_same ? 0 : other->size, contact, other->target};
}

static inline void look_beside(Pointer *best, const PatchRow *row, const PatchRun *own)
{
    if (own > row->runs.items && own[-1].run.end == own->run.start)
        keep_better(best, pointer_to(&own[-1], own, contact_at(own->run.start, row->y, LOOK_LEFT)));
    if (own[1].run.start == own->run.end)
        keep_better(best, pointer_to(&own[1], own, contact_at(own->run.end, row->y, LOOK_LEFT)));
}

/* The small patches of one row look at the other, and those `here` also to their sides. */
static inline void look_from(ContactFinder *finder, bool from_here)
{
    const PatchRow *row = from_here ? &finder->here : &finder->above;
    const PatchRun *nearest = (from_here ? &finder->above : &finder->here)->runs.items;
    int32_t reach = finder->reach;
    int32_t y = finder->here.y;
    for (size_t i = 0; i < row->small.count; i++) {
        const PatchRun *own = &row->runs.items[row->small.items[i]];
        Pointer best = {0};
        while (nearest->run.end <= own->run.start - reach)
            nearest++;
        for (const PatchRun *other = nearest; other->run.start - reach < own->run.end; other++) {
            uint64_t contact = from_here ? contact_of_runs(other->run, own->run, y, reach)
                                         : contact_of_runs(own->run, other->run, y, reach);
            keep_better(&best, pointer_to(other, own, contact));
        }
        if (from_here)
            look_beside(&best, row, own);
        pointer_offer(finder->pointers, own->address, best);
    }
}

static bool make_row(PatchRow *row, int32_t y, size_t count, Status *status)
{
    row->y = y;
    row->runs.count = row->small.count = 0;
    if (!array_reserve(&row->runs, count + 1, status) ||
        !array_reserve(&row->small, count + 1, status))
        return false;
    row->runs.items[row->runs.count = count] = (PatchRun){.run = {INT32_MAX, INT32_MAX}};
    return true;
}

PatchRun *contact_finder_begin_row(ContactFinder *finder, int32_t y, size_t count)
{
    Status *status = &finder->pointers->job->status;
    PatchRow done = finder->above;
    finder->above = finder->here;
    finder->here = done;
    bool follows = finder->above.runs.items && finder->above.y == y - 1;
    bool has_room = (follows || make_row(&finder->above, y - 1, 0, status)) &&
                    make_row(&finder->here, y, count, status);
    return has_room ? finder->here.runs.items : NULL;
}

void contact_finder_end_row(ContactFinder *finder)
{
    PatchRow *row = &finder->here;
    size_t small = 0;
    for (uint32_t i = 0; i < row->runs.count; i++) {
        row->small.items[small] = i;
        small += row->runs.items[i].address != 0;
    }
    row->small.count = small;
    look_from(finder, false);
    look_from(finder, true);
}

void contact_finder_free(ContactFinder *finder)
{
    array_free(&finder->above.runs);
    array_free(&finder->above.small);
    array_free(&finder->here.runs);
    array_free(&finder->here.small);
}
