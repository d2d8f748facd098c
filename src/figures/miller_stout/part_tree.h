/* A part is what a figure has in one subgrid. The parts of a figure form a tree, which is spread
 * over its blocks. A leaf has corners. A joint has a constant number of words: which arcs of its
 * two halves make its hull. It lies on the block of one of those halves. */
#ifndef FIGURES_MILLER_STOUT_PART_TREE_H
#define FIGURES_MILLER_STOUT_PART_TREE_H

#include "figures/core/piece_map.h"
#include "figures/miller_stout/merges.h"
#include "figures/miller_stout/tangents.h"

/* With the figure's label, it names a part. */
typedef struct {
    int32_t block, merge;
} PartAddress;

typedef struct {
    size_t share;
    PartAddress halves[2]; /* of a joint: left and right, or top and bottom */
    KeptArc arcs[2];
    PartAddress parent; /* once it has been given numbers */
    uint64_t marks;     /* twice the pixels that the edges under it add to the figure's hull */
} FigurePart;

/* What the highest part so far knows, beside its sums. */
typedef struct {
    PartAddress address;
    int32_t last_merge; /* that has to add to it */
    HullSummary hull;
} PartSummary;

/* This block's share in one figure. */
typedef struct {
    bool has_top; /* no part on another block has taken it in */
    PartSummary top;
    uint64_t first; /* of the figure, once it has been given numbers */
} FigureShare;

typedef struct {
    const Request *request;
    Topology *topo;
    PieceMap *leaves;          /* by label. The sums of each grow to those of its share's top. */
    ARRAY(FigureShare) shares; /* of each */
    Index part_keys;
    ARRAY(FigurePart) parts;
    int last_merge;
    Subgrid subgrids[MOST_MERGES];
    bool has_joints[MOST_MERGES]; /* on any rank */
} PartTree;

/* Mail that waits for the subgrid of its merge to be routed. */
typedef struct {
    Buffer by_merge[MOST_MERGES];
} TreeMail;

/* Not collective. Makes a leaf of each piece. Free the tree whether or not the job has failed. */
void part_tree_open(PartTree *tree, const Request *request, PieceMap *leaves);
void part_tree_free(PartTree *tree);

/* The new part lasts until the next is added. NULL if memory is short. */
FigurePart *part_tree_add(PartTree *tree, size_t share, int merge);
FigurePart *part_tree_find(const PartTree *tree, uint64_t label, int merge);

static inline size_t part_tree_share(const PartTree *tree, uint64_t label)
{
    return index_find(&tree->leaves->index, label);
}

static inline uint64_t part_tree_label(const PartTree *tree, size_t share)
{
    return tree->leaves->joined.items[share].key;
}

static inline Hull part_tree_corners(const PartTree *tree, size_t share)
{
    return hull_view(&tree->leaves->joined.items[share].points);
}

/* Collective. Takes the mail of one merge, and returns that for this block, to be freed. */
Buffer part_tree_deliver(const PartTree *tree, TreeMail *mail, int merge);

/* Which half has a joint's corner. Changes its number to the one it has there, and says how many
 * corners follow it on that arc. */
int joint_half_of(const FigurePart *joint, uint32_t *number, uint32_t *following);

/* Adds a parcel: a header whose size is a multiple of eight, and a record of the top's sums with
 * its box for a hull. */
void part_tree_post_sums(const PartTree *tree, size_t share, Buffer *mail, int to,
                         const void *header, size_t header_size);

#endif
