/* The sums that few jobs ask for, in passes of their own so that the others do not pay for them. */
#include "figures/scan/scanner.h"

static Extras *extras_of(Scanner *scanner, const ScanRow *row, size_t i)
{
    return &scanner->extras.items[scanner_find(scanner->open.items, row->slots.items[i])];
}

/* Six times the sum of the squares below n. */
static Int128 six_squares(int64_t n)
{
    return (Int128)((n - 1) * n) * (2 * n - 1);
}

static void add_moments(Scanner *scanner)
{
    int64_t y = scanner->y;
    for (size_t i = 0; i < scanner->here.runs.count; i++) {
        Run run = scanner->here.runs.items[i];
        Extras *extras = extras_of(scanner, &scanner->here, i);
        int64_t length = run.end - run.start;
        extras->moments.six_col_col += six_squares(run.end) - six_squares(run.start);
        extras->moments.twice_col_row += (Int128)(length * (run.start + run.end - 1)) * y;
        extras->moments.row_row += (Int128)(length * y) * y;
    }
}

static int64_t pixels_under_their_like(const Scanner *scanner, size_t i, size_t *nearest)
{
    const ScanRow *above = &scanner->above;
    Run run = scanner->here.runs.items[i];
    while (above->runs.items[*nearest].end <= run.start)
        ++*nearest;
    int64_t count = 0;
    for (size_t k = *nearest; above->runs.items[k].start < run.end; k++)
        if (!above->values.count || above->values.items[k] == scanner->here.values.items[i])
            count +=
                MIN(above->runs.items[k].end, run.end) - MAX(above->runs.items[k].start, run.start);
    return count;
}

/* A run brings its whole outline, less twice what it shares with the row above. */
static void add_weights(Scanner *scanner)
{
    RowSize size = row_size_at(&scanner->row_sizes, scanner->y);
    int64_t bottom_edge = row_size_at(&scanner->row_sizes, scanner->y + 1).top_edge;
    for (size_t i = 0, nearest = 0; i < scanner->here.runs.count; i++) {
        Extras *extras = extras_of(scanner, &scanner->here, i);
        int64_t length = scanner->here.runs.items[i].end - scanner->here.runs.items[i].start;
        int64_t top = length - 2 * pixels_under_their_like(scanner, i, &nearest);
        extras->weighed.area += (Int128)length * size.area;
        extras->weighed.perimeter +=
            (Int128)top * size.top_edge + (Int128)length * bottom_edge + 2 * size.side_edge;
    }
}

static void mark_beside_gaps(Scanner *scanner, const ScanRow *row, const RunArray *gaps,
                             int32_t reach)
{
    for (size_t i = 0, k = 0; i < row->runs.count && k < gaps->count;) {
        Run run = row->runs.items[i];
        if (gaps->items[k].end + reach <= run.start)
            k++;
        else
            extras_of(scanner, row, i++)->touches_nodata |= gaps->items[k].start < run.end + reach;
    }
}

void scanner_add_extras(Scanner *scanner)
{
    if (scanner->needs & NEED_MOMENTS)
        add_moments(scanner);
    if (scanner->needs & NEED_ROW_SIZES && scanner->here.runs.count)
        add_weights(scanner);
    if (scanner->needs & NEED_NODATA) {
        mark_beside_gaps(scanner, &scanner->here, &scanner->here.gaps, 1);
        mark_beside_gaps(scanner, &scanner->here, &scanner->above.gaps, 0);
        mark_beside_gaps(scanner, &scanner->above, &scanner->here.gaps, 0);
    }
}
