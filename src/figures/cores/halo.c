#include "figures/cores/halo.h"

#include "runs/run_list.h"

bool row_copy_reserve(LabelRowCopy *copy, size_t count, Status *status)
{
    copy->runs.count = 0;
    return array_reserve(&copy->runs, count, status) && array_reserve(&copy->ids, count, status) &&
           array_reserve(&copy->addresses, count, status);
}

bool row_copy_set(LabelRowCopy *copy, const LabelRow *row, Status *status)
{
    size_t count = row->row.count;
    if (!row_copy_reserve(copy, count, status))
        return false;
    copy->runs.count = count;
    if (count) {
        memcpy(copy->runs.items, row->row.runs, count * sizeof(Run));
        memcpy(copy->ids.items, row->row.values, count * sizeof(uint64_t));
        memcpy(copy->addresses.items, row->addresses, count * sizeof(uint64_t));
    }
    return true;
}

void row_copy_free(LabelRowCopy *copy)
{
    array_free(&copy->runs);
    array_free(&copy->ids);
    array_free(&copy->addresses);
}

Box box_widened(Box box, Point reach, const Image *image)
{
    if (box_is_empty(box))
        return (Box){0};
    return (Box){(int32_t)MAX(box.left - reach.x, 0), (int32_t)MAX(box.top - reach.y, 0),
                 (int32_t)MIN(box.right + reach.x, image->width),
                 (int32_t)MIN(box.bottom + reach.y, image->height)};
}

void halo_open(Halo *halo, const Request *request, Point reach, TakeLabels *take, void *user)
{
    Job *job = request->job;
    const Partition *partition = &request->partition;
    *halo = (Halo){request, box_widened(partition->block, reach, request->image), take, user,
                   .own = {.scratch = &job->scratch}};
    for (int block = 0; block < partition->grid.rows * partition->grid.cols; block++) {
        Box theirs = box_widened(partition_box(partition, block), reach, request->image);
        HaloClient client = {block, .wanted = box_intersect(theirs, partition->block)};
        if (block != job->topo->block && !box_is_empty(client.wanted))
            array_push(&halo->clients, client, &job->status);
    }
}

void halo_free(Halo *halo)
{
    for (size_t i = 0; i < halo->clients.count; i++)
        array_free(&halo->clients.items[i].code);
    array_free(&halo->clients);
    array_free(&halo->code);
    spool_free(&halo->own);
}

static void encode(Buffer *code, int64_t *last, const LabelRow *row, Box box, Status *status)
{
    if (row->row.y < box.top || row->row.y >= box.bottom)
        return;
    for (size_t i = run_view_search((RunView){row->row.runs, NULL, row->row.count}, box.left);
         i < row->row.count && row->row.runs[i].start < box.right &&
         array_reserve(code, FIGURE_RUN_MOST_BYTES, status);
         i++) {
        FigureRun run = label_row_at(row, i);
        run.run = (Run){MAX(run.run.start, box.left), MIN(run.run.end, box.right)};
        figure_run_put(code, last, run);
    }
}

void halo_add_row(Halo *halo, const LabelRow *row)
{
    Status *status = &halo->request->job->status;
    if (!halo->clients.count) {
        halo->take(row, halo->user);
        return;
    }
    for (size_t i = 0; i < halo->clients.count; i++) {
        HaloClient *client = &halo->clients.items[i];
        encode(&client->code, client->last, row, client->wanted, status);
    }
    halo->code.count = 0;
    if (!array_reserve(&halo->code, 1, status))
        return;
    encode(&halo->code, (int64_t[LAST_WORDS]){0}, row, halo->box, status);
    spool_add_entry(&halo->own, halo->code.items, halo->code.count);
}

/* Where the reading of a code stands. */
typedef struct {
    const uint8_t *at, *end;
    FigureRun last;
    bool is_own;
} RunCursor;

/* Appends the runs that a code has in this row. A run that a seam has cut becomes whole again. */
static void decode_row(RunCursor *cursor, int32_t y, LabelRowCopy *row)
{
    size_t count = row->runs.count;
    for (FigureRun run = cursor->last; cursor->at < cursor->end;) {
        const uint8_t *next = figure_run_get(cursor->at, &run);
        if (run.y != y)
            break;
        cursor->at = next;
        cursor->last = run;
        bool goes_on = count && row->ids.items[count - 1] == run.label.id &&
                       row->runs.items[count - 1].end == run.run.start;
        if (!goes_on)
            row->runs.items[count++].start = run.run.start;
        row->runs.items[count - 1].end = run.run.end;
        row->ids.items[count - 1] = run.label.id;
        if (!goes_on || cursor->is_own)
            row->addresses.items[count - 1] = run.label.address;
    }
    row->runs.count = count;
}

/* One of its own rows, which is at `*offset` in the spool. */
static RunCursor own_cursor(Halo *halo, uint64_t *offset)
{
    size_t size;
    const uint8_t *code = spool_entry(&halo->own, *offset, &size);
    spool_drop_before(&halo->own, *offset);
    *offset += size + 1 + (size < SPOOL_LONG_ENTRY ? 0 : sizeof size);
    return (RunCursor){code, code ? code + size : NULL, .is_own = true};
}

/* `cursors` has one for each client, and halos are mutual. They come in the order of the blocks. */
static void replay(Halo *halo, RunCursor *cursors)
{
    Job *job = halo->request->job;
    Box block = halo->request->partition.block;
    LabelRowCopy row = {0};
    uint64_t offset = 0;
    for (int32_t y = halo->box.top; y < halo->box.bottom && job_ok(job); y++) {
        if (!row_copy_reserve(&row, (size_t)box_width(halo->box), &job->status))
            break;
        size_t i = 0;
        for (; i < halo->clients.count && halo->clients.items[i].block < job->topo->block; i++)
            decode_row(&cursors[i], y, &row);
        if (y >= block.top && y < block.bottom) {
            RunCursor own = own_cursor(halo, &offset);
            decode_row(&own, y, &row);
        }
        for (; i < halo->clients.count; i++)
            decode_row(&cursors[i], y, &row);
        LabelRow view = row_copy_view(&row, y);
        halo->take(&view, halo->user);
    }
    row_copy_free(&row);
}

static int compare_client(const void *block, const void *client)
{
    return COMPARE(*(const int32_t *)block, ((const HaloClient *)client)->block);
}

void halo_finish(Halo *halo)
{
    Job *job = halo->request->job;
    HaloClient *clients = halo->clients.items;
    size_t count = halo->clients.count;
    Buffer mail = {0};
    for (size_t i = 0; i < count; i++) {
        Buffer *code = &clients[i].code;
        if (buffer_append(code, (uint8_t[FIGURE_RUN_OVERREAD]){0}, FIGURE_RUN_OVERREAD,
                          &job->status))
            mail_post(&mail, clients[i].block, code->items, code->count, &job->status);
        array_free(code);
    }
    topo_route(job->topo, &mail);
    RunCursor *cursors = count ? memory_new(count, sizeof *cursors, &job->status) : NULL;
    for (Parcel *parcel = NULL; cursors && job_ok(job) && (parcel = mail_next(&mail, parcel));) {
        const HaloClient *sender =
            bsearch(&parcel->from, clients, count, sizeof *clients, compare_client);
        const uint8_t *code = parcel_data(parcel);
        cursors[sender - clients] =
            (RunCursor){code, .end = code + parcel->size - FIGURE_RUN_OVERREAD};
    }
    if (cursors)
        replay(halo, cursors);
    free(cursors);
    array_free(&mail);
}
