#include "output/table.h"

#include "base/sized.h"
#include "output/outfile.h"
#include "output/reading_order.h"
#include "output/table_format.h"

#include <strings.h>

enum { FLUSH_BYTES = 256 * 1024 };

static const TableFormat *const formats[] = {&csv_format};

struct Table {
    Job *job;
    mathull_output output;
    TableSpec spec;
    const TableFormat *format;
    OutFile file;
    bool leads; /* no other rank has rows before this one's, so they need not wait */

    Buffer rows;             /* encoded */
    ARRAY(Segment) segments; /* of `rows`, one for each key */
    Buffer pending;          /* the next bytes of the file */
    int64_t written, head_size;
};

/* A name without an extension, such as that of a pipe, gets CSV. */
static const TableFormat *format_for(const char *path)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    if (!dot || strchr(dot, '/'))
        return &csv_format;
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (strcasecmp(dot, formats[i]->extension) == 0)
            return formats[i];
    return NULL;
}

bool table_wants_shapes(const mathull_output *output)
{
    mathull_output own;
    sized_read(&own, sizeof own, output);
    const TableFormat *format = format_for(own.path);
    return !own.on_row && format && format->has_shapes;
}

static void flush(Table *table)
{
    outfile_write(&table->file, table->written, table->pending.items, table->pending.count);
    table->written += (int64_t)table->pending.count;
    table->pending.count = 0;
}

static bool open_file(Table *table)
{
    Job *job = table->job;
    const char *path = table->output.path;
    table->format = format_for(path);
    if (!table->format)
        return status_misuse(&job->status, "%s: the name must end in .csv", path);
    if (!outfile_open(&table->file, job, path, true))
        return false;
    table->format->head(&table->spec, &table->pending, &job->status);
    table->head_size = (int64_t)table->pending.count;
    bool first_band =
        table->spec.block && job->topo->layout.grid.cols == 1 && !table->file.is_stream;
    table->leads = job->size == 1 || (first_band && job->topo->block == 0);
    if (!(first_band ? table->leads : job_is_root(job)))
        table->pending.count = 0;
    return true;
}

static void table_free(Table **table)
{
    if (*table) {
        outfile_close(&(*table)->file);
        array_free(&(*table)->rows);
        array_free(&(*table)->segments);
        array_free(&(*table)->pending);
    }
    free(*table);
    *table = NULL;
}

Table *table_open(Job *job, const mathull_output *output, const TableSpec *spec)
{
    Table *table = memory_new(1, sizeof *table, &job->status);
    if (job_agree(job) && table) {
        *table = (Table){.job = job, .spec = *spec};
        sized_read(&table->output, sizeof table->output, output);
        if (!table->output.on_row)
            open_file(table);
    }
    if (!job_agree(job))
        table_free(&table);
    return table;
}

static void keep_row(Table *table, uint64_t key, const Cell *cells, const Shape *shape)
{
    Status *status = &table->job->status;
    size_t count = table->segments.count;
    if ((!count || table->segments.items[count - 1].key != key) &&
        !array_push(&table->segments, (Segment){.key = key}, status))
        return;
    size_t before = table->rows.count;
    table->format->row(&table->spec, cells, shape, &table->rows, status);
    table->segments.items[table->segments.count - 1].size += table->rows.count - before;
}

void table_add(Table *table, uint64_t key, const Cell *cells, const Shape *shape)
{
    if (!job_ok(table->job))
        return;
    if (table->output.on_row) {
        table->output.on_row(table->output.user, cells, table->spec.field_count);
    } else if (table->leads) {
        table->format->row(&table->spec, cells, shape, &table->pending, &table->job->status);
        if (table->pending.count >= FLUSH_BYTES)
            flush(table);
    } else {
        keep_row(table, key, cells, shape);
    }
}

/* Every rank writes its own rows where a scan says they belong. Segments that follow each other in
 * the file, as whole bands do, go out in one write. */
static void write_in_place(Table *table)
{
    Job *job = table->job;
    const Box *block = table->spec.block;
    size_t lines = (size_t)box_height(*block);
    int64_t *offsets = memory_new(lines, sizeof *offsets, &job->status);
    const Segment *segments = table->segments.items;
    size_t count = job_ok(job) ? table->segments.count : 0;
    flush(table);
    if (table->leads && lines && job_ok(job))
        offsets[0] = table->written - table->head_size;
    for (size_t i = 0; i < count; i++)
        offsets[segments[i].key - (uint64_t)block->top] = (int64_t)segments[i].size;
    reading_order_offsets(job->topo, offsets, lines);

    for (size_t i = 0; i < count && job_ok(job);) {
        const Segment *first = &segments[i];
        int64_t start = offsets[first->key - (uint64_t)block->top];
        int64_t end = start;
        for (; i < count && offsets[segments[i].key - (uint64_t)block->top] == end; i++)
            end += (int64_t)segments[i].size;
        outfile_write(&table->file, table->head_size + start, first->data, (size_t)(end - start));
    }
    free(offsets);
}

static void write_streamed(const Segment *segment, void *user)
{
    Table *table = user;
    buffer_append(&table->pending, segment->data, segment->size, &table->job->status);
    if (table->pending.count >= FLUSH_BYTES)
        flush(table);
}

static void write_rows(Table *table)
{
    const uint8_t *data = table->rows.items;
    for (size_t i = 0; i < table->segments.count && data; i++) {
        table->segments.items[i].data = data;
        data += table->segments.items[i].size;
    }
    if (table->spec.block && !table->file.is_stream) {
        write_in_place(table);
    } else if (job_agree(table->job)) {
        topo_stream(table->job->topo, table->segments.items, table->segments.count, write_streamed,
                    table);
        flush(table);
    }
}

void table_close(Table **table)
{
    if (*table && !(*table)->output.on_row) {
        ledger_phase(&(*table)->job->ledger, "write");
        write_rows(*table);
    }
    table_free(table);
}
