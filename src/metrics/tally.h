/* The sums of many landscapes. They are added to in any order, and then taken out in the table's.
 */
#ifndef METRICS_TALLY_H
#define METRICS_TALLY_H

#include "base/index.h"
#include "metrics/sums.h"

/* Sums of one type, each of which starts with its key. */
typedef struct {
    Index numbers;
    Spool sums;
    KeyedArray sorted; /* keys and numbers */
    size_t taken;
} KeyedSums;

/* It must not move. */
typedef struct {
    Job *job;
    KeyedSums classes, edges;
} LandscapeTally;

#define LANDSCAPE_NONE UINT64_MAX

void tally_open(LandscapeTally *tally, Job *job);
/* Leaves it empty, and ready for more. */
void tally_free(LandscapeTally *tally);

/* Until the next call. NULL if memory or the disk fails. */
ClassSums *tally_class(LandscapeTally *tally, uint64_t kind);
void tally_add_edges(LandscapeTally *tally, const EdgeSums *edges);

/* The block that writes a landscape's rows. */
typedef int LandscapeOwner(uint64_t landscape, const void *user);

/* Both are collective, end the adding, and leave each landscape's sums on one rank: on its owner,
 * or on the root, which they reach up the merge tree. */
void tally_send_to_owners(LandscapeTally *tally, LandscapeOwner *owner, const void *user);
void tally_send_to_root(LandscapeTally *tally);

/* Ends the adding to landscapes that no other rank has part of. */
void tally_sort(LandscapeTally *tally);

/* The lowest landscape that is left, or LANDSCAPE_NONE. */
uint64_t tally_next(const LandscapeTally *tally);
bool tally_take(LandscapeTally *tally, Landscape *landscape);

#endif
