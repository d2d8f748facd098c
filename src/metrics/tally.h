/* The sums of many landscapes. They are added to in any order, and then taken out in the table's.
 *
 * Sums that are being added to are found by hashing. When they are too many for that, they are
 * filed by landscape, and the hashing starts afresh. Taking a landscape out joins what was filed.
 */
#ifndef METRICS_TALLY_H
#define METRICS_TALLY_H

#include "base/group_spool.h"
#include "metrics/sums.h"

/* Sums of one type, each of which starts with its key. */
typedef struct {
    size_t size;
    Index numbers;
    Buffer sums;
} KeyedSums;

/* It must not move. */
typedef struct {
    Job *job;
    size_t most_bytes;
    KeyedSums open[2];   /* of classes, and of edges */
    GroupSpool filed[2]; /* one is read while the other takes what arrives from other ranks */
    int filing;          /* which of the two */
    KeyedArray order;
} LandscapeTally;

#define LANDSCAPE_NONE UINT64_MAX

/* A single landscape is never filed before its time, since it has to fit in memory anyway. */
void tally_open(LandscapeTally *tally, Job *job, bool has_many);
/* Leaves it empty, and ready for more. */
void tally_free(LandscapeTally *tally);

/* Until the next call. NULL if memory or the disk fails. */
ClassSums *tally_class(LandscapeTally *tally, uint64_t kind);
void tally_add_edges(LandscapeTally *tally, const EdgeSums *edges);

/* The block that writes a landscape's rows. */
typedef int LandscapeOwner(uint64_t landscape, const void *user);

/* Both are collective, end the adding, and leave each landscape's sums on one rank: on its owner,
 * or, if there is but one, on the root, which they reach up the merge tree. */
void tally_send_to_owners(LandscapeTally *tally, LandscapeOwner *owner, const void *user);
void tally_send_to_root(LandscapeTally *tally);

/* Ends the adding to landscapes that no other rank has part of. */
void tally_sort(LandscapeTally *tally);

/* The lowest landscape that is left, or LANDSCAPE_NONE. */
uint64_t tally_next(const LandscapeTally *tally);
bool tally_take(LandscapeTally *tally, Landscape *landscape);

#endif
