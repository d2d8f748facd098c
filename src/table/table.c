#include "table/table.h"

#include "base/sized.h"
#include "table/callback_rows.h"
#include "table/ordered_rows.h"

struct Table {
    Job *job;
    mathull_output output;
    const TableFormat *format;
    bool rows_stay; /* with the rank that made them, which hands them to its caller */
    Encoder encoder;
    OrderedRows rows;
};

static void open_file(Table *table)
{
    Job *job = table->job;
    Encoder *encoder = &table->encoder;
    const char *path = table->output.path;
    const TableFormat *format = table_format_for(path);
    if (!format) {
        table_refuse_extension(path, &job->status);
        return;
    }
    if (!outfile_open(&encoder->file, job, path, format->store ? OUTPUT_DATABASE : OUTPUT_TEXT))
        return;
    table->format = format;
    if (format->open)
        format->open(encoder);
    ordered_rows_open(&table->rows, encoder, format);
}

/* Threads bring their rows to the caller's, in the table's order. */
static void open_callback(Table *table)
{
    Job *job = table->job;
    Encoder *encoder = &table->encoder;
    encoder->file = (OutFile){.job = job, .name = "the table", .is_stream = true, .descriptor = -1};
    encoder->state = &table->output;
    table->format = table->output.on_batch ? &batches_format : &callback_rows_format;
    table->rows_stay = job->size == 1 || !(job->pool || table->output.gathers);
    if (table->format->open)
        table->format->open(encoder);
    ordered_rows_open(&table->rows, encoder, table->format);
}

static void table_free(Table **handle)
{
    Table *table = *handle;
    if (table && table->format) {
        if (table->format->close)
            table->format->close(&table->encoder);
        outfile_close(&table->encoder.file);
        ordered_rows_free(&table->rows);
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
        if (table_goes_to_caller(output))
            open_callback(table);
        else
            open_file(table);
        if (table->output.on_columns && (!job->pool || job->rank == 0))
            batches_announce(&table->encoder, &table->output);
    }
    if (!job_agree(job))
        table_free(&table);
    return table;
}

void table_add(Table *table, uint64_t key, const Cell *cells, const Shape *shape)
{
    if (!job_ok(table->job))
        return;
    if (!table->format->streams_outlines)
        shape = shape_in_memory(shape);
    if (!table->rows_stay)
        table->format->row(&table->encoder, cells, shape, ordered_rows_room(&table->rows, key));
    else if (table->output.on_batch)
        batches_add(&table->encoder, cells, shape);
    else
        table->output.on_row(table->output.user, cells, table->encoder.spec.field_count);
}

bool table_is_csv(const Table *table)
{
    return table->format == &csv_format;
}

Buffer *table_room_for_line(Table *table, uint64_t key)
{
    return ordered_rows_room(&table->rows, key);
}

void table_next_wave(Table *table)
{
    if (!table->rows_stay)
        ordered_rows_next_wave(&table->rows);
}

void table_close(Table **handle)
{
    Table *table = *handle;
    if (table && !table->rows_stay) {
        counters_phase(&table->job->counters, "write");
        if (table->format->finish)
            table->format->finish(&table->encoder);
        ordered_rows_finish(&table->rows);
        if (table->format->end_groups)
            table->format->end_groups(&table->encoder);
    }
    if (table && table->output.on_batch)
        batches_flush(&table->encoder);
    table_free(handle);
}
