/* The parts of a sample sort: cuts that share coordinates evenly, chosen from a sample of them. */
#ifndef UNION_SPLITTERS_H
#define UNION_SPLITTERS_H

#include "base/sort.h"
#include "job/job.h"

/* Keys are in the order of their coordinates. */
static inline uint64_t key_of_coordinate(int64_t coordinate)
{
    return (uint64_t)coordinate ^ (UINT64_C(1) << 63);
}

static inline int64_t coordinate_of_key(uint64_t key)
{
    return (int64_t)(key ^ (UINT64_C(1) << 63));
}

typedef ARRAY(int64_t) Coordinates;

/* Sorts them and drops repeats. Not collective. */
void coordinates_make_distinct(Coordinates *coordinates, Status *status);

/* Collective. The root gets a few dozen of all ranks' items for each block, and the others none. */
Buffer splitters_sample(Job *job, const void *items, size_t count, size_t size);

/* Sets cuts[1] to cuts[parts - 1], which never fall; to 0 if the sample is empty. Spoils it. */
void splitters_choose(KeyedArray *sample, int parts, int64_t *cuts, Status *status);

/* The last i below `count` with cuts[i] <= value, or 0. */
static inline size_t splitters_find(const int64_t *cuts, size_t count, int64_t value)
{
    size_t first = 0;
    for (; count > 1; count -= count / 2)
        first += cuts[first + count / 2] <= value ? count / 2 : 0;
    return first;
}

/* Replaces mail by the contents of its parcels, one after another. Not collective. */
void mail_unwrap(Buffer *mail);

/* Takes over the mail's memory. */
static inline Coordinates coordinates_from_mail(Buffer *mail)
{
    mail_unwrap(mail);
    return (Coordinates){(int64_t *)mail->items, mail->count / sizeof(int64_t),
                         mail->capacity / sizeof(int64_t)};
}

#endif
