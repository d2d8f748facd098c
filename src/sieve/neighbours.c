#include "sieve/neighbours.h"

#include "figures/labels/label_reader.h"
#include "sieve/contacts.h"

enum { PROGRESS_ROWS = 256 };

/* Pixels beside a seam. */
typedef struct {
    int64_t y;
    PatchRun run;
} RimRun;

typedef struct {
    Job *job;
    const Request *request;
    Pointers *pointers;
    ContactFinder finder;
    ARRAY(RimRun) rim;
} NeighbourSearch;

static void add_to_rim(NeighbourSearch *search, int32_t y, PatchRun part, Run cols)
{
    part.run = (Run){MAX(part.run.start, cols.start), MIN(part.run.end, cols.end)};
    if (part.run.start < part.run.end)
        array_push(&search->rim, ((RimRun){y, part}), &search->job->status);
}

static void note_rim(NeighbourSearch *search, int32_t y, const PatchRun *runs, size_t count)
{
    const Image *image = search->request->image;
    Box block = search->request->partition.block;
    if ((y == block.top && y > 0) || (y + 1 == block.bottom && y + 1 < image->height) ||
        (box_width(block) == 1 && image->width > 1)) {
        for (size_t i = 0; i < count; i++)
            add_to_rim(search, y, runs[i], runs[i].run);
        return;
    }
    if (count && block.left > 0)
        add_to_rim(search, y, runs[0], (Run){block.left, block.left + 1});
    if (count && block.right < image->width)
        add_to_rim(search, y, runs[count - 1], (Run){block.right - 1, block.right});
}

static void compare_row(NeighbourSearch *search, const LabelRow *row)
{
    size_t count = row->row.count;
    PatchRun *runs = contact_finder_begin_row(&search->finder, row->row.y, count);
    if (!runs)
        return;
    for (size_t i = 0; i < count; i++) {
        uint64_t address = row->addresses[i];
        uint64_t name = pointers_name(search->pointers, address);
        uint64_t value = row->samples[i];
        runs[i] = (PatchRun){row->row.runs[i], row->row.values[i], address ? name : value, address};
    }
    contact_finder_end_row(&search->finder);
    note_rim(search, row->row.y, runs, count);
}

static void compare_own_rows(NeighbourSearch *search)
{
    Box block = search->request->partition.block;
    LabelReader *reader = label_reader_open(&search->pointers->labels);
    for (const LabelRow *row; (row = label_reader_next(reader));) {
        compare_row(search, row);
        if (row->row.y % PROGRESS_ROWS == 0)
            job_progress(search->job, "neighbours",
                         (double)(row->row.y - block.top) / box_height(block));
    }
    label_reader_close(&reader);
    contact_finder_free(&search->finder);
}

static void post_rim_to(NeighbourSearch *search, int block, Buffer *mail)
{
    Status *status = &search->job->status;
    Box box = partition_box(&search->request->partition, block);
    ARRAY(RimRun) near = {0};
    for (size_t i = 0; i < search->rim.count && !box_is_empty(box); i++) {
        RimRun rim = search->rim.items[i];
        rim.run.address = 0;
        if (rim.y >= box.top - 1 && rim.y <= box.bottom && rim.run.run.end >= box.left &&
            rim.run.run.start <= box.right)
            array_push(&near, rim, status);
    }
    if (near.count)
        mail_post(mail, block, near.items, near.count * sizeof *near.items, status);
    array_free(&near);
}

static void swap_rims(NeighbourSearch *search)
{
    Job *job = search->job;
    Topology *topo = job->topo;
    Grid grid = search->request->partition.grid;
    Buffer mail = {0};
    for (int row = MAX(topo->row - 1, 0); row <= MIN(topo->row + 1, grid.rows - 1); row++)
        for (int col = MAX(topo->col - 1, 0); col <= MIN(topo->col + 1, grid.cols - 1); col++)
            if (row * grid.cols + col != topo->block)
                post_rim_to(search, row * grid.cols + col, &mail);
    topo_route(topo, &mail);
    for (Parcel *parcel = NULL; job_ok(job) && (parcel = mail_next(&mail, parcel));)
        array_append(&search->rim, (RimRun *)parcel_data(parcel), parcel->size / sizeof(RimRun),
                     &job->status);
    array_free(&mail);
}

static void compare_rims(NeighbourSearch *search)
{
    Job *job = search->job;
    const RimRun *rim = search->rim.items;
    KeyedArray order = {0};
    for (size_t i = 0; i < search->rim.count; i++)
        array_push(&order, ((Keyed){pixel_key(rim[i].run.run.start, (int32_t)rim[i].y), i}),
                   &job->status);
    sort_keyed(order.items, order.count, &job->status);
    for (size_t first = 0, end; first < order.count && job_ok(job); first = end) {
        int32_t y = key_row(order.items[first].key);
        end = search_keyed(order.items, order.count, pixel_key(0, y + 1));
        PatchRun *runs = contact_finder_begin_row(&search->finder, y, end - first);
        if (!runs)
            break;
        for (size_t i = first; i < end; i++)
            runs[i - first] = rim[order.items[i].value].run;
        contact_finder_end_row(&search->finder);
    }
    array_free(&order);
    contact_finder_free(&search->finder);
}

static void tell_owners(Pointers *pointers)
{
    Job *job = pointers->job;
    Buffer mail = {0};
    for (size_t i = 0; i < pointers->labels.foreign.count && job_ok(job); i++) {
        const ForeignPatch *patch = &pointers->others[i];
        if (patch->pointer.size)
            mail_post(&mail, name_block(patch->name), patch, sizeof *patch, &job->status);
    }
    topo_route(job->topo, &mail);
    for (Parcel *parcel = NULL; job_ok(job) && (parcel = mail_next(&mail, parcel));) {
        const ForeignPatch *patch = parcel_data(parcel);
        pointer_offer(pointers, name_address(patch->name), patch->pointer);
    }
    array_free(&mail);
}

void pointers_aim(Pointers *pointers)
{
    const Request *request = pointers->labels.store->request;
    NeighbourSearch search = {pointers->job, request, pointers,
                              .finder = {pointers, .reach = request_reach(request)}};
    counters_phase(&search.job->counters, "neighbours");
    compare_own_rows(&search);
    swap_rims(&search);
    compare_rims(&search);
    array_free(&search.rim);
    tell_owners(pointers);
}
