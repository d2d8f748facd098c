#include "medial_axis/planes.h"

#include "medial_axis/borders.h"
#include "medial_axis/marker.h"

/* Rows enter and leave a plane in bands, so that a cache line of each column is used in full. */
enum { BAND_ROWS = 32 };

typedef struct {
    const Transform *transform;
    int32_t *runs, *sides;
    int32_t *column; /* a number for each row */
    int32_t *band;   /* rows of sides: one above the band, then the band's own */
    BitmapWord *words;
} Planes;

int32_t *plane_new(const Transform *transform)
{
    Job *job = transform->job;
    size_t area = (size_t)box_area(transform->partition->block);
    return job_ok(job) ? memory_new(area, sizeof(int32_t), &job->status) : NULL;
}

static int32_t *band_row(const Planes *planes, int32_t i)
{
    return planes->band + (size_t)(i + 1) * sides_stride(planes->transform->pixels) + SIDES_MARGIN;
}

static void store_band(const Planes *planes, int32_t top, int32_t rows)
{
    for (int32_t x = 0; x < planes->transform->pixels->width; x++) {
        int32_t *runs = planes->runs + plane_column(planes->transform, x) + top;
        for (int32_t i = 0; i < rows; i++)
            runs[i] = band_row(planes, i)[x];
    }
}

static void load_band(const Planes *planes, int32_t top, int32_t rows)
{
    for (int32_t x = 0; x < planes->transform->pixels->width; x++) {
        const int32_t *sides = planes->sides + plane_column(planes->transform, x) + top;
        for (int32_t i = 0; i < rows; i++)
            band_row(planes, i)[x] = sides[i];
    }
}

static WordRow words_of(const Planes *planes, int32_t y)
{
    return (WordRow){planes->words, bitmap_row(planes->transform->pixels, y, planes->words)};
}

/* A run length is the side that a square would have if nothing below limited it. */
static void measure_runs(const Planes *planes)
{
    const Transform *transform = planes->transform;
    const Bitmap *pixels = transform->pixels;
    const Kernels *kernels = kernels_for(transform->job->vector);
    border_runs_east(transform, planes->column);
    int32_t *unlimited = band_row(planes, -1);
    for (int32_t x = 0; x <= pixels->width; x++)
        unlimited[x] = IMAGE_MOST_SIDE;
    for (int32_t top = 0; top < pixels->height; top += BAND_ROWS) {
        int32_t rows = MIN(pixels->height - top, BAND_ROWS);
        for (int32_t i = 0; i < rows; i++) {
            memset(band_row(planes, i), 0, (size_t)pixels->width * sizeof(int32_t));
            kernels->grow(words_of(planes, top + i), pixels->width, planes->column[top + i],
                          unlimited, band_row(planes, i));
        }
        store_band(planes, top, rows);
    }
}

static void mark_squares(const Planes *planes)
{
    const Transform *transform = planes->transform;
    const Bitmap *pixels = transform->pixels;
    int32_t *west = planes->column;
    if (!box_is_empty(pixels->block)) {
        memcpy(west, planes->sides + plane_column(transform, pixels->width - 1),
               (size_t)pixels->height * sizeof *west);
        load_band(planes, pixels->height - 1, 1);
    }
    border_pass_sides(transform, west, band_row(planes, 0));

    Marker marker = {.transform = transform};
    for (int32_t top = 0; top < pixels->height && job_ok(transform->job); top += BAND_ROWS) {
        int32_t rows = MIN(pixels->height - top, BAND_ROWS);
        memcpy(band_row(planes, -1) - 1, band_row(planes, top ? BAND_ROWS - 1 : 0) - 1,
               ((size_t)pixels->width + 1) * sizeof(int32_t));
        load_band(planes, top, rows);
        for (int32_t i = 0; i < rows; i++) {
            band_row(planes, i)[-1] = west[top + i];
            marker_push(&marker, top + i, words_of(planes, top + i), band_row(planes, i - 1),
                        band_row(planes, i));
            marker_flush(&marker);
        }
        job_progress(transform->job, "squares", (double)(top + rows) / pixels->height);
    }
    marker_free(&marker);
}

void transform_on_planes(const Transform *transform, FindSides *find_sides)
{
    Job *job = transform->job;
    const Bitmap *pixels = transform->pixels;
    size_t band_rows = (size_t)MIN(pixels->height, BAND_ROWS) + 2;
    Planes planes = {transform,
                     plane_new(transform),
                     plane_new(transform),
                     memory_new((size_t)pixels->height, sizeof(int32_t), &job->status),
                     memory_new(band_rows * sides_stride(pixels), sizeof(int32_t), &job->status),
                     memory_new(pixels->row_words, sizeof(BitmapWord), &job->status)};
    if (job_agree(job) && planes.runs && planes.sides) {
        counters_phase(&job->counters, "runs");
        measure_runs(&planes);
        find_sides(transform, planes.runs, planes.sides);
        counters_phase(&job->counters, "squares");
        mark_squares(&planes);
    }
    free(planes.runs);
    free(planes.sides);
    free(planes.column);
    free(planes.band);
    free(planes.words);
}
