/* A square of side s + 1 lies within one figure if and only if its s x s junctions do. So the
 * medial axis transform of the junctions serves figures that touch each other too. */
#include "figures/labels/largest_square.h"

#include "base/index.h"
#include "figures/labels/junctions.h"
#include "figures/labels/label_reader.h"
#include "medial_axis/transform.h"

typedef struct {
    Store *store;
    Status *status;
    LabelReader *labels;
    size_t *row_starts; /* for each row of the block, and one more: its first figure in the store */

    /* Other blocks' figures, in which a square of this one starts. */
    Index index;
    KeyedArray foreign; /* first pixel, and the largest side so far */
} SquareSearch;

/* A figure without a junction has squares of one pixel. */
static void tally_open(SquareSearch *tally, Store *store)
{
    const KeyedArray *order = &store->order;
    Box block = store->request->partition.block;
    Status *status = &store->request->job->status;
    *tally = (SquareSearch){store, status, label_reader_open(store),
                            .row_starts =
                                memory_new((size_t)box_height(block) + 1, sizeof(size_t), status)};
    store->square_sides = memory_new(order->count, sizeof *store->square_sides, status);
    if (!store->square_sides || !tally->row_starts)
        return;
    for (size_t i = 0; i < order->count; i++)
        store->square_sides[i] = 1;
    for (int32_t row = block.top; row <= block.bottom; row++)
        tally->row_starts[row - block.top] =
            search_keyed(order->items, order->count, pixel_key(0, row));
}

static void tally_close(SquareSearch *tally)
{
    label_reader_close(&tally->labels);
    free(tally->row_starts);
    index_free(&tally->index);
    array_free(&tally->foreign);
}

static void tally_own(const SquareSearch *tally, Keyed found)
{
    const Store *store = tally->store;
    const size_t *row =
        &tally->row_starts[key_row(found.key) - store->request->partition.block.top];
    size_t figure = row[0] + search_keyed(store->order.items + row[0], row[1] - row[0], found.key);
    store->square_sides[figure] = MAX(store->square_sides[figure], (int32_t)found.value);
}

static void tally_foreign(SquareSearch *tally, Keyed found)
{
    size_t number = index_add(&tally->index, found.key, tally->status);
    if (number == tally->foreign.count)
        array_push(&tally->foreign, found, tally->status);
    else if (number != INDEX_NONE && tally->foreign.items[number].value < found.value)
        tally->foreign.items[number] = found;
}

static void tally_side(SquareSearch *tally, uint64_t first, int32_t side)
{
    Box block = tally->store->request->partition.block;
    if (key_row(first) >= block.top && key_col(first) >= block.left && key_col(first) < block.right)
        tally_own(tally, (Keyed){first, (uint64_t)side});
    else
        tally_foreign(tally, (Keyed){first, (uint64_t)side});
}

static void tally_row(const SquareRow *squares, void *user)
{
    SquareSearch *tally = user;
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

static void tell_owners(const SquareSearch *tally)
{
    const Request *request = tally->store->request;
    Buffer mail = {0};
    for (size_t i = 0; i < tally->foreign.count; i++) {
        const Keyed *found = &tally->foreign.items[i];
        mail_post(&mail, request_owner(request, found->key), found, sizeof *found, tally->status);
    }
    topo_route(request->job->topo, &mail);
    for (Parcel *p = mail_next(&mail, NULL); p; p = mail_next(&mail, p))
        tally_own(tally, *(const Keyed *)parcel_data(p));
    array_free(&mail);
}

void largest_squares_find(Store *store)
{
    const Request *request = store->request;
    Bitmap junctions;
    SquareSearch tally;
    counters_phase(&request->job->counters, "junctions");
    junctions_read(&junctions, request);
    tally_open(&tally, store);
    transform_by_sweep(&(Transform){.job = request->job,
                                    .partition = &request->partition,
                                    .pixels = &junctions,
                                    .take = tally_row,
                                    .user = &tally});
    tell_owners(&tally);
    tally_close(&tally);
    bitmap_free(&junctions);
}
