/* Ranks as a mesh, a hypercube or a pyramid over a grid of blocks, and the operations that each
 * performs over its own links. All are collective unless they say otherwise.
 *
 * Failure travels with the data. A rank whose Status has failed still takes part in every
 * operation, but sends word of the failure in place of data, which fails the receiver too. A fixed
 * sequence of operations therefore always completes, and what it delivers is to be read only if the
 * Status is still fine. A branch that changes which operations follow must depend on nothing but
 * topo_agree or topo_allreduce, whose results are the same on all ranks. */
#ifndef TOPO_TOPOLOGY_H
#define TOPO_TOPOLOGY_H

#include "base/buffer.h"
#include "topo/counters.h"
#include "topo/group.h"

enum {
    TOPO_NONE = -1,
    TOPO_ROOT = 0,         /* of the merge tree */
    TOPO_MOST_LINKS = 128, /* a folded pyramid's root has the most: under four on each level */
    TOPO_CHUNK = 1 << 20   /* longer messages travel in pieces of this many bytes */
};

typedef struct {
    int rows, cols;
} Grid;

/* In which data moves. North is towards row 0, west towards column 0. */
typedef enum { NORTH, SOUTH, WEST, EAST } Direction;

typedef struct {
    mathull_network network;
    bool dedicated;
    Grid grid;
    Grid shape; /* of a mesh or a pyramid's base; 0x0 if it is the grid's */
} Layout;

/* Whether each block lies on the node of its own row and column. Then the blocks under a pyramid's
 * node form a rectangle; otherwise they are consecutive. */
static inline bool layout_follows_grid(const Layout *layout)
{
    return !layout->shape.rows;
}

static inline Grid layout_shape(const Layout *layout)
{
    return layout_follows_grid(layout) ? layout->grid : layout->shape;
}

/* It has no more columns than rows. */
Grid grid_squarest(int blocks);
/* The same blocks on a mesh or a pyramid that is as nearly square as their number allows. */
Layout layout_squared(Layout layout);

typedef struct {
    int rank;
    MPI_Comm comm; /* that carries its messages between processes, and the rank's number there */
    int comm_rank;
} Link;

typedef struct Topology {
    Layout layout;
    int rank, size;
    int block;    /* row * cols + col, or TOPO_NONE above the base of a dedicated pyramid */
    int row, col; /* of that block */

    /* The merge schedule: a rank joins its children's results in this order, then reports to its
     * parent. The blocks under any rank lie together. */
    int parent, child_count, children[TOPO_MOST_LINKS];

    /* If all ranks set it, a pyramid scans along its base: more rounds, but no node sees every
     * line of the grid. */
    bool spares_apex;

    int link_count;
    Link links[TOPO_MOST_LINKS];
    Status *status;
    Counters *counters;
    Group group;   /* for set-up, agreement and the report */
    MPI_Comm comm; /* the group's, made for this topology; MPI_COMM_NULL without processes */

    /* For topo/ alone. */
    const struct Network *network;
    MPI_Comm level_comms[32];
    int level_count, tag_rounds;
    Buffer inbox;
} Topology;

/* Not collective. */
const char *topo_network_name(mathull_network network);
/* How many of `ranks` hold a block, or 0 after refusing the layout. A grid of 0x0 is left open. */
int topo_block_count(Layout layout, int ranks, Status *status);
int topo_rank_of(const Layout *layout, int block);
/* The block next to this rank's, or TOPO_NONE. */
int topo_adjacent_block(const Topology *topo, Direction direction);

/* NULL on every rank if any has failed. */
Topology *topo_create(const Group *group, Layout layout, Counters *counters, Status *status);
void topo_destroy(Topology **topo);

/* Whether no rank has failed. Otherwise all get the code and message of the first that did. */
bool topo_agree(Topology *topo);

/* Between two linked ranks, which alone call. Any size. Either rank of a swap may be TOPO_NONE.
 * What arrives is appended to `in`. A send may wait for its receive. */
void topo_swap(Topology *topo, int to, const void *data, size_t size, int from, Buffer *in);
void topo_send(Topology *topo, int to, const void *data, size_t size);
void topo_receive(Topology *topo, int from, Buffer *in);

/* Border exchange: every block sends to the next in `direction`. `in` is replaced by what came
 * from the other side, which is nothing at the grid's edge. */
void topo_shift(Topology *topo, Direction direction, const void *data, size_t size, Buffer *in);

/* Replaces every rank's data by the root's. */
void topo_broadcast(Topology *topo, Buffer *data);

/* Sleeps until the parent sends, where a receive would keep a core busy. For a broadcast that may
 * be long in coming. */
void topo_await_broadcast(Topology *topo);

/* Joins data of any size up the merge tree. The root ends with the result. `join` is not called
 * after a failure. */
typedef void Join(Buffer *into, const Buffer *child, void *user);
void topo_reduce(Topology *topo, Buffer *data, Join *join, void *user);

/* Folds `later` into `into`. Must be associative, and must not fail. */
typedef void Combine(void *into, const void *later, size_t size, void *user);
Combine topo_add_int64, topo_max_int64; /* element by element */

/* Combines up to TOPO_CHUNK bytes of all ranks, in any order, for all ranks. It allocates nothing,
 * so it returns the same everywhere: whether no rank had failed. */
bool topo_allreduce(Topology *topo, void *values, size_t size, Combine *combine, void *user);
bool topo_sum(Topology *topo, int64_t *values, size_t count);
bool topo_max(Topology *topo, int64_t *values, size_t count);

/* Exclusive scan along every grid row (EAST, WEST) or column (SOUTH, NORTH): `values` becomes the
 * combination, in order of travel, of the blocks behind this one, or zeros if there are none.
 * `size` is the same along a line, and 0 on a rank without a block. */
void topo_scan(Topology *topo, Direction direction, void *values, size_t size, Combine *combine,
               void *user);

/* Mail is a Buffer of parcels, each from a block to a block. */
typedef struct {
    int32_t to, from;
    uint64_t size;
} Parcel;

/* Not collective. Contents are aligned to 8 bytes. mail_add returns room for them, or NULL. */
void *mail_add(Buffer *mail, int to, size_t size, Status *status);
bool mail_post(Buffer *mail, int to, const void *data, size_t size, Status *status);
/* The parcel after `previous`, the first if that is NULL, or NULL at the end. */
Parcel *mail_next(const Buffer *mail, const Parcel *previous);

static inline void *parcel_data(Parcel *parcel)
{
    return parcel + 1;
}

/* All-to-all, hop by hop: replaces the mail by that for this block, with `from` filled in. Parcels
 * of one sender keep their order. Ranks without a block only pass mail on. */
void topo_route(Topology *topo, Buffer *mail);
/* The same for mail that stays in its column of the grid. It spares the links between columns on a
 * mesh, and on a hypercube whose columns are subcubes. */
void topo_route_in_columns(Topology *topo, Buffer *mail);

/* For mail that may start on any rank, before it is routed: the upper ranks of a dedicated pyramid
 * hand theirs down to blocks under them, if possible to the one that it is for. */
void topo_lower_mail(Topology *topo, Buffer *mail);

/* A stretch of bytes with its place in a global order: by key, then by the block it comes from. */
typedef struct {
    uint64_t key;
    const uint8_t *data;
    size_t size;
} Segment;

/* Merges all ranks' segments, each list sorted by key, up the tree, and hands them to `consume` on
 * the root in order. No rank holds more than about a chunk or a segment from each child. */
typedef void Consume(const Segment *segment, void *user);
void topo_stream(Topology *topo, const Segment *segments, size_t count, Consume *consume,
                 void *user);

/* The same for segments that are made one by one. Each lasts until the next is asked for, and false
 * ends them. */
typedef bool Produce(Segment *segment, void *source);
void topo_stream_from(Topology *topo, Produce *produce, void *source, Consume *consume, void *user);

#endif
