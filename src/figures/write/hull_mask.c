#include "figures/write/hull_mask.h"

#include "figures/measure/measures.h"

/* A hull that the sweep has reached, and the corners above the edges that it crosses. */
typedef struct {
    size_t first; /* among the painter's corners */
    int32_t count, last_row;
    int32_t left, right;
} Crossing;

typedef struct {
    Box block;
    RasterOut *raster;
    Status *status;
    int32_t next_row;

    const Buffer *mail;  /* the hulls of other blocks' figures, */
    KeyedArray foreign;  /* their first rows and places there, */
    size_t next_foreign; /* and the first that is not yet reached */

    ARRAY(Crossing) crossings;
    PointArray corners;
    KeyedArray chords; /* of one row: start and end */
    RunArray runs;
} MaskPainter;

/* To the other blocks under it. */
static void post_hull(Buffer *mail, const Request *request, Hull hull)
{
    const Partition *partition = &request->partition;
    Box box = hull_box(hull);
    if (box_area(box_intersect(box, partition->block)) == box_area(box))
        return;
    int cols = partition->grid.cols;
    int first = partition_block_at(partition, box.left, box.top);
    int last = partition_block_at(partition, box.right - 1, box.bottom - 1);
    for (int row = first / cols; row <= last / cols; row++)
        for (int col = first % cols; col <= last % cols; col++)
            if (row * cols + col != request->job->topo->block)
                mail_post(mail, row * cols + col, hull.corners, hull.count * sizeof(Point),
                          &request->job->status);
}

static Buffer post_hulls(Store *store)
{
    const Request *request = store->request;
    Status *status = &request->job->status;
    Buffer mail = {0};
    PointArray corners = {0};
    for (Figure figure = {0}; request->job->size > 1 && store_next(store, &figure);)
        if (record_read_hull(figure.hull, key_point(figure.piece.first), &corners, status))
            post_hull(&mail, request, hull_view(&corners));
    array_free(&corners);
    return mail;
}

/* The outermost pixel of row y on one side of a hull that has several rows. `way` is 1 for the
 * right side, which runs down in the order of the corners, and -1 for the left. */
static int64_t side_at(const Point *corners, int32_t count, int32_t *corner, int way, int32_t y)
{
    for (;;) {
        int32_t next = (*corner + way + count) % count;
        Point from = corners[*corner];
        Point to = corners[next];
        if (to.y >= y && to.y > from.y)
            return from.x + way * divide_down(way * (y - from.y) * (to.x - from.x), to.y - from.y);
        *corner = next;
    }
}

static Run chord_at(Crossing *hull, const Point *corners, int32_t y)
{
    if (hull->last_row == corners[0].y)
        return (Run){(int32_t)corners[0].x, (int32_t)corners[hull->count - 1].x + 1};
    return (Run){(int32_t)side_at(corners, hull->count, &hull->left, -1, y),
                 (int32_t)side_at(corners, hull->count, &hull->right, 1, y) + 1};
}

/* Gives up the corners of hulls that have ended. */
static void compact_corners(MaskPainter *painter)
{
    Point *corners = painter->corners.items;
    size_t kept = 0;
    for (size_t i = 0; i < painter->crossings.count; i++) {
        Crossing *hull = &painter->crossings.items[i];
        memmove(corners + kept, corners + hull->first, (size_t)hull->count * sizeof *corners);
        hull->first = kept;
        kept += (size_t)hull->count;
    }
    painter->corners.count = kept;
}

/* Drops the hulls that end in this row. */
static void find_chords(MaskPainter *painter, int32_t y)
{
    size_t kept = 0;
    size_t corners_kept = 0;
    painter->chords.count = 0;
    for (size_t i = 0; i < painter->crossings.count; i++) {
        Crossing hull = painter->crossings.items[i];
        Run chord = chord_at(&hull, painter->corners.items + hull.first, y);
        Keyed within = {(uint64_t)MAX(chord.start, painter->block.left),
                        (uint64_t)MIN(chord.end, painter->block.right)};
        if (within.key < within.value)
            array_push(&painter->chords, within, painter->status);
        if (y < hull.last_row) {
            painter->crossings.items[kept++] = hull;
            corners_kept += (size_t)hull.count;
        }
    }
    painter->crossings.count = kept;
    if (painter->corners.count > 4 * corners_kept)
        compact_corners(painter);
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

static void add_hull(MaskPainter *painter, Hull hull)
{
    Crossing crossing = {painter->corners.count, (int32_t)hull.count,
                         .last_row = hull_box(hull).bottom - 1};
    if (array_append(&painter->corners, hull.corners, hull.count, painter->status))
        array_push(&painter->crossings, crossing, painter->status);
}

static void paint_rows_above(MaskPainter *painter, int32_t row)
{
    const KeyedArray *foreign = &painter->foreign;
    for (; painter->next_row < row && status_ok(painter->status); painter->next_row++) {
        int32_t y = painter->next_row;
        while (painter->next_foreign < foreign->count &&
               foreign->items[painter->next_foreign].key <= (uint64_t)y) {
            Parcel *parcel =
                (Parcel *)(painter->mail->items + foreign->items[painter->next_foreign++].value);
            add_hull(painter,
                     (Hull){.corners = parcel_data(parcel), .count = parcel->size / sizeof(Point)});
        }
        find_chords(painter, y);
        unite_chords(painter, painter->status);
        raster_out_runs(
            painter->raster,
            &(RunRow){.y = y, .count = painter->runs.count, .runs = painter->runs.items});
    }
}

/* The block's own figures come in the order of their first rows, so only those that the sweep is
 * crossing are in memory. */
static void paint_block(Store *store, const Buffer *mail, RasterOut *raster)
{
    Status *status = &store->request->job->status;
    Box block = store->request->partition.block;
    MaskPainter painter = {block, raster, status, block.top, .mail = mail};
    for (Parcel *parcel = NULL; status_ok(status) && (parcel = mail_next(mail, parcel));) {
        const Point *corners = parcel_data(parcel);
        Keyed entry = {(uint64_t)corners[0].y, (uint64_t)((uint8_t *)parcel - mail->items)};
        array_push(&painter.foreign, entry, status);
    }
    sort_keyed(painter.foreign.items, painter.foreign.count, status);
    PointArray corners = {0};
    for (Figure figure = {0};
         store_next(store, &figure) &&
         record_read_hull(figure.hull, key_point(figure.piece.first), &corners, status);) {
        paint_rows_above(&painter, key_row(figure.piece.first));
        add_hull(&painter, hull_view(&corners));
    }
    paint_rows_above(&painter, block.bottom);
    array_free(&corners);
    array_free(&painter.foreign);
    array_free(&painter.crossings);
    array_free(&painter.corners);
    array_free(&painter.chords);
    array_free(&painter.runs);
}

void hull_mask_paint(Store *store, RasterOut *raster)
{
    Job *job = store->request->job;
    counters_phase(&job->counters, "mark hulls");
    Buffer mail = post_hulls(store);
    topo_route(job->topo, &mail);
    paint_block(store, &mail, raster);
    array_free(&mail);
}
