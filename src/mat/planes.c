#include "mat/planes.h"

#include "mat/borders.h"
#include "mat/marker.h"

typedef struct {
    const Transform *transform;
    int32_t *runs, *sides;
    int32_t *column; /* a number for each row */
    int32_t *rows;   /* two rows of sides */
    Word *words;
} Planes;

int32_t *plane_new(const Transform *transform)
{
    Job *job = transform->job;
    size_t area = (size_t)box_area(transform->partition->block);
    return job_ok(job) ? memory_new(area, sizeof(int32_t), &job->status) : NULL;
}

static void measure_runs(const Planes *planes)
{
    const Transform *transform = planes->transform;
    const Bitmap *pixels = transform->pixels;
    border_runs_east(transform, planes->column);
    for (int32_t y = 0; y < pixels->height; y++) {
        int32_t previous = pixels->width;
        int32_t run = planes->column[y];
        for (size_t i = bitmap_row(pixels, y, planes->words); i-- > 0;)
            for (uint32_t bits = planes->words[i].bits; bits;) {
                int bit = 31 - __builtin_clz(bits);
                int32_t x = planes->words[i].col + bit;
                run = x + 1 == previous ? run + 1 : 1;
                planes->runs[plane_column(transform, x) + (size_t)y] = run;
                previous = x;
                bits ^= 1U << bit;
            }
    }
}

static void copy_row(const Planes *planes, int32_t y, int32_t *sides)
{
    for (int32_t x = 0; x < planes->transform->pixels->width; x++)
        sides[x] = planes->sides[plane_column(planes->transform, x) + (size_t)y];
}

static void mark_squares(const Planes *planes)
{
    const Transform *transform = planes->transform;
    const Bitmap *pixels = transform->pixels;
    int32_t *west = planes->column;
    int32_t *rows[2] = {planes->rows + SIDES_MARGIN,
                        planes->rows + SIDES_MARGIN + sides_stride(pixels)};
    if (!box_is_empty(pixels->block)) {
        memcpy(west, planes->sides + plane_column(transform, pixels->width - 1),
               (size_t)pixels->height * sizeof *west);
        copy_row(planes, pixels->height - 1, rows[1]);
    }
    border_pass_sides(transform, west, rows[1]);

    Marker marker = {.transform = transform};
    for (int32_t y = 0; y < pixels->height && job_ok(transform->job); y++) {
        int32_t *sides = rows[y % 2];
        sides[-1] = west[y];
        copy_row(planes, y, sides);
        WordRow row = {planes->words, bitmap_row(pixels, y, planes->words)};
        marker_push(&marker, y, row, rows[1 - y % 2], sides);
        marker_flush(&marker);
        job_progress(transform->job, "squares", (y + 1.0) / pixels->height);
    }
    marker_free(&marker);
}

void transform_on_planes(const Transform *transform, FindSides *find_sides)
{
    Job *job = transform->job;
    const Bitmap *pixels = transform->pixels;
    Planes planes = {transform,
                     plane_new(transform),
                     plane_new(transform),
                     memory_new((size_t)pixels->height, sizeof(int32_t), &job->status),
                     memory_new(2 * sides_stride(pixels), sizeof(int32_t), &job->status),
                     memory_new(pixels->row_words, sizeof(Word), &job->status)};
    if (job_agree(job)) {
        ledger_phase(&job->ledger, "runs");
        measure_runs(&planes);
        find_sides(transform, planes.runs, planes.sides);
        ledger_phase(&job->ledger, "squares");
        mark_squares(&planes);
    }
    free(planes.runs);
    free(planes.sides);
    free(planes.column);
    free(planes.rows);
    free(planes.words);
}
