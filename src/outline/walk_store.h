/* The walks of one rank, packed in spools. Those of a figure form a chain, so the figures can be
 * read in any order, and nothing is sorted. */
#ifndef OUTLINE_WALK_STORE_H
#define OUTLINE_WALK_STORE_H

#include "job/job.h"
#include "outline/walk.h"

/* A rank knows its own figures by small numbers, which may have gaps. Walks of a figure with this
 * bit wait for walk_store_gather to tell whose they are. */
#define FIGURE_ELSEWHERE (UINT64_C(1) << 63)

enum { WALK_STORE_MOST_RANGES = 128 };

/* It must not move. */
typedef struct {
    Job *job;
    Spool kept[WALK_STORE_MOST_RANGES]; /* entries, for each range of figures */
    int range_bits;                     /* of the numbers within a range */
    Spool leaving;
    Spool chains;        /* a word for each figure: its newest entry in `kept`, plus 1 */
    uint64_t figure_end; /* above all their numbers */

    bool tells_parts; /* else all are 0, which will do if each figure is 4-connected */
    uint32_t part_count;
    Spool parts; /* a union-find: how far before each part its parent lies */
} WalkStore;

void walk_store_open(WalkStore *store, Job *job, bool tells_parts);

/* Before the first walk, if figures with numbers up to this may each lie all over the block. Ranges
 * of them are then kept apart, or reading each figure would bring every page back from the disk. */
void walk_store_expect_scattered(WalkStore *store, uint64_t last_figure);

/* Accepts one that is zeroed. */
void walk_store_free(WalkStore *store);

/* Parts are numbered as they begin, and joined ones take the least of their numbers. */
static inline uint32_t walk_store_new_part(WalkStore *store)
{
    return store->tells_parts ? store->part_count++ : 0;
}

uint32_t walk_store_join_parts(WalkStore *store, uint32_t a, uint32_t b);

void walk_store_add(WalkStore *store, uint64_t figure, uint32_t part, const Buffer *code);

/* All that follows is for after the last walk was added. A Walk lasts until the next is read. */

/* The walks that are to leave. Start with `*next` at 0. */
bool walk_store_next_leaving(WalkStore *store, uint64_t *next, uint64_t *figure, Walk *walk);

/* The block that owns a figure, and a name from which that block can tell its number. */
typedef struct {
    int block;
    uint64_t name;
} WalkHome;

typedef struct {
    WalkHome (*home_of)(uint64_t figure, uint64_t part, const void *user);
    uint64_t (*number_of)(uint64_t name, const void *user);
    const void *user;
} WalkHomes;

/* Collective. Sends the walks that are to leave, in waves that fit the memory. */
void walk_store_gather(WalkStore *store, const WalkHomes *homes);

/* The walks of a figure, those that were sent first. `next` is 0 if none is left. */
typedef struct {
    Spool *kept;
    uint64_t next;
} WalkChain;

WalkChain walk_store_chain(WalkStore *store, uint64_t figure);
bool walk_store_next(WalkStore *store, WalkChain *chain, Walk *walk);

#endif
