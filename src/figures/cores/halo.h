/* Widens a block's rows of labels by the pixels around it, which may come from many blocks. A block
 * without seams passes its rows straight on. Any other keeps them in a spool until it has its halo.
 */
#ifndef FIGURES_CORES_HALO_H
#define FIGURES_CORES_HALO_H

#include "figures/labels/figure_run.h"

/* A LabelRow of its own, without samples. */
typedef struct {
    RunArray runs;
    ARRAY(uint64_t) ids, addresses;
} LabelRowCopy;

/* Empties it, with room for this many runs. */
bool row_copy_reserve(LabelRowCopy *copy, size_t count, Status *status);
bool row_copy_set(LabelRowCopy *copy, const LabelRow *row, Status *status);
void row_copy_free(LabelRowCopy *copy);

static inline LabelRow row_copy_view(const LabelRowCopy *copy, int32_t y)
{
    return (LabelRow){{y, copy->runs.count, copy->runs.items, .values = copy->ids.items},
                      .addresses = copy->addresses.items};
}

/* Called for every row in turn. A run's address means nothing unless it has a pixel in the block.
 */
typedef void TakeLabels(const LabelRow *row, void *user);

typedef struct {
    int block;
    Box wanted;
    Buffer code;
    int64_t last[LAST_WORDS];
} HaloClient;

/* Zeroed, it may be freed. It must not move. */
typedef struct {
    const Request *request;
    Box box; /* the block and its halo, within the image */
    TakeLabels *take;
    void *user;
    ARRAY(HaloClient) clients; /* the blocks in whose halos this one lies */
    Spool own;                 /* an entry for each row */
    Buffer code;
} Halo;

/* `reach` is in columns (x) and rows (y), and the same on all ranks. */
void halo_open(Halo *halo, const Request *request, Point reach, TakeLabels *take, void *user);

/* Every row of the block in turn. */
void halo_add_row(Halo *halo, const LabelRow *row);

/* Collective. Passes on the rows that are still due. */
void halo_finish(Halo *halo);

void halo_free(Halo *halo);

/* A box with so much more on every side, as far as the image goes. An empty one stays so. */
Box box_widened(Box box, Point reach, const Image *image);

#endif
