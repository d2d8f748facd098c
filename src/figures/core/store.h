/* The figures of one rank: those whose first pixel lies in its block.
 *
 * Figures are finished in another order than they begin. So each piece takes a place when it
 * begins, which later says what became of it, and figures never need sorting. Places and records
 * are spools. Only what touches a seam stays in memory. */
#ifndef FIGURES_CORE_STORE_H
#define FIGURES_CORE_STORE_H

#include "figures/core/border.h"
#include "figures/core/value_parts.h"

/* A place is one of these, and a number. */
typedef enum {
    PLACE_RECORD, /* the offset of its figure's record */
    PLACE_SMALL,  /* how many figures under --min-pixels it stands for; they only use up ids */
    PLACE_JOINED, /* the earlier place of the piece that took it in */
    PLACE_CUT,    /* its index in `cut` */
    PLACE_OPEN    /* its slot in the scan */
} PlaceKind;

enum { PLACE_NUMBER_BITS = 61 };

static inline uint64_t place_of(PlaceKind kind, uint64_t number)
{
    return (uint64_t)kind << PLACE_NUMBER_BITS | number;
}

static inline PlaceKind place_kind(uint64_t place)
{
    return (PlaceKind)(place >> PLACE_NUMBER_BITS);
}

static inline uint64_t place_number(uint64_t place)
{
    return place & ((UINT64_C(1) << PLACE_NUMBER_BITS) - 1);
}

/* Figures of this rank whose ids follow each other: those that start in one band of whole rows, or
 * else in one row of the block. */
typedef struct {
    int64_t figures, wanted; /* with and without those under --min-pixels */
    int64_t ids_before;      /* from store_number */
} IdLine;

typedef struct Store {
    const Request *request;
    Spool records;
    Spool places;           /* words */
    uint64_t settled;       /* how many */
    ARRAY(uint64_t) recent; /* the places after those, most of which will come to nothing */
    ARRAY(IdLine) lines;
    int band;      /* in which the figures lie that are being added */
    int64_t total; /* from store_number: on all ranks, small figures too */

    /* What the scan leaves for the merge. */
    Border *borders; /* of each band */
    PieceIds piece_ids;
    PieceMap cut;     /* pieces that touch a seam, by their first pixels */
    ValueParts loose; /* of figures that need not be connected */

    /* What the merge leaves, for each piece in `cut`; or for each value that `loose.homes` lacks.
     */
    Index merged;            /* their keys */
    ARRAY(uint64_t) homes;   /* for NEED_LABELS: the first pixel of its figure */
    ARRAY(uint64_t) outcome; /* for `cut` alone: the place that its own stands for */
} Store;

/* Not collective. Free the store, which must not move, whether or not the job has failed. */
void store_open(Store *store, const Request *request);
void store_free(Store *store);

static inline uint64_t store_place_count(const Store *store)
{
    return store->settled + store->recent.count;
}

static inline void store_set_place(Store *store, uint64_t index, uint64_t place)
{
    if (index >= store->settled)
        store->recent.items[index - store->settled] = place;
    else
        spool_set_word(&store->places, index, place);
}

/* Moves the recent places to the spool. */
void store_settle(Store *store);

/* For the two below. Returns whether it is wanted. */
static inline bool store_count_figure(Store *store, uint64_t first, int64_t pixels)
{
    const Partition *partition = &store->request->partition;
    int number = partition->grid.cols == 1 ? store->band : key_row(first) - partition->block.top;
    bool is_wanted = pixels >= store->request->options.min_pixels;
    store->lines.items[number].figures++;
    store->lines.items[number].wanted += is_wanted;
    return is_wanted;
}

/* Counts and records a whole figure, and returns what its place is to say. */
uint64_t store_add(Store *store, const Piece *figure);

/* The same for a small one. */
static inline uint64_t store_add_small(Store *store, uint64_t first, SmallSums sums,
                                       const uint8_t *extras, const HullKey *hull)
{
    if (!store_count_figure(store, first, sums.pixels))
        return place_of(PLACE_SMALL, 1);
    uint64_t offset = store->records.size;
    size_t extras_size = store->request->extras_size;
    uint8_t *room = spool_begin_entry(&store->records, SMALL_RECORD_ROOM + extras_size);
    if (room)
        spool_end_entry(&store->records, room,
                        record_write_small(room, first, sums, extras, extras_size, hull));
    return place_of(PLACE_RECORD, offset);
}

/* Collective, after the merge. Gives the figures their ids. */
void store_number(Store *store);

/* Collective. For each line, how many figures that are wanted come before it on all ranks. Returns
 * their total. */
int64_t store_count_wanted(const Store *store, int64_t *before);

/* A walk over the wanted figures in order of id. Start with (Figure){0}. */
typedef struct {
    int64_t id;
    Piece piece;         /* without its hull, which record_read_hull unpacks: */
    const uint8_t *hull; /* its corners count from the first pixel */
    const uint8_t *record;
    size_t record_size;

    uint64_t number;     /* among the wanted figures of this rank, from 1 */
    uint64_t next_place; /* the one after its own */
    size_t next_line;    /* likewise */
    int64_t left_in_line;
} Figure;

/* What it points to lasts until the next call, on this walk or another. */
bool store_next(Store *store, Figure *figure);

/* The record of a figure that will soon come, so that its reader can prefetch. NULL unless it lies
 * in memory with SMALL_RECORD_ROOM bytes. */
const uint8_t *store_peek(Store *store, const Figure *figure);

/* As store_next, but leaves the record unread. Sets its offset. */
bool store_next_place(Store *store, Figure *figure, uint64_t *offset);

#endif
