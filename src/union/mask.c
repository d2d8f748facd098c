#include "union/mask.h"

#include "union/regions.h"

void mask_open(Mask *mask, Job *job, const char *path, const Image *like)
{
    *mask = (Mask){.like = like};
    if (!path)
        return;
    partition_evenly(&mask->partition, job, like->width, like->height, RASTER_TILE_SIDE);
    RasterSpec spec = {.width = like->width,
                       .height = like->height,
                       .type = MATHULL_UINT8,
                       .partition = &mask->partition,
                       .geotags = &like->geotags};
    if (job_agree(job))
        mask->raster = raster_out_open(job, path, &spec);
}

/* The first pixel whose centre is not before the coordinate. */
static int64_t pixel_from(int64_t coordinate, Int128 unit)
{
    if (unit == 1)
        return coordinate;
    Int128 twice = 2 * (Int128)coordinate - unit;
    return (int64_t)(twice / (2 * unit) + (twice % (2 * unit) > 0));
}

static RectArray to_pixels(Job *job, const Image *like, const RectArray *rects, int decimals)
{
    Int128 unit = 1;
    while (decimals--)
        unit *= 10;
    const int64_t sides[2] = {like->width, like->height};
    RectArray inside = {0};
    int64_t cut_count = 0;
    for (size_t i = 0; i < rects->count; i++) {
        Rect rect;
        bool is_cut = false;
        for (Axis axis = AXIS_X; axis <= AXIS_Y; axis++) {
            int64_t low = pixel_from(rects->items[i].low[axis], unit);
            int64_t high = pixel_from(rects->items[i].high[axis], unit);
            is_cut |= low < 0 || high > sides[axis];
            rect.low[axis] = MAX(low, 0);
            rect.high[axis] = MIN(high, sides[axis]);
        }
        cut_count += is_cut;
        if (!rect_is_empty(&rect))
            array_push(&inside, rect, &job->status);
    }
    if (topo_sum(job->topo, &cut_count, 1) && cut_count)
        job_notice(job, "%s: %lld of the rectangles reach%s beyond its %d columns and %d rows",
                   like->name, (long long)cut_count, cut_count == 1 ? "es" : "", like->width,
                   like->height);
    return inside;
}

static RectArray deal_to_blocks(Job *job, const Partition *partition, const RectArray *rects)
{
    Regions regions = regions_new(job);
    for (int row = 0; row < regions.grid.rows && regions.cuts; row++) {
        if (row)
            regions_band_cuts(&regions)[row] = partition->row_cuts[row];
        for (int col = 1; col < regions.grid.cols; col++)
            regions_cuts_of_band(&regions, row)[col] = partition->col_cuts[col];
    }
    RectArray own = regions_deal(job, &regions, rects, DEAL_TO_ALL_THAT_SEE);
    regions_free(&regions);
    return own;
}

/* One row of the block. The work for it follows the rectangles that cross it, not their size. */
typedef struct {
    int32_t left;
    int64_t *steps;    /* of the number of rectangles, at each column */
    uint64_t *stepped; /* a bit for each step that is not 0 */
    size_t word_count;
    Run *runs;
} Brush;

static void add_step(Brush *brush, uint32_t col, int step)
{
    uint64_t bit = UINT64_C(1) << col % 64;
    uint64_t *word = &brush->stepped[col / 64];
    *word = (brush->steps[col] += step) ? *word | bit : *word & ~bit;
}

static size_t find_runs(const Brush *brush)
{
    size_t count = 0;
    int64_t cover = 0;
    for (size_t word = 0; word < brush->word_count; word++)
        for (uint64_t bits = brush->stepped[word]; bits; bits &= bits - 1) {
            int32_t col = (int32_t)(64 * word) + __builtin_ctzll(bits);
            if (!cover)
                brush->runs[count++].start = brush->left + col;
            brush->runs[count - 1].end = brush->left + col;
            cover += brush->steps[col];
        }
    return count;
}

/* By row: the column at which the count steps up, and that at which it steps down. */
static KeyedArray list_events(const RectArray *rects, Box block, Status *status)
{
    KeyedArray events = {0};
    for (size_t i = 0; i < rects->count; i++) {
        const Rect *rect = &rects->items[i];
        Box box =
            box_intersect(block, (Box){(int32_t)rect->low[AXIS_X], (int32_t)rect->low[AXIS_Y],
                                       (int32_t)rect->high[AXIS_X], (int32_t)rect->high[AXIS_Y]});
        if (box_is_empty(box))
            continue;
        uint64_t left = (uint64_t)(box.left - block.left);
        uint64_t right = (uint64_t)(box.right - block.left);
        Keyed both[] = {{(uint64_t)box.top, left << 32 | right},
                        {(uint64_t)box.bottom, right << 32 | left}};
        array_append(&events, both, COUNT_OF(both), status);
    }
    sort_keyed(events.items, events.count, status);
    return events;
}

static void paint_block(RasterOut *raster, Box block, const RectArray *rects, Status *status)
{
    KeyedArray events = list_events(rects, block, status);
    size_t width = (size_t)box_width(block);
    Brush brush = {.left = block.left, .word_count = width / 64 + 1};
    brush.steps = memory_new(width + 1, sizeof *brush.steps, status);
    brush.stepped = memory_new(brush.word_count, sizeof *brush.stepped, status);
    brush.runs = memory_new(width / 2 + 1, sizeof *brush.runs, status);
    for (size_t i = 0; i < events.count && status_ok(status); i++) {
        Keyed event = events.items[i];
        add_step(&brush, (uint32_t)(event.value >> 32), 1);
        add_step(&brush, (uint32_t)event.value, -1);
        if (i + 1 == events.count || events.items[i + 1].key == event.key)
            continue;
        RunRow row = {.y = (int32_t)event.key, .count = find_runs(&brush), .runs = brush.runs};
        for (; row.count && row.y < (int32_t)events.items[i + 1].key; row.y++)
            raster_out_runs(raster, &row);
    }
    array_free(&events);
    free(brush.steps);
    free(brush.stepped);
    free(brush.runs);
}

void mask_close(Mask *mask, Job *job, const RectArray *rects, int decimals)
{
    if (mask->raster && job_agree(job)) {
        counters_phase(&job->counters, "mask");
        RectArray inside = to_pixels(job, mask->like, rects, decimals);
        RectArray own = deal_to_blocks(job, &mask->partition, &inside);
        array_free(&inside);
        paint_block(mask->raster, mask->partition.block, &own, &job->status);
        array_free(&own);
    }
    raster_out_close(&mask->raster);
    partition_free(&mask->partition);
}
