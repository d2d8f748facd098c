/* What a topology supplies, and the parts it is built from. For topo/ alone. */
#ifndef TOPO_NETWORK_H
#define TOPO_NETWORK_H

#include "topo/topology.h"

/* Mail under way. A topology says which link leads towards a block, and in which order links are
 * used. */
typedef struct Router {
    Topology *topo;
    int (*next_hop)(const struct Router *router, int block);
    /* Fills `outgoing` for a link, and returns the number of its parcels. */
    size_t (*pack)(struct Router *router, int to);
    bool within_columns; /* no mail leaves its column of the grid */
    int level;           /* on which a pyramid's mail crosses */
    Buffer passing, delivered, outgoing;
} Router;

typedef struct {
    Direction direction;
    Combine *combine;
    void *user;
} Scan;

typedef struct Network {
    const char *name;
    int (*rank_of)(const Layout *layout, int block);
    int (*block_of)(const Layout *layout, int rank);
    bool (*links_neighbours)(const Layout *layout); /* whether adjacent blocks are linked */
    /* Sets the links and the merge tree, and makes their communicators from `comm` if there is one.
     */
    void (*connect)(Topology *topo, MPI_Comm comm);
    /* `own` may be overwritten. `behind` starts empty, and stays so on a line's first block. */
    void (*scan)(Topology *topo, const Scan *scan, Buffer *own, Buffer *behind);
    void (*route)(Router *router);
} Network;

extern const Network mesh_network, hypercube_network, pyramid_network;

/* A place is row * cols + col in the layout's shape. */
int placement_of_block(const Layout *layout, int block);
int placement_block_at(const Layout *layout, int place);
bool placement_links_neighbours(const Layout *layout);

/* The rank that plays the node of this level over a block. */
int pyramid_rank_over(const Layout *layout, int block, int level);
/* The block at the top left under the node that this rank plays on a level, or TOPO_NONE. */
int pyramid_block_under(const Topology *topo, int level);

/* A rank's place in a row or column of linked ranks. */
typedef struct {
    int position, length;
    int previous, next; /* ranks, or TOPO_NONE */
} Line;

static inline bool direction_is_vertical(Direction direction)
{
    return direction == NORTH || direction == SOUTH;
}

static inline Direction direction_opposite(Direction direction)
{
    return (Direction)(direction ^ 1);
}

/* The block `steps` away, or TOPO_NONE. */
int topo_block_towards(const Topology *topo, Direction direction, int steps);
int topo_adjacent_rank(const Topology *topo, Direction direction);

/* Allocates all that sending and receiving need. */
void link_prepare(Topology *topo);
/* Adds a link unless there is one, or `rank` is TOPO_NONE or this rank. */
void link_add(Topology *topo, int rank, MPI_Comm comm, int comm_rank);
/* Receives one message of at most TOPO_CHUNK bytes without allocating. It lasts until the next
 * receive. NULL after a failure. */
const void *link_receive_small(Topology *topo, int from);
/* As topo_receive, but says whether the sender sent data, even if this rank could not keep it. */
bool link_receive_any(Topology *topo, int from, Buffer *in);

/* A shift by any number of steps, between blocks that need not be linked. */
void shift_by_mail(Topology *topo, Direction direction, int steps, const void *data, size_t size,
                   Buffer *in);

/* A router's usual `pack`: the parcels whose next hop is `to`, as they are. */
size_t route_pack_parcels(Router *router, int to);
/* Sends `to` the mail whose next hop it is, and takes mail from `from`. Either may be TOPO_NONE. */
void route_step(Router *router, int to, int from);
/* Carries mail both ways along a line, in length - 1 rounds. */
void route_along(Router *router, Line line);

/* `into` becomes `into` followed by `later`. Empty stands for nothing. */
void scan_fold(const Scan *scan, Buffer *into, const void *later, size_t size, Status *status);
/* A scan from each block to the next, where those are linked. */
void scan_by_neighbours(Topology *topo, const Scan *scan, Buffer *own, Buffer *behind);
/* A scan up and down the merge tree. */
void scan_on_tree(Topology *topo, const Scan *scan, Buffer *own, Buffer *behind);

#endif
