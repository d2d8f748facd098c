/* What is sent in a subgrid starts along its seams. Taken the shortest way, all of it would use the
 * same few links, so each parcel is led through places that a hash of it picks. */
#include "topo/subgrid.h"

#include "topo/network.h"

enum { ITEMS_PER_NODE = 2, DIRECT_BITS = 2 /* on a mesh no larger, detours gain nothing */ };

typedef struct {
    int row, col;
} GridPlace;

typedef enum { LEG_ROW, LEG_COLUMN, LEG_CUBE, LEG_UP, LEG_DOWN } Leg;

typedef struct Journey Journey;
/* The block under the node for which a parcel is bound next. */
typedef int Waypoint(const Journey *journey, const Parcel *parcel);

struct Journey {
    Topology *topo;
    Buffer *mail;
    Subgrid within; /* and the level on which the mail is now */
    int node;       /* this rank's there */
    Waypoint *waypoint;
    Leg leg;
};

static Grid base_of(const Topology *topo)
{
    return layout_shape(&topo->layout);
}

static GridPlace place_of_block(const Topology *topo, int block)
{
    return (GridPlace){block / base_of(topo).cols, block % base_of(topo).cols};
}

static int rank_over(const Topology *topo, GridPlace place, int level)
{
    int block = place.row * base_of(topo).cols + place.col;
    Layout in_place = {topo->layout.network, topo->layout.dedicated, .grid = base_of(topo)};
    return level ? pyramid_rank_over(&in_place, block, level) : topo_rank_of(&in_place, block);
}

/* How many blocks there are in the aligned stretch of 2^bits that holds `at`. */
static int stretch_length(int at, int bits, int length)
{
    return MIN(1 << bits, length - (at >> bits << bits));
}

static int pick_in_stretch(int at, int bits, int length, uint32_t hash)
{
    return (at >> bits << bits) + (int)(hash % (uint32_t)stretch_length(at, bits, length));
}

int subgrid_pick_node(const Topology *topo, Subgrid subgrid, int block, uint64_t hash)
{
    Grid grid = base_of(topo);
    GridPlace at = place_of_block(topo, block);
    int row = pick_in_stretch(at.row, subgrid.row_bits, grid.rows, (uint32_t)hash);
    int col = pick_in_stretch(at.col, subgrid.col_bits, grid.cols, (uint32_t)(hash >> 32));
    return ((row >> subgrid.level) * grid.cols + (col >> subgrid.level)) << subgrid.level;
}

int subgrid_own_node(const Topology *topo, Subgrid subgrid)
{
    int block = subgrid.level ? pyramid_block_under(topo, subgrid.level) : topo->block;
    return block == TOPO_NONE ? TOPO_NONE : placement_of_block(&topo->layout, block);
}

bool subgrid_choose_level(Topology *topo, Subgrid *subgrid, size_t items)
{
    int64_t most = (int64_t)items;
    subgrid->level = 0;
    if (!topo_max(topo, &most, 1) || !most)
        return false;
    int64_t rows = stretch_length(0, subgrid->row_bits, base_of(topo).rows);
    int64_t cols = stretch_length(0, subgrid->col_bits, base_of(topo).cols);
    int highest = MIN(subgrid->row_bits, subgrid->col_bits);
    for (int level = 1; level <= highest && topo->layout.network == MATHULL_PYRAMID; level++)
        if (ITEMS_PER_NODE * divide_up(rows, 1 << level) * divide_up(cols, 1 << level) >=
            most * MAX(rows, cols))
            subgrid->level = level;
    return true;
}

/* The square whose mail fills a lower level. That of 4^level x 4^level blocks has as many nodes
 * there as blocks along a side. Mail that is sparser than a seam's goes higher, by smaller squares.
 */
static Subgrid square_filling(Subgrid subgrid, int level)
{
    int whole = MAX(subgrid.row_bits, subgrid.col_bits);
    int bits = MIN(2 * level, (int)divide_up((int64_t)level * whole, subgrid.level));
    return (Subgrid){MIN(bits, subgrid.row_bits), MIN(bits, subgrid.col_bits), level};
}

static uint64_t parcel_hash(const Parcel *parcel, int level)
{
    uint64_t word = parcel->size >= sizeof word ? *(const uint64_t *)(parcel + 1) : 0;
    return hash_mix(hash_mix(word + (uint64_t)level) +
                    ((uint64_t)parcel->to << 32 | (uint32_t)parcel->from));
}

static int at_address(const Journey *journey, const Parcel *parcel)
{
    (void)journey;
    return parcel->to;
}

static int near_sender(const Journey *journey, const Parcel *parcel)
{
    return subgrid_pick_node(journey->topo, journey->within, parcel->from,
                             parcel_hash(parcel, journey->within.level));
}

/* A node of the next level down. */
static int near_address(const Journey *journey, const Parcel *parcel)
{
    Subgrid below = square_filling(journey->within, journey->within.level - 1);
    return subgrid_pick_node(journey->topo, below, parcel->to, parcel_hash(parcel, below.level));
}

static int pick_within_reach(int at, int reach, int bits, int length, uint64_t hash)
{
    int start = at >> bits << bits;
    int least = MAX(at - reach, start);
    int most = MIN(at + reach, start + stretch_length(at, bits, length) - 1);
    return least + (int)(hash % (uint64_t)(most - least + 1));
}

/* The long part of a way lies on a line beside the sender's, no further off than half of it. */
static int aside(const Journey *journey, const Parcel *parcel)
{
    Grid grid = base_of(journey->topo);
    GridPlace from = place_of_block(journey->topo, parcel->from);
    GridPlace to = place_of_block(journey->topo, parcel->to);
    int down = abs(to.row - from.row);
    int across = abs(to.col - from.col);
    uint64_t hash = parcel_hash(parcel, 0);
    if (across >= down)
        return from.col + grid.cols * pick_within_reach(from.row, across / 2,
                                                        journey->within.row_bits, grid.rows, hash);
    return to.row * grid.cols +
           pick_within_reach(from.col, down / 2, journey->within.col_bits, grid.cols, hash);
}

static int next_rank(const Journey *journey, const Parcel *parcel)
{
    const Topology *topo = journey->topo;
    int level = journey->within.level;
    GridPlace at = place_of_block(topo, journey->node);
    if (journey->leg == LEG_UP)
        return rank_over(topo, at, level + 1);
    GridPlace goal = place_of_block(topo, journey->waypoint(journey, parcel));
    if (journey->leg == LEG_DOWN)
        return rank_over(topo, goal, level - 1);
    if (journey->leg == LEG_CUBE) {
        int differing = topo->rank ^ rank_over(topo, goal, 0);
        return topo->rank ^ (differing & -differing);
    }
    if (journey->leg == LEG_ROW)
        at.col += COMPARE(goal.col >> level, at.col >> level) * (1 << level);
    else
        at.row += COMPARE(goal.row >> level, at.row >> level) * (1 << level);
    return rank_over(topo, at, level);
}

/* Sends `to` the mail whose next rank it is, and takes mail from `from`. */
static void pass_mail(const Journey *journey, int to, int from)
{
    Topology *topo = journey->topo;
    Buffer *mail = journey->mail;
    Buffer outgoing = {0};
    size_t parcels = 0;
    size_t kept = to == TOPO_NONE ? mail->count : 0;
    for (size_t at = kept; at < mail->count && status_ok(topo->status);) {
        const Parcel *parcel = (const Parcel *)(mail->items + at);
        const Parcel *next = mail_next(mail, parcel);
        size_t length = (next ? (size_t)((const uint8_t *)next - mail->items) : mail->count) - at;
        if (next_rank(journey, parcel) == to) {
            parcels += buffer_append(&outgoing, parcel, length, topo->status);
        } else {
            memmove(mail->items + kept, parcel, length);
            kept += length;
        }
        at += length;
    }
    mail->count = kept;
    counters_forwarded(topo->counters, parcels, outgoing.count);
    topo_swap(topo, to, outgoing.items, outgoing.count, from, mail);
    if (!status_ok(topo->status))
        mail->count = 0;
    array_free(&outgoing);
}

static Line line_of(const Journey *journey)
{
    const Topology *topo = journey->topo;
    Subgrid within = journey->within;
    GridPlace at = place_of_block(topo, journey->node);
    bool is_row = journey->leg == LEG_ROW;
    int along = is_row ? at.col : at.row;
    int bits = is_row ? within.col_bits : within.row_bits;
    int blocks = stretch_length(along, bits, is_row ? base_of(topo).cols : base_of(topo).rows);
    int side = 1 << within.level;
    Line line = {along % (1 << bits) / side, (int)divide_up(blocks, side), TOPO_NONE, TOPO_NONE};
    GridPlace step = {is_row ? 0 : side, is_row ? side : 0};
    if (line.position > 0)
        line.previous =
            rank_over(topo, (GridPlace){at.row - step.row, at.col - step.col}, within.level);
    if (line.position < line.length - 1)
        line.next =
            rank_over(topo, (GridPlace){at.row + step.row, at.col + step.col}, within.level);
    return line;
}

/* Above the base all nodes shift their mail in lockstep, as in the paper. A line of the base is too
 * long for so many messages, so there one wave runs from each end. */
static void travel_line(Journey journey, Leg leg)
{
    journey.leg = leg;
    Line line = line_of(&journey);
    for (int step = 1; journey.within.level && step < line.length; step++) {
        pass_mail(&journey, line.next, line.previous);
        pass_mail(&journey, line.previous, line.next);
    }
    if (journey.within.level)
        return;
    int middle = line.length / 2;
    int outer = line.position < middle ? line.previous : line.next;
    int inner = line.position < middle ? line.next : line.previous;
    bool meets = line.position == middle || line.position == middle - 1;
    pass_mail(&journey, TOPO_NONE, outer);
    pass_mail(&journey, inner, meets ? inner : TOPO_NONE);
    if (!meets)
        pass_mail(&journey, TOPO_NONE, inner);
    pass_mail(&journey, outer, TOPO_NONE);
}

static void travel_mesh(Journey journey, Waypoint *waypoint)
{
    journey.waypoint = waypoint;
    if (journey.node == TOPO_NONE)
        return;
    travel_line(journey, LEG_ROW);
    travel_line(journey, LEG_COLUMN);
}

/* In a complete cube a subgrid is a subcube. In any other, mail may have to leave it. */
static void travel_cube(Journey journey)
{
    Topology *topo = journey.topo;
    Grid grid = base_of(topo);
    if (topo->size & (topo->size - 1)) {
        topo_route(topo, journey.mail);
        return;
    }
    int dimensions = (MIN(1 << journey.within.col_bits, grid.cols) - 1) |
                     (MIN(1 << journey.within.row_bits, grid.rows) - 1) * grid.cols;
    journey.leg = LEG_CUBE;
    journey.waypoint = at_address;
    for (int bit = 1; bit < topo->size; bit *= 2)
        if (dimensions & bit)
            pass_mail(&journey, topo->rank ^ bit, topo->rank ^ bit);
}

static Journey journey_in(Topology *topo, Subgrid within, Buffer *mail)
{
    return (Journey){topo, mail, within, subgrid_own_node(topo, within), at_address, LEG_UP};
}

static void cross_base(Journey journey)
{
    int bits = MAX(journey.within.row_bits, journey.within.col_bits);
    if (bits && journey.topo->layout.network == MATHULL_HYPERCUBE) {
        travel_cube(journey);
        return;
    }
    if (bits > DIRECT_BITS)
        travel_mesh(journey, aside);
    travel_mesh(journey, at_address);
}

/* Moves all mail between the journey's level, which is not the base, and the one below. On the way
 * down, its waypoint picks the child. */
static void change_level(Journey journey, Leg leg)
{
    Topology *topo = journey.topo;
    Grid grid = base_of(topo);
    int level = MAX(journey.within.level, 1);
    Journey below = journey_in(topo, (Subgrid){.level = level - 1}, journey.mail);
    if (journey.node == TOPO_NONE && below.node != TOPO_NONE) {
        int parent = rank_over(topo, place_of_block(topo, below.node), level);
        pass_mail(&below, leg == LEG_UP ? parent : TOPO_NONE, leg == LEG_UP ? TOPO_NONE : parent);
    }
    journey.leg = leg;
    for (int i = 0; i < 4 && journey.node != TOPO_NONE; i++) {
        GridPlace at = place_of_block(topo, journey.node);
        at = (GridPlace){at.row + (i / 2 << (level - 1)), at.col + (i % 2 << (level - 1))};
        int child =
            at.row < grid.rows && at.col < grid.cols ? rank_over(topo, at, level - 1) : TOPO_NONE;
        if (child != TOPO_NONE && child != topo->rank)
            pass_mail(&journey, leg == LEG_UP ? TOPO_NONE : child,
                      leg == LEG_UP ? child : TOPO_NONE);
    }
}

static void sign_mail(Topology *topo, Buffer *mail, int sender)
{
    size_t parcels = 0;
    if (!status_ok(topo->status))
        mail->count = 0;
    for (Parcel *parcel = NULL; (parcel = mail_next(mail, parcel)); parcels++)
        parcel->from = sender;
    counters_posted(topo->counters, parcels, mail->count);
}

void subgrid_rise(Topology *topo, Subgrid subgrid, Buffer *mail)
{
    sign_mail(topo, mail, subgrid_own_node(topo, (Subgrid){0}));
    for (int level = 1; level <= subgrid.level; level++) {
        Journey journey = journey_in(topo, square_filling(subgrid, level), mail);
        change_level(journey, LEG_UP);
        if (level < subgrid.level)
            travel_mesh(journey, near_sender);
    }
}

void subgrid_cross(Topology *topo, Subgrid subgrid, Buffer *mail)
{
    Journey journey = journey_in(topo, subgrid, mail);
    sign_mail(topo, mail, journey.node);
    if (subgrid.level)
        travel_mesh(journey, at_address);
    else
        cross_base(journey);
}

void subgrid_lower(Topology *topo, int level, Buffer *mail)
{
    change_level(journey_in(topo, (Subgrid){.level = level}, mail), LEG_DOWN);
}

void subgrid_lift(Topology *topo, int level, Buffer *mail)
{
    change_level(journey_in(topo, (Subgrid){.level = level}, mail), LEG_UP);
}

static void descend(Topology *topo, Subgrid subgrid, Buffer *mail)
{
    if (!subgrid.level)
        cross_base(journey_in(topo, subgrid, mail));
    for (; subgrid.level > 0; subgrid = square_filling(subgrid, subgrid.level - 1)) {
        Journey journey = journey_in(topo, subgrid, mail);
        journey.waypoint = near_address;
        travel_mesh(journey, near_address);
        change_level(journey, LEG_DOWN);
    }
}

void subgrid_fall(Topology *topo, Subgrid subgrid, Buffer *mail)
{
    sign_mail(topo, mail, subgrid_own_node(topo, subgrid));
    descend(topo, subgrid, mail);
}

void subgrid_route(Topology *topo, Subgrid subgrid, Buffer *mail)
{
    subgrid_rise(topo, subgrid, mail);
    descend(topo, subgrid, mail);
}
