/* Whether a figure shares an edge with a missing pixel. */
#include "figures/columns/accumulators.h"
#include "runs/run_pairs.h"

static void mark_beside_gaps(const ScannedRows *rows, const SlottedRow *row, const RunRow *gaps,
                             int32_t reach)
{
    for (RunPairs pair = run_pairs(run_series(row->pixels.runs, row->pixels.count),
                                   run_series(gaps->gaps, gaps->gap_count), reach);
         run_pairs_next(&pair);)
        *(int64_t *)sums_of_run(rows, row, pair.a) = 1;
}

static void add_row(const Accumulation *use, const ScannedRows *rows)
{
    (void)use;
    mark_beside_gaps(rows, &rows->here, &rows->here.pixels, 1);
    mark_beside_gaps(rows, &rows->here, &rows->above.pixels, 0);
    mark_beside_gaps(rows, &rows->above, &rows->here.pixels, 0);
}

static void cross_seam(const Accumulation *use, void *sums, const SeamStretch *stretch)
{
    (void)use;
    *(int64_t *)sums |= stretch->faces_gap;
}

static void join(const Accumulation *use, void *into, const void *more)
{
    (void)use;
    *(int64_t *)into |= *(const int64_t *)more;
}

static void finish(Accumulation *use, const void *sums, const MeasuredFigure *figure)
{
    (void)figure;
    use->cells[0].as.integer = *(const int64_t *)sums;
}

const Accumulator nodata_accumulator = {
    .columns = {{"touches_nodata", UNIT_COUNT, .needs = NEED_GAPS,
                 .help = "1 if it shares an edge with a missing pixel"}},
    .size = sizeof(int64_t),
    .add_row = add_row,
    .cross_seam = cross_seam,
    .join = join,
    .finish = finish};
