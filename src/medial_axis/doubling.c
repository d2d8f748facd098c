/* Jenq and Sahni's first parallel method (Figure 7). Level k of the MaxWidth table holds, for every
 * pixel, the least run length in the 2^k rows from there down. A side is then found bit by bit. */
#include "medial_axis/planes.h"
#include "medial_axis/reads.h"

enum { MOST_LEVELS = 31 };

typedef struct {
    const Transform *transform;
    Box block;
    int32_t image_height;
    Reads *reads;
    int32_t *levels[MOST_LEVELS];
    const int32_t *shown; /* the level that is being read */
} Doubling;

static int level_limit(const Partition *partition)
{
    Box image = whole_image(partition);
    return log2_of(MIN(image.right, image.bottom)) + 1;
}

/* The table, sides and widths, and a level on its way in the mail. */
int doubling_bytes_per_pixel(const Partition *partition)
{
    int planes = level_limit(partition) + 2 + (partition->grid.rows > 1 ? 3 : 0);
    return planes * (int)sizeof(int32_t);
}

static int holder_of(const Doubling *doubling, int32_t row)
{
    const Partition *partition = doubling->transform->partition;
    return partition_block_at(partition, doubling->block.left, row) / partition->grid.cols;
}

/* Rows are the image's. */
static void want_entry(Doubling *doubling, int32_t x, int32_t row)
{
    if (row >= doubling->block.bottom && row < doubling->image_height)
        reads_want(doubling->reads, holder_of(doubling, row), x, row);
}

static const int32_t *own_entry(const Doubling *doubling, int32_t x, int32_t row)
{
    return doubling->shown + plane_column(doubling->transform, x) + (row - doubling->block.top);
}

static Slice supply_entries(ColumnSpan span, void *user)
{
    return (Slice){span.first, span.last - span.first + 1, own_entry(user, span.x, span.first)};
}

static int32_t entry(Doubling *doubling, int32_t x, int32_t row)
{
    if (row < doubling->block.bottom)
        return *own_entry(doubling, x, row);
    if (row >= doubling->image_height)
        return 0;
    return reads_value(doubling->reads, holder_of(doubling, row), x, row);
}

/* Returns the column's largest entry. */
static int32_t build_column(Doubling *doubling, int32_t x, int32_t half, int32_t *restrict out)
{
    int32_t top = doubling->block.top;
    int32_t height = box_height(doubling->block);
    const int32_t *own = own_entry(doubling, x, top);
    int32_t widest = 0;
    int32_t y = 0;
    for (; y < height - half; y++) {
        out[y] = MIN(own[y], own[y + half]);
        widest = MAX(widest, out[y]);
    }
    for (; y < height; y++) {
        int32_t lower = own[y] ? entry(doubling, x, top + y + half) : 0;
        out[y] = MIN(own[y], lower);
        widest = MAX(widest, out[y]);
    }
    return widest;
}

/* Step 1. Returns whether a square of the image is as high as the new level. */
static bool build_level(Doubling *doubling, int level)
{
    const Transform *transform = doubling->transform;
    Box block = doubling->block;
    int32_t half = 1 << (level - 1);
    int32_t *out = doubling->levels[level] = plane_new(transform);
    doubling->shown = doubling->levels[level - 1];
    for (int32_t x = 0; x < box_width(block); x++)
        for (int32_t row = MAX(block.top, block.bottom - half); row < block.bottom; row++)
            if (*own_entry(doubling, x, row))
                want_entry(doubling, x, row + half);

    int64_t widest = 0;
    if (reads_fetch(doubling->reads, supply_entries, doubling) && out)
        for (int32_t x = 0; x < box_width(block); x++) {
            int32_t width = build_column(doubling, x, half, out + plane_column(transform, x));
            widest = MAX(widest, width);
        }
    return topo_max(transform->job->topo, &widest, 1) && widest >= 2 * half;
}

/* Step 2, for one bit of the sides. Corrected: the paper tests the table's entry alone, but the
 * width of the rows that are already taken limits the square too. */
static void try_level(Doubling *doubling, int level, int32_t *sides, int32_t *widths)
{
    Box block = doubling->block;
    int32_t step = 1 << level;
    doubling->shown = doubling->levels[level];
    size_t at = 0;
    for (int32_t x = 0; x < box_width(block) && block.bottom < doubling->image_height; x++)
        for (int32_t row = block.top; row < block.bottom; row++, at++)
            if (widths[at] >= sides[at] + step)
                want_entry(doubling, x, row + sides[at]);
    if (!reads_fetch(doubling->reads, supply_entries, doubling))
        return;
    at = 0;
    for (int32_t x = 0; x < box_width(block); x++)
        for (int32_t row = block.top; row < block.bottom; row++, at++) {
            int32_t side = sides[at] + step;
            int32_t width = widths[at] >= side ? entry(doubling, x, row + sides[at]) : 0;
            if (width >= side) {
                sides[at] = side;
                widths[at] = MIN(widths[at], width);
            }
        }
}

static void find_sides(const Transform *transform, int32_t *runs, int32_t *sides)
{
    Job *job = transform->job;
    const Partition *partition = transform->partition;
    Doubling doubling = {transform, partition->block, whole_image(partition).bottom,
                         .reads = reads_open(job), .levels = {runs}};
    int32_t *widths = plane_new(transform);
    if (job_agree(job) && widths) {
        counters_phase(&job->counters, "table");
        int levels = 1;
        while (levels < level_limit(partition) && build_level(&doubling, levels))
            levels++;

        counters_phase(&job->counters, "sides");
        memcpy(widths, runs, (size_t)box_area(partition->block) * sizeof *widths);
        for (int level = levels - 1; level >= 0; level--) {
            try_level(&doubling, level, sides, widths);
            job_progress(job, "sides", (double)(levels - level) / levels);
        }
    }
    for (int level = 1; level < MOST_LEVELS; level++)
        free(doubling.levels[level]);
    free(widths);
    reads_close(&doubling.reads);
}

void transform_by_doubling(const Transform *transform)
{
    transform_on_planes(transform, find_sides);
}
