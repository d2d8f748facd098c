#include "table/table.h"

#include "base/sized.h"
#include "blocks/reading_order.h"
#include "table/table_format.h"

#include <strings.h>

enum { FLUSH_BYTES = 256 * 1024 };

static const TableFormat *const formats[] = {&csv_format, &gpkg_format, &geojson_format};

struct Table {
    Job *job;
    mathull_output output;
    const TableFormat *format;
    Encoder encoder;
    bool in_place; /* each rank writes its own rows */
    bool leads;    /* no other rank has rows before this one's, so they need not wait */

    Buffer rows;             /* encoded */
    ARRAY(Segment) segments; /* of `rows`, one for each key */
    Buffer pending;          /* the next bytes of the file */
    int64_t written, head_size;
};

/* NULL if there is none, as in the name of a pipe. */
static const char *extension_of(const char *path)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    return dot && !strchr(dot, '/') ? dot : NULL;
}

static const TableFormat *format_for(const char *path)
{
    const char *extension = extension_of(path);
    for (size_t i = 0; extension && i < COUNT_OF(formats); i++)
        if (strcasecmp(extension, formats[i]->extension) == 0)
            return formats[i];
    return extension ? NULL : &csv_format;
}

static bool refuse_extension(const char *path, Status *status)
{
    const char *typed = extension_of(path);
    const char *meant = NULL;
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        meant = mathull_nearer_name(typed, meant, formats[i]->extension);
    if (strcasecmp(typed, ".json") == 0)
        meant = geojson_format.extension;
    if (meant)
        return status_misuse(status, "%s: unknown format; did you mean %s?", path, meant);
    return status_misuse(status, "%s: unknown format; end the name in .csv, .gpkg or .geojson",
                         path);
}

bool table_wants_shapes(const mathull_output *output)
{
    mathull_output own;
    sized_read(&own, sizeof own, output);
    const TableFormat *format = format_for(own.path);
    return !own.on_row && format && format->has_shapes;
}

static void drop_first_comma(const Table *table, int64_t offset, uint8_t *bytes, size_t size)
{
    int64_t first_row = table->head_size - offset;
    if (table->format->rows_start_with_comma && first_row >= 0 && first_row < (int64_t)size &&
        bytes[first_row] == ',')
        bytes[first_row] = ' ';
}

static void put(Table *table, int64_t offset, uint8_t *bytes, size_t size)
{
    if (!size || !job_ok(table->job))
        return;
    drop_first_comma(table, offset, bytes, size);
    if (table->format->store)
        table->format->store(&table->encoder, bytes, size);
    else
        outfile_write(&table->encoder.file, offset, bytes, size);
}

static void flush(Table *table)
{
    put(table, table->written, table->pending.items, table->pending.count);
    table->written += (int64_t)table->pending.count;
    table->pending.count = 0;
}

static void open_file(Table *table)
{
    Job *job = table->job;
    Encoder *encoder = &table->encoder;
    const char *path = table->output.path;
    const TableFormat *format = format_for(path);
    if (!(format || refuse_extension(path, &job->status)) ||
        !outfile_open(&encoder->file, job, path, format->store ? OUTPUT_DATABASE : OUTPUT_TEXT))
        return;
    table->format = format;
    if (format->open)
        format->open(encoder);
    if (format->head && job_ok(job))
        format->head(encoder, &table->pending);
    table->head_size = (int64_t)table->pending.count;

    bool in_bands = encoder->spec.block && job->topo->layout.grid.cols == 1;
    table->in_place = encoder->spec.block && !encoder->file.is_stream && !format->store;
    bool starts_file = table->in_place && in_bands ? job->topo->block == 0 : job_is_root(job);
    table->leads = job->size == 1 || (starts_file && in_bands && job->topo->block == 0);
    if (!starts_file)
        table->pending.count = 0;
}

static void table_free(Table **handle)
{
    Table *table = *handle;
    if (table && table->format) {
        if (table->format->close)
            table->format->close(&table->encoder);
        outfile_close(&table->encoder.file);
        array_free(&table->rows);
        array_free(&table->segments);
        array_free(&table->pending);
    }
    free(table);
    *handle = NULL;
}

Table *table_open(Job *job, const mathull_output *output, const TableSpec *spec)
{
    Table *table = memory_new(1, sizeof *table, &job->status);
    if (job_agree(job) && table) {
        *table = (Table){.job = job, .encoder = {.spec = *spec, .status = &job->status}};
        sized_read(&table->output, sizeof table->output, output);
        if (!table->output.on_row)
            open_file(table);
    }
    if (!job_agree(job))
        table_free(&table);
    return table;
}

void table_expect(Table *table, size_t rows)
{
    enum { BYTES_OF_A_CELL = 8 };
    if (table->format && !table->leads)
        array_reserve(&table->rows, rows * table->encoder.spec.field_count * BYTES_OF_A_CELL,
                      &table->job->status);
}

static void keep_row(Table *table, uint64_t key, const Cell *cells, const Shape *shape)
{
    size_t count = table->segments.count;
    if ((!count || table->segments.items[count - 1].key != key) &&
        !array_push(&table->segments, (Segment){.key = key}, &table->job->status))
        return;
    size_t before = table->rows.count;
    table->format->row(&table->encoder, cells, shape, &table->rows);
    table->segments.items[table->segments.count - 1].size += table->rows.count - before;
}

void table_add(Table *table, uint64_t key, const Cell *cells, const Shape *shape)
{
    if (!job_ok(table->job))
        return;
    if (table->output.on_row) {
        table->output.on_row(table->output.user, cells, table->encoder.spec.field_count);
    } else if (table->leads) {
        table->format->row(&table->encoder, cells, shape, &table->pending);
        if (table->pending.count >= FLUSH_BYTES)
            flush(table);
    } else {
        keep_row(table, key, cells, shape);
    }
}

/* Every rank writes its own rows where a scan says they belong. Segments that follow each other in
 * the file, as whole bands do, become one piece, keyed by its offset. */
static void write_in_place(Table *table)
{
    Job *job = table->job;
    const Box *block = table->encoder.spec.block;
    size_t lines = (size_t)box_height(*block);
    int64_t *offsets = memory_new(lines, sizeof *offsets, &job->status);
    flush(table);
    Segment *segments = table->segments.items;
    size_t count = job_ok(job) ? table->segments.count : 0;
    if (table->leads && lines && job_ok(job))
        offsets[0] = table->written - table->head_size;
    for (size_t i = 0; i < count; i++)
        offsets[segments[i].key - (uint64_t)block->top] = (int64_t)segments[i].size;
    table->written = table->head_size + reading_order_offsets(job->topo, offsets, lines);

    uint8_t *bytes = table->rows.items;
    size_t pieces = 0;
    for (size_t i = 0; i < count && job_ok(job);) {
        int64_t start = offsets[segments[i].key - (uint64_t)block->top];
        int64_t end = start;
        for (; i < count && offsets[segments[i].key - (uint64_t)block->top] == end; i++)
            end += (int64_t)segments[i].size;
        size_t size = (size_t)(end - start);
        drop_first_comma(table, table->head_size + start, bytes, size);
        segments[pieces++] = (Segment){(uint64_t)(table->head_size + start), bytes, size};
        bytes += size;
    }
    outfile_write_together(&table->encoder.file, segments, pieces);
    free(offsets);
}

static void take_segment(const Segment *segment, void *user)
{
    Table *table = user;
    buffer_append(&table->pending, segment->data, segment->size, &table->job->status);
    if (table->pending.count >= FLUSH_BYTES)
        flush(table);
}

static void write_through_root(Table *table)
{
    const uint8_t *data = table->rows.items;
    for (size_t i = 0; i < table->segments.count && data; i++) {
        table->segments.items[i].data = data;
        data += table->segments.items[i].size;
    }
    if (job_agree(table->job))
        topo_stream(table->job->topo, table->segments.items, table->segments.count, take_segment,
                    table);
}

void table_close(Table **handle)
{
    Table *table = *handle;
    if (table && table->format) {
        counters_phase(&table->job->counters, "write");
        if (table->format->finish)
            table->format->finish(&table->encoder);
        if (table->in_place)
            write_in_place(table);
        else
            write_through_root(table);
        if (table->format->tail && job_is_root(table->job))
            buffer_append_text(&table->pending, table->format->tail, &table->job->status);
        flush(table);
    }
    table_free(handle);
}
