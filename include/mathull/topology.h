/* The mesh, the hypercube and the pyramid, for algorithms of your own. The ranks stand on a grid of
 * blocks, numbered row * grid_cols + col, and every operation uses only the topology's links.
 *
 * All functions are collective unless they say otherwise. To cost no more than their messages, the
 * operations do not vote on success: each returns this rank's code alone, and what it delivers is
 * to be read only if that is MATHULL_OK. A rank that has failed must go on calling the same
 * operations as the others, and fails those that it sends to. So leave a loop only on the result of
 * mathull_topology_reduce or mathull_topology_agree, which is the same everywhere.
 *
 * Data that is delivered is aligned to 8 bytes, and belongs to the topology. It lasts until the
 * next operation returns, so it can be that operation's input. */
#ifndef MATHULL_TOPOLOGY_H
#define MATHULL_TOPOLOGY_H

#include <mathull/context.h>

typedef struct mathull_topology mathull_topology;

enum { MATHULL_NOBODY = -1 };

/* In which data moves. North is towards row 0, west towards column 0. */
typedef enum { MATHULL_NORTH, MATHULL_SOUTH, MATHULL_WEST, MATHULL_EAST } mathull_direction;

typedef struct {
    size_t size;
    int grid_rows, grid_cols;
    int block, row, col; /* all MATHULL_NOBODY above the base of a dedicated pyramid */
    int adjacent[4];     /* the block in each direction, or MATHULL_NOBODY */
    int link_count;
    const int *links; /* the ranks that this one is linked to, until the topology is closed */

    int64_t rounds;          /* the longest chain of messages that has led to this rank so far */
    int64_t messages, bytes; /* that it has sent */
} mathull_topology_view;

typedef struct {
    const void *data;
    size_t size;
} mathull_bytes;

typedef struct {
    int block; /* that it goes to; once delivered, that it came from */
    mathull_bytes contents;
} mathull_parcel;

/* Folds `later` into `into`. Must be associative. */
typedef void mathull_combine(void *into, const void *later, size_t size, void *user);

/* Links the ranks as the context's options say; without a grid there, on the squarest. The context
 * must outlive the topology, and can be used for other calls meanwhile. */
MATHULL_API mathull_code mathull_topology_open(mathull_context *context,
                                               mathull_topology **topology);

/* Agrees, writes the traffic, report and trace that the context's options name, and clears the
 * handle, which may be NULL. */
MATHULL_API mathull_code mathull_topology_close(mathull_topology **topology);

/* Whether any rank has failed. If so, mathull_message of the context says why. */
MATHULL_API mathull_code mathull_topology_agree(mathull_topology *topology);

/* Not collective. */
MATHULL_API void mathull_topology_look(const mathull_topology *topology,
                                       mathull_topology_view *view);

/* Counts what follows under this name, of which a report keeps 31 bytes. Sends nothing. */
MATHULL_API void mathull_topology_phase(mathull_topology *topology, const char *name);

/* Sends to one linked rank and receives from one; either may be MATHULL_NOBODY. Only the ranks
 * concerned call it. A send may wait for its receive. */
MATHULL_API mathull_code mathull_topology_swap(mathull_topology *topology, int to,
                                               mathull_bytes sent, int from,
                                               mathull_bytes *received);

/* Border exchange: every block sends to the next in `direction`, and receives from the other side.
 * At the grid's edge, that is no bytes. */
MATHULL_API mathull_code mathull_topology_shift(mathull_topology *topology,
                                                mathull_direction direction, mathull_bytes sent,
                                                mathull_bytes *received);

/* Every rank receives what rank 0 sends. The others' `sent` is ignored. */
MATHULL_API mathull_code mathull_topology_broadcast(mathull_topology *topology, mathull_bytes sent,
                                                    mathull_bytes *received);

/* Replaces `values` by the combination of all ranks', in any order. `size` is the same on all
 * ranks, and at most 2^20. */
MATHULL_API mathull_code mathull_topology_reduce(mathull_topology *topology, void *values,
                                                 size_t size, mathull_combine *combine, void *user);

/* Exclusive scan along every row (east, west) or column (south, north) of the grid: replaces
 * `values` by the combination, in order of travel, of the blocks behind this one, or by zeros if
 * there are none. `size` is the same along a line. A rank without a block keeps its values. */
MATHULL_API mathull_code mathull_topology_scan(mathull_topology *topology,
                                               mathull_direction direction, void *values,
                                               size_t size, mathull_combine *combine, void *user);

/* All-to-all, hop by hop. Delivers the parcels for this block in the order of their senders, and
 * each sender's as it listed them. A rank without a block sends none. */
MATHULL_API mathull_code mathull_topology_route(mathull_topology *topology,
                                                const mathull_parcel *sent, size_t sent_count,
                                                const mathull_parcel **received,
                                                size_t *received_count);

#endif
