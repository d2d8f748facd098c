/* Counts the connected parts of each figure's core: one for every run, less one for every join of
 * two parts that were apart. Only two rows are kept. */
#ifndef FIGURES_CORES_PARTS_H
#define FIGURES_CORES_PARTS_H

#include "base/key_sets.h"
#include "figures/labels/label_reader.h"
#include "figures/merge/contacts.h"

/* Adds to the count of a figure that has pixels in this block. */
typedef void CountParts(uint64_t address, int64_t change, void *user);

/* A run that lies wholly in the block's columns, or wholly beside them. */
typedef struct {
    Run run;
    bool is_own;
    uint32_t part; /* the first run of its row that it is known to hang together with */
    uint64_t id, address;
} CoreRun;

typedef ARRAY(CoreRun) CoreRuns;

/* Zeroed but for its first fields, it is ready. */
typedef struct {
    const Request *request;
    CountParts *count;
    void *user;

    CoreRuns above, here;
    DisjointSets sets;     /* of the runs above, then those here */
    ARRAY(uint64_t) names; /* of each set that touches a seam: one of its pixels there, plus one */
    ARRAY(uint32_t) firsts;
    KeySets aliases; /* names of one part */
    ContactArray contacts;
    ARRAY(uint64_t) contact_addresses;
} CoreParts;

/* Every row in turn, of the core within the block and one pixel around it. */
void parts_add_row(CoreParts *parts, const LabelRow *row);

/* Collective. Joins the parts across seams. */
void parts_finish(CoreParts *parts);

void parts_free(CoreParts *parts);

#endif
