#include "figures/write/hull_mask.h"

#include "figures/measure/measures.h"
#include "geometry/shape.h"

typedef struct {
    int32_t count, last_row;
    Corner corners[];
} PackedHull;

/* A hull that the sweep has reached, and the corners above the edges that it crosses. */
typedef struct {
    const PackedHull *hull;
    int32_t left, right;
} Crossing;

typedef struct {
    Box block;
    ARRAY(Crossing) crossings;
    KeyedArray chords; /* of one row: start and end */
    RunArray runs;
} MaskPainter;

static void post_hull(Buffer *mail, const Partition *partition, Hull hull, Status *status)
{
    Box box = hull_box(hull);
    int cols = partition->grid.cols;
    int first = partition_block_at(partition, box.left, box.top);
    int last = partition_block_at(partition, box.right - 1, box.bottom - 1);
    size_t size = sizeof(PackedHull) + hull.count * sizeof(Corner);
    for (int row = first / cols; row <= last / cols; row++)
        for (int col = first % cols; col <= last % cols; col++) {
            PackedHull *packed = mail_add(mail, row * cols + col, size, status);
            if (!packed)
                return;
            *packed = (PackedHull){(int32_t)hull.count, box.bottom - 1};
            for (size_t i = 0; i < hull.count; i++)
                packed->corners[i] =
                    (Corner){(int32_t)hull.corners[i].x, (int32_t)hull.corners[i].y};
        }
}

static Buffer post_hulls(Store *store)
{
    const Request *request = store->request;
    Status *status = &request->job->status;
    Buffer mail = {0};
    PointArray corners = {0};
    for (Figure figure = {0}; store_next(store, &figure);)
        if (record_read_hull(figure.hull, key_point(figure.piece.first), &corners, status))
            post_hull(&mail, &request->partition, hull_view(&corners), status);
    array_free(&corners);
    return mail;
}

/* The outermost pixel of row y on one side of a hull that has several rows. `way` is 1 for the
 * right side, which runs down in the order of the corners, and -1 for the left. */
static int64_t side_at(const PackedHull *hull, int32_t *corner, int way, int32_t y)
{
    for (;;) {
        int32_t next = (*corner + way + hull->count) % hull->count;
        Corner from = hull->corners[*corner];
        Corner to = hull->corners[next];
        if (to.y >= y && to.y > from.y)
            return from.x +
                   way * divide_down((int64_t)way * (y - from.y) * (to.x - from.x), to.y - from.y);
        *corner = next;
    }
}

static Run chord_at(Crossing *crossing, int32_t y)
{
    const PackedHull *hull = crossing->hull;
    if (hull->last_row == hull->corners[0].y)
        return (Run){hull->corners[0].x, hull->corners[hull->count - 1].x + 1};
    return (Run){(int32_t)side_at(hull, &crossing->left, -1, y),
                 (int32_t)side_at(hull, &crossing->right, 1, y) + 1};
}

/* Drops the hulls that end in this row. */
static void find_chords(MaskPainter *painter, int32_t y, Status *status)
{
    size_t kept = 0;
    painter->chords.count = 0;
    for (size_t i = 0; i < painter->crossings.count; i++) {
        Crossing crossing = painter->crossings.items[i];
        Run chord = chord_at(&crossing, y);
        Keyed within = {(uint64_t)MAX(chord.start, painter->block.left),
                        (uint64_t)MIN(chord.end, painter->block.right)};
        if (within.key < within.value)
            array_push(&painter->chords, within, status);
        if (y < crossing.hull->last_row)
            painter->crossings.items[kept++] = crossing;
    }
    painter->crossings.count = kept;
}

static void unite_chords(MaskPainter *painter, Status *status)
{
    const KeyedArray *chords = &painter->chords;
    sort_keyed(chords->items, chords->count, status);
    painter->runs.count = 0;
    for (size_t i = 0; i < chords->count;) {
        Keyed run = chords->items[i];
        for (; i < chords->count && chords->items[i].key <= run.value; i++)
            run.value = MAX(run.value, chords->items[i].value);
        array_push(&painter->runs, ((Run){(int32_t)run.key, (int32_t)run.value}), status);
    }
}

static void paint_block(Job *job, Box block, const Buffer *mail, RasterOut *raster)
{
    Status *status = &job->status;
    KeyedArray hulls = {0}; /* first row, and place in the mail */
    for (Parcel *parcel = mail_next(mail, NULL); parcel; parcel = mail_next(mail, parcel)) {
        const PackedHull *hull = parcel_data(parcel);
        Keyed entry = {(uint64_t)hull->corners[0].y,
                       (uint64_t)((const uint8_t *)hull - mail->items)};
        array_push(&hulls, entry, status);
    }
    sort_keyed(hulls.items, hulls.count, status);

    MaskPainter painter = {.block = block};
    size_t reached = 0;
    for (int32_t y = block.top; y < block.bottom && job_ok(job); y++) {
        for (; reached < hulls.count && hulls.items[reached].key <= (uint64_t)y; reached++) {
            Crossing crossing = {.hull = (PackedHull *)(mail->items + hulls.items[reached].value)};
            array_push(&painter.crossings, crossing, status);
        }
        find_chords(&painter, y, status);
        unite_chords(&painter, status);
        raster_out_runs(raster,
                        &(RunRow){.y = y, .count = painter.runs.count, .runs = painter.runs.items});
    }
    array_free(&painter.crossings);
    array_free(&painter.chords);
    array_free(&painter.runs);
    array_free(&hulls);
}

void hull_mask_paint(Store *store, RasterOut *raster)
{
    const Request *request = store->request;
    counters_phase(&request->job->counters, "mark hulls");
    Buffer mail = post_hulls(store);
    topo_route(request->job->topo, &mail);
    paint_block(request->job, request->partition.block, &mail, raster);
    array_free(&mail);
}
