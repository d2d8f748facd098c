/* The largest upright square of pixels within each figure.
 *
 * A square of side s + 1 lies within one figure if and only if its s x s junctions do. So the
 * medial axis transform of the junctions serves figures that touch each other too. */
#include "figures/columns/accumulators.h"
#include "figures/columns/junctions.h"
#include "figures/labels/figure_totals.h"
#include "figures/labels/label_reader.h"
#include "medial_axis/transform.h"

#include <math.h>

typedef struct {
    Accumulation *use;
    LabelReader *labels;
} SquareSearch;

/* The sum is the side of the largest square of junctions. */
static void keep_larger(const Accumulation *use, void *into, const void *more)
{
    (void)use;
    *(int64_t *)into = MAX(*(int64_t *)into, *(const int64_t *)more);
}

static void take_squares(const SquareRow *squares, void *user)
{
    SquareSearch *search = user;
    const LabelRow *labels = NULL;
    do
        labels = label_reader_next(search->labels);
    while (labels && labels->row.y < squares->y);

    const Square *square = squares->maximal;
    const Square *end = square + squares->maximal_count;
    for (size_t i = 0; labels && i < labels->row.count && square < end; i++) {
        Run run = labels->row.runs[i];
        int64_t largest = 0;
        for (; square < end && square->col < run.end; square++)
            if (square->col >= run.start)
                largest = MAX(largest, square->side);
        void *total = largest ? figure_total(search->use, labels->addresses[i]) : NULL;
        if (total)
            keep_larger(search->use, total, &largest);
    }
}

static void collect(Accumulation *use, PieceLabels *labels)
{
    const Request *request = use->request;
    Bitmap junctions;
    counters_phase(&request->job->counters, "junctions");
    junctions_read(&junctions, request);
    SquareSearch search = {use, label_reader_open(labels)};
    transform_by_sweep(&(Transform){.job = request->job,
                                    .partition = &request->partition,
                                    .pixels = &junctions,
                                    .take = take_squares,
                                    .user = &search});
    label_reader_close(&search.labels);
    bitmap_free(&junctions);
    figure_totals_gather(use, labels);
}

/* A square of oblong pixels is a rectangle on the ground. This gives its shorter side. */
static void finish(Accumulation *use, const void *sums, const MeasuredFigure *figure)
{
    Spot col = figure->metric->col;
    Spot row = figure->metric->row;
    int64_t side = *(const int64_t *)sums + 1;
    use->cells[0].as.integer = side;
    use->cells[1].as.real =
        (double)side * sqrt(fmin(col.x * col.x + col.y * col.y, row.x * row.x + row.y * row.y));
}

const Accumulator largest_square_accumulator = {
    .columns = {{"square_side_px", UNIT_COUNT,
                 .help = "the largest upright square of pixels within it"},
                {"square_side_m", .unit = UNIT_METRES}},
    .size = sizeof(int64_t),
    .collect = collect,
    .join = keep_larger,
    .finish = finish};
