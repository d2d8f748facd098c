/* Lin and Lin: one bank for each slope finds the point that a line of that slope meets first.
 *
 * Here the banks are dealt out to the blocks in ranges. The paper gives every bank all points; a
 * block sends a range only those that win there among its own, in one all-to-all. The banks are
 * evenly spaced in slope, not in angle, which keeps them rational. */
#include "hull/methods.h"
#include "hull/slope.h"

#include <math.h>

/* The top path's banks span two quarters, or 4 * scale headings. */
enum { HEADINGS_PER_BANK = 4 };

typedef struct {
    HullSearch *search;
    Int128 scale;
    Int128 per_quarter, per_block; /* banks */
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

/* Finds the winners among these points at the banks of one block. */
static void run_banks(Banks *banks, int block, PointArray *points)
{
    Int128 first = banks->per_block * block;
    Int128 last = MIN(first + banks->per_block, banks->per_quarter) - 1;
    banks->winners.count = 0;
    if (!points->count || last < first)
        return;
    Bank low = visit(banks, first, points->items[0], points->items, points->count);
    Bank high = last > first ? visit(banks, last, low.winner, points->items, points->count) : low;
    report(banks, low);
    visit_between(banks, low, high, points->items, points->count);
    report(banks, high);
}

/* A parcel is the number of winners in each quarter, then those. */
typedef struct {
    uint32_t counts[QUARTERS];
} Entries;

static void post_entries(Banks *banks, Chains *own, int blocks, Buffer *mail)
{
    Status *status = &banks->search->job->status;
    PointArray points = {0};
    for (int block = 0; block < blocks && status_ok(status); block++) {
        Entries entries;
        points.count = 0;
        for (int quarter = 0; quarter < QUARTERS; quarter++) {
            run_banks(banks, block, &own->of[quarter]);
            entries.counts[quarter] = (uint32_t)banks->winners.count;
            array_append(&points, banks->winners.items, banks->winners.count, status);
        }
        size_t size = points.count * sizeof(Point);
        Entries *parcel = size ? mail_add(mail, block, sizeof entries + size, status) : NULL;
        if (parcel) {
            *parcel = entries;
            memcpy(parcel + 1, points.items, size);
        }
    }
    array_free(&points);
}

static void judge_entries(Banks *banks, const Buffer *mail)
{
    HullSearch *search = banks->search;
    Status *status = &search->job->status;
    Chains entered = {0};
    for (Parcel *parcel = mail_next(mail, NULL); parcel; parcel = mail_next(mail, parcel)) {
        const Entries *entries = parcel_data(parcel);
        const Point *points = (const Point *)(entries + 1);
        for (int quarter = 0; quarter < QUARTERS; points += entries->counts[quarter++])
            array_append(&entered.of[quarter], points, entries->counts[quarter], status);
    }
    banks->visited = 0;
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
        run_banks(banks, search->job->topo->block, &entered.of[quarter]);
        for (size_t i = 0; i < banks->winners.count; i++)
            marks_add(&search->marks, quarter, banks->winners.items[i], status);
    }
    search->banks_visited = banks->visited;
    chains_free(&entered);
}

/* An image's size is known. Points need a reduction to find theirs. 0 after a failure. */
static int64_t board_side(const HullSearch *search, const Chains *own)
{
    const Image *image = search->set->image;
    if (image)
        return MAX(image->width, image->height);
    Extremes ends = chains_extremes(own);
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
    Chains own = {0};
    search_own_chains(search, &own);
    Int128 count = choose_bank_count(search, board_side(search, &own));
    search->banks = (double)count;
    search->stages = 1;

    int blocks = topo->layout.grid.rows * topo->layout.grid.cols;
    Banks banks = {.search = search, .scale = count + 1, .per_quarter = (count + 1) / 2 + 1};
    banks.per_block = (banks.per_quarter + blocks - 1) / blocks;
    Buffer mail = {0};
    post_entries(&banks, &own, blocks, &mail);
    topo_route(topo, &mail);
    judge_entries(&banks, &mail);

    array_free(&mail);
    array_free(&banks.winners);
    chains_free(&own);
}
