#include "topo/multicast.h"

#include "base/sort.h"
#include "topo/network.h"

typedef struct {
    Router router; /* first, as the router's functions get its address */
    Relay relay;
    Keyed *places; /* the block at each */
    int place_count;
    size_t taken_in; /* of the bytes held */
} Multicast;

/* A hypercube routes by the lowest bit first, a mesh by the column, and a pyramid by quadrants. */
static uint64_t order_of_block(const Layout *layout, int block)
{
    int place = placement_of_block(layout, block);
    uint64_t row = (uint64_t)(place / layout_shape(layout).cols);
    uint64_t col = (uint64_t)(place % layout_shape(layout).cols);
    if (layout->network == MATHULL_MESH)
        return col << 32 | row;
    uint64_t rank = (uint64_t)topo_rank_of(layout, block);
    uint64_t key = 0;
    for (int bit = 0; bit < 31; bit++)
        key |= layout->network == MATHULL_HYPERCUBE
                   ? (rank >> bit & 1) << (30 - bit)
                   : ((col >> bit & 1) << 1 | (row >> bit & 1)) << 2 * bit;
    return key;
}

static void take_in_news(Multicast *multicast)
{
    Router *router = &multicast->router;
    if (status_ok(router->topo->status) && router->passing.count > multicast->taken_in)
        multicast->relay.take_in(&router->passing, multicast->relay.user);
    multicast->taken_in = router->passing.count;
}

static bool lies_beyond(const Multicast *multicast, int place, int to)
{
    const Router *router = &multicast->router;
    int block = (int)multicast->places[place].value;
    return block != router->topo->block && router->next_hop(router, block) == to;
}

/* A routing uses each link once, after all that must cross it has come. */
static size_t pack_for_link(Router *router, int to)
{
    Multicast *multicast = (Multicast *)router;
    Topology *topo = router->topo;
    take_in_news(multicast);
    for (int first = 0; first < multicast->place_count && status_ok(topo->status);) {
        int end = first;
        while (end < multicast->place_count && lies_beyond(multicast, end, to))
            end++;
        if (end > first)
            multicast->relay.pass_on((Recipients){first, end}, &router->outgoing,
                                     multicast->relay.user);
        first = end + 1;
    }
    size_t parcels = router->outgoing.count > 0;
    counters_posted(topo->counters, parcels, router->outgoing.count);
    return parcels;
}

Recipients topo_multicast(Topology *topo, Buffer *held, Relay relay)
{
    int blocks = topo->layout.grid.rows * topo->layout.grid.cols;
    Keyed *places = memory_new((size_t)blocks, sizeof *places, topo->status);
    Multicast multicast = {
        {.topo = topo, .pack = pack_for_link, .passing = *held}, relay, places, blocks, 0};
    for (int block = 0; places && block < blocks; block++)
        places[block] = (Keyed){order_of_block(&topo->layout, block), (uint64_t)block};
    if (places)
        sort_keyed(places, (size_t)blocks, topo->status);
    if (topo->size > 1)
        topo->network->route(&multicast.router);
    take_in_news(&multicast);
    *held = multicast.router.passing;
    Recipients own = {0, 0};
    for (int place = 0; places && place < blocks; place++)
        if ((int)places[place].value == topo->block)
            own = (Recipients){place, place + 1};
    array_free(&multicast.router.outgoing);
    free(places);
    return own;
}
