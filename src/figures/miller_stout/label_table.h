/* A map from labels to smaller labels, spread over the nodes of a level in every subgrid: the
 * random access write and read of a mesh. A label is a pixel of the subgrid. */
#ifndef FIGURES_MILLER_STOUT_LABEL_TABLE_H
#define FIGURES_MILLER_STOUT_LABEL_TABLE_H

#include "base/index.h"
#include "figures/miller_stout/merges.h"

typedef ARRAY(uint64_t) LabelArray;

/* Start with the first two fields, and the rest zero. */
typedef struct {
    const Request *request;
    Subgrid subgrid;
    Index labels;      /* those that this node keeps */
    LabelArray values; /* of each */
} LabelTable;

/* Who calls with data: the blocks, or the nodes of the level. */
typedef enum { FROM_BLOCKS, FROM_NODES } TableUser;

/* Collective. Each key gets the least value that is written to it. Frees the pairs. */
void label_table_write(LabelTable *table, TableUser user, KeyedArray *pairs);

/* Collective. Replaces each label that has a value by that. */
void label_table_read(const LabelTable *table, TableUser user, LabelArray *labels);

void label_table_free(LabelTable *table);

#endif
