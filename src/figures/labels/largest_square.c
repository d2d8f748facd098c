/* A square of side s + 1 lies within one figure if and only if its s x s junctions do. So the
 * medial axis transform of the junctions serves figures that touch each other too. */
#include "figures/labels/largest_square.h"

#include "base/index.h"
#include "figures/labels/junctions.h"
#include "figures/labels/label_reader.h"
#include "medial_axis/transform.h"

typedef struct {
    Census *census;
    Status *status;
    LabelReader *labels;
    size_t
        *row_starts; /* for each row of the block, and one more: its first figure in the census */

    /* Other blocks' figures, in which a square of this one starts. */
    Index index;
    KeyedArray foreign; /* first pixel, and the largest side so far */
} Tally;

/* A figure without a junction has squares of one pixel. */
static void tally_open(Tally *tally, Census *census)
{
    const KeyedArray *order = &census->order;
    Box block = census->survey->partition.block;
    Status *status = &census->survey->job->status;
    *tally =
        (Tally){census, status, label_reader_open(census),
                .row_starts = memory_new((size_t)box_height(block) + 1, sizeof(size_t), status)};
    census->square_sides = memory_new(order->count, sizeof *census->square_sides, status);
    if (!census->square_sides || !tally->row_starts)
        return;
    for (size_t i = 0; i < order->count; i++)
        census->square_sides[i] = 1;
    for (int32_t row = block.top; row <= block.bottom; row++)
        tally->row_starts[row - block.top] =
            search_keyed(order->items, order->count, pixel_key(0, row));
}

static void tally_close(Tally *tally)
{
    label_reader_close(&tally->labels);
    free(tally->row_starts);
    index_free(&tally->index);
    array_free(&tally->foreign);
}

static void tally_own(const Tally *tally, Keyed found)
{
    const Census *census = tally->census;
    const size_t *row =
        &tally->row_starts[key_row(found.key) - census->survey->partition.block.top];
    size_t figure = row[0] + search_keyed(census->order.items + row[0], row[1] - row[0], found.key);
    census->square_sides[figure] = MAX(census->square_sides[figure], (int32_t)found.value);
}

static void tally_foreign(Tally *tally, Keyed found)
{
    size_t number = index_add(&tally->index, found.key, tally->status);
    if (number == tally->foreign.count)
        array_push(&tally->foreign, found, tally->status);
    else if (number != INDEX_NONE && tally->foreign.items[number].value < found.value)
        tally->foreign.items[number] = found;
}

static void tally_side(Tally *tally, uint64_t first, int32_t side)
{
    Box block = tally->census->survey->partition.block;
    if (key_row(first) >= block.top && key_col(first) >= block.left && key_col(first) < block.right)
        tally_own(tally, (Keyed){first, (uint64_t)side});
    else
        tally_foreign(tally, (Keyed){first, (uint64_t)side});
}

static void tally_row(const SquareRow *squares, void *user)
{
    Tally *tally = user;
    const LabelRow *labels = NULL;
    do
        labels = label_reader_next(tally->labels);
    while (labels && labels->row.y < squares->y);

    const Square *square = squares->maximal;
    const Square *end = square + squares->maximal_count;
    for (size_t i = 0; labels && i < labels->row.count && square < end; i++) {
        Run run = labels->row.runs[i];
        int32_t largest = 0;
        for (; square < end && square->col < run.end; square++)
            if (square->col >= run.start)
                largest = MAX(largest, square->side);
        if (largest && status_ok(tally->status))
            tally_side(tally, labels->firsts[i], largest + 1);
    }
}

static void tell_owners(const Tally *tally)
{
    const Survey *survey = tally->census->survey;
    Buffer mail = {0};
    for (size_t i = 0; i < tally->foreign.count; i++) {
        const Keyed *found = &tally->foreign.items[i];
        mail_post(&mail, survey_owner(survey, found->key), found, sizeof *found, tally->status);
    }
    topo_route(survey->job->topo, &mail);
    for (Parcel *p = mail_next(&mail, NULL); p; p = mail_next(&mail, p))
        tally_own(tally, *(const Keyed *)parcel_data(p));
    array_free(&mail);
}

void census_inscribe_squares(Census *census)
{
    const Survey *survey = census->survey;
    Bitmap junctions;
    Tally tally;
    ledger_phase(&survey->job->ledger, "junctions");
    junctions_read(&junctions, survey);
    tally_open(&tally, census);
    transform_by_sweep(&(Transform){.job = survey->job,
                                    .partition = &survey->partition,
                                    .pixels = &junctions,
                                    .take = tally_row,
                                    .user = &tally});
    tell_owners(&tally);
    tally_close(&tally);
    bitmap_free(&junctions);
}
