#include "union/regions.h"

#include "union/window.h"

static size_t cut_count(Grid grid)
{
    return (size_t)grid.rows * (size_t)(grid.cols + 2) + 1;
}

Regions regions_new(Job *job)
{
    Grid grid = job->topo->layout.grid;
    Regions regions = {grid, memory_new(cut_count(grid), sizeof(int64_t), &job->status)};
    for (int row = 0; row < grid.rows && regions.cuts; row++) {
        regions_band_cuts(&regions)[0] = regions_cuts_of_band(&regions, row)[0] = -RECT_FAR;
        regions_band_cuts(&regions)[grid.rows] = regions_cuts_of_band(&regions, row)[grid.cols] =
            RECT_FAR;
    }
    return regions;
}

void regions_free(Regions *regions)
{
    free(regions->cuts);
    regions->cuts = NULL;
}

Rect regions_window(const Regions *regions, int block)
{
    int row = block / regions->grid.cols;
    const int64_t *x = regions_cuts_of_band(regions, row) + block % regions->grid.cols;
    const int64_t *y = regions_band_cuts(regions) + row;
    return (Rect){{x[0], y[0]}, {x[1], y[1]}};
}

/* From the sampled rectangles that the band sees. */
static void choose_cuts(const Buffer *sample, Rect band, Axis axis, int parts, int64_t *cuts,
                        Status *status)
{
    const Rect *rects = (const Rect *)sample->items;
    KeyedArray sides = {0};
    for (size_t i = 0; i < sample->count / sizeof *rects; i++) {
        Keyed both[] = {{.key = key_of_coordinate(rects[i].low[axis])},
                        {.key = key_of_coordinate(rects[i].high[axis])}};
        if (window_sees(&band, &rects[i], AXIS_Y))
            array_append(&sides, both, COUNT_OF(both), status);
    }
    splitters_choose(&sides, parts, cuts, status);
    array_free(&sides);
}

Regions regions_plan(Job *job, const RectArray *rects)
{
    Status *status = &job->status;
    Regions regions = regions_new(job);
    Grid grid = regions.grid;
    size_t size = cut_count(grid) * sizeof *regions.cuts;
    Buffer sample = splitters_sample(job, rects->items, rects->count, sizeof(Rect));
    Buffer chosen = {0};
    if (job_is_root(job) && job_ok(job)) {
        Rect plane = {{-RECT_FAR, -RECT_FAR}, {RECT_FAR, RECT_FAR}};
        choose_cuts(&sample, plane, AXIS_Y, grid.rows, regions_band_cuts(&regions), status);
        for (int row = 0; row < grid.rows; row++)
            choose_cuts(&sample, regions_window(&regions, row * grid.cols), AXIS_X, grid.cols,
                        regions_cuts_of_band(&regions, row), status);
        buffer_append(&chosen, regions.cuts, size, status);
    }
    topo_broadcast(job->topo, &chosen);
    if (job_ok(job) && regions.cuts && chosen.items)
        memcpy(regions.cuts, chosen.items, size);
    array_free(&chosen);
    array_free(&sample);
    return regions;
}

/* What goes to one block. */
typedef struct {
    size_t count;
    size_t offset; /* in the mail, of its next rectangle */
    bool is_covered;
} Pile;

typedef struct {
    const Regions *regions;
    Dealing dealing;
    Pile *piles;
    uint8_t *mail; /* NULL while the piles are only counted */
} Dealer;

static void deal_in_band(const Dealer *dealer, const Rect *rect, int row)
{
    size_t cols = (size_t)dealer->regions->grid.cols;
    const int64_t *x = regions_cuts_of_band(dealer->regions, row);
    const int64_t *y = regions_band_cuts(dealer->regions) + row;
    bool spreads = dealer->dealing == DEAL_TO_ALL_THAT_SEE;
    bool spans_band = spreads && rect->low[AXIS_Y] < y[0] && rect->high[AXIS_Y] >= y[1];
    int64_t reach = spreads ? rect->high[AXIS_X] : rect->low[AXIS_X];
    for (size_t col = splitters_find(x, cols, rect->low[AXIS_X]); x[col] <= reach; col++) {
        Pile *pile = &dealer->piles[(size_t)row * cols + col];
        if (pile->is_covered || x[col] == x[col + 1])
            continue;
        pile->is_covered = spans_band && rect->low[AXIS_X] < x[col] && reach >= x[col + 1];
        pile->count++;
        if (dealer->mail) {
            memcpy(dealer->mail + pile->offset, rect, sizeof *rect);
            pile->offset += sizeof *rect;
        }
    }
}

static void deal_all(const Dealer *dealer, const RectArray *rects)
{
    size_t rows = (size_t)dealer->regions->grid.rows;
    const int64_t *y = regions_band_cuts(dealer->regions);
    for (size_t i = 0; i < rects->count; i++) {
        const Rect *rect = &rects->items[i];
        size_t row = splitters_find(y, rows, rect->low[AXIS_Y]);
        for (; y[row] <= rect->high[AXIS_Y]; row++)
            if (y[row] < y[row + 1])
                deal_in_band(dealer, rect, (int)row);
    }
}

static void post_piles(Dealer *dealer, const RectArray *rects, Buffer *mail, Status *status)
{
    deal_all(dealer, rects);
    for (int block = 0; block < dealer->regions->grid.rows * dealer->regions->grid.cols; block++) {
        size_t size = dealer->piles[block].count * sizeof(Rect);
        if (size && !mail_add(mail, block, size, status))
            return;
        dealer->piles[block] = (Pile){.offset = mail->count - size};
    }
    dealer->mail = mail->items;
    deal_all(dealer, rects);
}

RectArray regions_deal(Job *job, const Regions *regions, const RectArray *rects, Dealing dealing)
{
    size_t blocks = (size_t)regions->grid.rows * (size_t)regions->grid.cols;
    Dealer dealer = {regions, dealing, memory_new(blocks, sizeof(Pile), &job->status), NULL};
    Buffer mail = {0};
    if (job_ok(job) && dealer.piles)
        post_piles(&dealer, rects, &mail, &job->status);
    free(dealer.piles);
    topo_route(job->topo, &mail);
    mail_unwrap(&mail);
    return (RectArray){(Rect *)mail.items, mail.count / sizeof(Rect), mail.capacity / sizeof(Rect)};
}
