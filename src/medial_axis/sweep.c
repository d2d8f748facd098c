/* Jenq and Sahni's serial recurrence (section 2), in all blocks at once.
 *
 * The recurrence runs up and to the left, so a block would have to wait for those below and to its
 * right. But a square's bottom edge, row + side, is the least of row + min(run east, run south)
 * over the pixels down its diagonal. So each block first sweeps as if only the runs that leave it
 * limited its squares, and one minimum for each diagonal then corrects every side in it.
 *
 * The table runs from the top down and the sides are too many to keep. The first sweep therefore
 * spools the row under each band of rows, and the second redoes the bands from the top. */
#include "medial_axis/borders.h"
#include "medial_axis/marker.h"

#include <math.h>

typedef struct {
    int32_t *sides; /* zero but under the words */
    WordRow pixels;
} SideRow;

typedef struct {
    const Transform *transform;
    const Bitmap *pixels;
    const Kernels *kernels;
    int32_t band_height, band_count;

    SideRow rows[2];    /* even and odd */
    int32_t *side_rows; /* those two, `north`, the last floor, and a floor from the spool */
    Spool floors;       /* the sides under the other bands, from the bottom up */
    int32_t *east_runs; /* selected pixels after each row */
    int32_t *east;      /* sides after each row and after the last floor */
    int32_t *west;      /* sides in the last column, and later before the first */
    int32_t *north;     /* sides in the last row, and later above the first */
    int32_t *bottoms;   /* the image row at which each diagonal's squares must end */
} AxisSweep;

static int32_t *side_row(const AxisSweep *sweep, size_t number)
{
    return sweep->side_rows + number * sides_stride(sweep->pixels) + SIDES_MARGIN;
}

static int32_t *last_floor(const AxisSweep *sweep)
{
    return side_row(sweep, 3);
}

static int32_t band_end(const AxisSweep *sweep, int32_t band)
{
    return MIN((band + 1) * sweep->band_height, sweep->pixels->height);
}

static int32_t *bottom_at(const AxisSweep *sweep, int32_t x, int32_t y)
{
    return &sweep->bottoms[sweep->pixels->height - 1 - y + x];
}

/* Floors and a band's squares both stay small if a band has about the root of the block's rows. */
static void sweep_allocate(AxisSweep *sweep, Status *status)
{
    const Bitmap *pixels = sweep->pixels;
    size_t height = (size_t)pixels->height;
    sweep->band_height = 2 * (int32_t)sqrt(pixels->height) + 1;
    sweep->band_count = (int32_t)MAX(divide_up(pixels->height, sweep->band_height), 1);
    sweep->side_rows = memory_new(5 * sides_stride(pixels), sizeof(int32_t), status);
    sweep->east_runs = memory_new(height, sizeof(int32_t), status);
    sweep->east = memory_new(height + 1, sizeof(int32_t), status);
    sweep->west = memory_new(height, sizeof(int32_t), status);
    sweep->bottoms = memory_new(height + (size_t)pixels->width, sizeof(int32_t), status);
    for (size_t i = 0; i < 2 && status_ok(status); i++)
        sweep->rows[i] = (SideRow){side_row(sweep, i),
                                   {memory_new(pixels->row_words, sizeof(BitmapWord), status), 0}};
    if (status_ok(status))
        sweep->north = side_row(sweep, 2);
}

static void sweep_free(AxisSweep *sweep)
{
    free(sweep->rows[0].pixels.words);
    free(sweep->rows[1].pixels.words);
    free(sweep->side_rows);
    spool_free(&sweep->floors);
    free(sweep->east_runs);
    free(sweep->east);
    free(sweep->west);
    free(sweep->bottoms);
}

/* Row y takes the place of row y + 2. */
static const SideRow *climb(AxisSweep *sweep, int32_t y, int32_t *below)
{
    int32_t width = sweep->pixels->width;
    SideRow *row = &sweep->rows[y % 2];
    sweep->kernels->erase(row->pixels, row->sides);
    row->pixels.count = bitmap_row(sweep->pixels, y, row->pixels.words);
    below[width] = sweep->east[y + 1];
    sweep->kernels->grow(row->pixels, width, sweep->east_runs[y], below, row->sides);
    row->sides[-1] = sweep->west[y];
    return row;
}

/* Until the diagonals are known, a run stands in for the side beyond the edge, which is no longer.
 */
static void assume_runs_are_sides(AxisSweep *sweep)
{
    size_t height = (size_t)sweep->pixels->height;
    border_runs_east(sweep->transform, sweep->east_runs);
    border_runs_south(sweep->transform, last_floor(sweep));
    memcpy(sweep->east, sweep->east_runs, height * sizeof *sweep->east);
    sweep->east[height] = IMAGE_MOST_SIDE;
}

static void sweep_for_borders(AxisSweep *sweep)
{
    const Bitmap *pixels = sweep->pixels;
    size_t row_bytes = (size_t)pixels->width * sizeof(int32_t);
    int32_t *sides = last_floor(sweep);
    for (int32_t y = pixels->height - 1; y >= 0; y--) {
        sides = climb(sweep, y, sides)->sides;
        *bottom_at(sweep, 0, y) = pixels->block.top + y + sides[0];
        sweep->west[y] = sides[pixels->width - 1];
        if (y == pixels->height - 1)
            memcpy(sweep->north, sides, row_bytes);
        if (y % sweep->band_height != 0)
            continue;
        if (y > 0)
            spool_append(&sweep->floors, sides, row_bytes);
        job_progress(sweep->transform->job, "sides", 1 - (double)y / pixels->height);
    }
    for (int32_t x = 0; x < pixels->width; x++)
        *bottom_at(sweep, x, 0) = pixels->block.top + sides[x];
}

static void correct(const AxisSweep *sweep, int32_t *sides, int32_t count, int32_t x, int32_t y)
{
    const int32_t *bottoms = bottom_at(sweep, x, y);
    int32_t top = sweep->pixels->block.top + y;
    for (int32_t i = 0; i < count; i++)
        sides[i] = MIN(sides[i], bottoms[i] - top);
}

/* The last floor starts off the block's diagonals. The run that stays there serves as well. */
static void correct_saved_sides(AxisSweep *sweep)
{
    int32_t width = sweep->pixels->width;
    int32_t height = sweep->pixels->height;
    correct(sweep, last_floor(sweep) + 1, width - 1, 1, height);
    for (int32_t y = 0; y < height; y++) {
        correct(sweep, &sweep->west[y], 1, width - 1, y);
        correct(sweep, &sweep->east[y + 1], 1, width, y + 1);
    }
    correct(sweep, sweep->north, width, 0, height - 1);
}

static int32_t *floor_under(AxisSweep *sweep, int32_t band)
{
    if (band == sweep->band_count - 1)
        return last_floor(sweep);
    int32_t width = sweep->pixels->width;
    size_t row_bytes = (size_t)width * sizeof(int32_t);
    int32_t *sides = side_row(sweep, 4);
    const uint8_t *saved =
        spool_read(&sweep->floors, (uint64_t)(sweep->band_count - 2 - band) * row_bytes, row_bytes);
    if (saved)
        memcpy(sides, saved, row_bytes);
    correct(sweep, sides, width, 0, band_end(sweep, band));
    return sides;
}

static void mark_band(AxisSweep *sweep, int32_t band, Marker *marker)
{
    int32_t y = band_end(sweep, band) - 1;
    const SideRow *row = climb(sweep, y, floor_under(sweep, band));
    for (; y >= band * sweep->band_height; y--) {
        const SideRow *above = y > 0 ? climb(sweep, y - 1, row->sides) : NULL;
        marker_push(marker, y, row->pixels, above ? above->sides : sweep->north, row->sides);
        row = above;
    }
    marker_flush(marker);
}

static void sweep_twice(AxisSweep *sweep)
{
    const Transform *transform = sweep->transform;
    Job *job = transform->job;
    bool has_pixels = !box_is_empty(sweep->pixels->block);

    counters_phase(&job->counters, "runs");
    assume_runs_are_sides(sweep);

    counters_phase(&job->counters, "sides");
    if (has_pixels && job_ok(job))
        sweep_for_borders(sweep);
    border_least_down_diagonals(transform, sweep->bottoms);
    if (has_pixels && job_ok(job))
        correct_saved_sides(sweep);

    counters_phase(&job->counters, "squares");
    border_pass_sides(transform, sweep->west, sweep->north);
    Marker marker = {.transform = transform};
    for (int32_t band = 0; band < sweep->band_count && has_pixels && job_ok(job); band++) {
        mark_band(sweep, band, &marker);
        job_progress(job, "squares", (band + 1.0) / sweep->band_count);
    }
    marker_free(&marker);
}

void transform_by_sweep(const Transform *transform)
{
    Job *job = transform->job;
    AxisSweep sweep = {.transform = transform,
                       .pixels = transform->pixels,
                       .kernels = kernels_for(job->vector),
                       .floors = {.scratch = &job->scratch}};
    sweep_allocate(&sweep, &job->status);
    if (job_agree(job) && sweep.north)
        sweep_twice(&sweep);
    sweep_free(&sweep);
}
