/* Lin and Lin: one bank for each slope finds the point that a line of that slope meets first.
 *
 * Here the banks are dealt out to the blocks in ranges. The paper gives every bank all points.
 * Here they meet on their way to the banks, and a link carries only those that still win at a bank
 * beyond it. The banks are evenly spaced in slope, not in angle, which keeps them rational. */
#include "hull/methods.h"
#include "hull/slope.h"
#include "topo/multicast.h"

#include <math.h>

/* The top path's banks span two quarters, or 4 * scale headings. */
enum { HEADINGS_PER_BANK = 4 };

typedef struct {
    HullSearch *search;
    Int128 scale;
    Int128 per_quarter, per_block; /* banks */
    Chains known;                  /* of the hull of all points that have come here */
    PointArray winners;
    int64_t visited;
} Banks;

typedef struct {
    Int128 number;
    Point winner;
} Bank;

/* Two edges in a row turn least when they are (m, m - 1) and (m + 1, m), where 2m + 1 steps cross
 * the board. The paper's rows for 512 and 1024 pixels disagree with this, and with its own text. */
Int128 slope_banks_for_side(int64_t side)
{
    double m = (double)MAX((side - 1) / 2, 3);
    return (Int128)(M_PI / atan(1 / (2 * m * m)));
}

/* The paper bypasses a bank at which points tie. An end of the tie is a corner too, and an
 * approximate hull needs it to keep its bound. */
static Point better_of(Normal normal, Point a, Point b)
{
    int order = normal_compare(normal, a, b);
    if (order)
        return order > 0 ? a : b;
    return normal.x ? higher_of(a, b) : righter_of(a, b);
}

static Bank visit(Banks *banks, Int128 number, Point known, const Point *points, size_t count)
{
    Normal normal = normal_at(banks->scale, HEADINGS_PER_BANK * number);
    for (size_t i = 0; i < count; i++)
        known = better_of(normal, known, points[i]);
    banks->visited++;
    return (Bank){number, known};
}

/* Step 3: a bank reports only what the one before it did not. */
static void report(Banks *banks, Bank bank)
{
    PointArray *winners = &banks->winners;
    if (!winners->count || !point_equal(winners->items[winners->count - 1], bank.winner))
        array_push(winners, bank.winner, &banks->search->job->status);
}

/* Only a point beyond the winners of two banks can win between them. Reorders the points. */
static void visit_between(Banks *banks, Bank low, Bank high, Point *points, size_t count)
{
    size_t beyond = 0;
    for (size_t i = 0; i < count; i++)
        if (is_beyond(low.winner, high.winner, points[i])) {
            Point swapped = points[beyond];
            points[beyond++] = points[i];
            points[i] = swapped;
        }
    if (beyond == 0 || high.number - low.number < 2)
        return;
    Int128 number = (low.number + high.number) / 2;
    Normal normal = normal_at(banks->scale, HEADINGS_PER_BANK * number);
    Bank middle = visit(banks, number, better_of(normal, low.winner, high.winner), points, beyond);
    visit_between(banks, low, middle, points, beyond);
    report(banks, middle);
    visit_between(banks, middle, high, points, beyond);
}

/* Finds the winners among these points at the banks of some blocks. */
static void run_banks(Banks *banks, Recipients blocks, PointArray *points)
{
    Int128 first = banks->per_block * blocks.first;
    Int128 last = MIN(banks->per_block * blocks.end, banks->per_quarter) - 1;
    banks->winners.count = 0;
    if (!points->count || last < first)
        return;
    Bank low = visit(banks, first, points->items[0], points->items, points->count);
    Bank high = last > first ? visit(banks, last, low.winner, points->items, points->count) : low;
    report(banks, low);
    visit_between(banks, low, high, points->items, points->count);
    report(banks, high);
}

/* Replaces the points that have come by their hull. */
static void take_in(Buffer *held, void *user)
{
    Banks *banks = user;
    Status *status = &banks->search->job->status;
    PointArray points = {0};
    chains_free(&banks->known);
    if (array_append(&points, held->items, held->count / sizeof(Point), status) &&
        hull_of_points(&points, status)) {
        chains_of_hull(&banks->known, hull_view(&points), status);
        held->count = 0;
        buffer_append(held, points.items, points.count * sizeof(Point), status);
    }
    array_free(&points);
}

static void send_winners(Recipients blocks, Buffer *out, void *user)
{
    Banks *banks = user;
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
        run_banks(banks, blocks, &banks->known.of[quarter]);
        for (size_t i = 0; i < banks->winners.count; i++) {
            Point winner = quarter_mirror(quarter, banks->winners.items[i]);
            buffer_append(out, &winner, sizeof winner, &banks->search->job->status);
        }
    }
}

static void mark_winners(Banks *banks, Recipients own)
{
    HullSearch *search = banks->search;
    banks->visited = 0;
    for (int quarter = 0; quarter < QUARTERS && job_ok(search->job); quarter++) {
        run_banks(banks, own, &banks->known.of[quarter]);
        for (size_t i = 0; i < banks->winners.count; i++)
            marks_add(&search->marks, quarter, banks->winners.items[i], &search->job->status);
    }
    search->banks_visited = banks->visited;
}

/* An image's size is known. Points need a reduction to find theirs. 0 after a failure. */
static int64_t board_side(const HullSearch *search, const PointArray *own)
{
    const Image *image = search->set->image;
    if (image)
        return MAX(image->width, image->height);
    Extremes ends = extremes_of(own->items, own->count);
    if (!extremes_share(search->job->topo, &ends))
        return 0;
    return is_somewhere(ends.highest[0]) ? extremes_span(&ends) + 1 : 0;
}

static Int128 choose_bank_count(HullSearch *search, int64_t side)
{
    Int128 exact = slope_banks_for_side(side);
    double step = search->angle_step * M_PI / 180;
    if (step == 0 || HEADINGS_PER_BANK / step >= (double)exact)
        return exact;
    search->widest_gap = step;
    return (Int128)(HEADINGS_PER_BANK / step);
}

void find_by_slope_banks(HullSearch *search)
{
    Topology *topo = search->job->topo;
    PointArray own = {0};
    point_set_hull(search->set, &own);
    Int128 count = choose_bank_count(search, board_side(search, &own));
    search->banks = (double)count;
    search->stages = 1;

    int blocks = topo->layout.grid.rows * topo->layout.grid.cols;
    Banks banks = {.search = search, .scale = count + 1, .per_quarter = (count + 1) / 2 + 1};
    banks.per_block = (banks.per_quarter + blocks - 1) / blocks;
    Buffer held = {0};
    buffer_append(&held, own.items, own.count * sizeof(Point), topo->status);
    mark_winners(&banks, topo_multicast(topo, &held, (Relay){take_in, send_winners, &banks}));

    array_free(&held);
    array_free(&banks.winners);
    chains_free(&banks.known);
    array_free(&own);
}
