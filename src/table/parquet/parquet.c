/* Tables as Parquet, and with shapes as GeoParquet 1.1. A rank turns the rows of its groups into
 * compressed columns. Once the sizes of all groups are known it writes them in their places, and
 * sends the root their entries for the footer. */
#include "table/gis/packed_row.h"
#include "table/gis/wkb.h"
#include "table/parquet/footer.h"
#include "table/parquet/long_row.h"

#define MAGIC "PAR1"
enum { MAGIC_BYTES = sizeof MAGIC - 1, FOOTER_BATCH_BYTES = 256 << 10 };

typedef struct {
    Encoder *encoder;
    size_t column_count, facts_size;
    PageCompressor compressor;
    UnpackedRow row;
    ShapeSummary shapes;
    int64_t rows;

    /* The group that is being filled, and where it ends in the stream of rows. */
    ColumnChunk *chunks;
    GroupFacts *group;
    int64_t group_end;

    /* While a rank has had all rows of the table so far, it knows where its groups go. */
    int64_t leading_bytes;
    bool group_leads;
    int64_t written; /* the end of those groups in the file; and at last, of the footer so far */

    Spool waiting;    /* the pages of all other groups */
    Spool finished;   /* the facts of every group */
    int64_t *offsets; /* in the file, of each group of the table and of their end */
    Buffer entry, footer;
} Parquet;

static void parquet_open(Encoder *encoder)
{
    Job *job = encoder->file.job;
    const TableSpec *spec = &encoder->spec;
    Parquet *parquet = encoder->state = memory_new(1, sizeof *parquet, encoder->status);
    if (!parquet)
        return;
    size_t count = parquet_column_count(spec);
    *parquet = (Parquet){encoder,
                         .facts_size = sizeof(GroupFacts) + count * sizeof(ChunkFacts),
                         .compressor = {.status = encoder->status},
                         .shapes = {.extent = extent_of_nothing()},
                         .written = MAGIC_BYTES,
                         .waiting = {.scratch = &job->scratch},
                         .finished = {.scratch = &job->scratch}};
    parquet->row.cells = memory_new(spec->field_count, sizeof(Cell), encoder->status);
    parquet->group = memory_new(1, parquet->facts_size, encoder->status);
    parquet->chunks = memory_new(count, sizeof *parquet->chunks, encoder->status);
    parquet->column_count = parquet->chunks ? count : 0;
    for (size_t i = 0; i < parquet->column_count; i++)
        parquet->chunks[i] = (ColumnChunk){parquet_column(spec, i).type, &parquet->compressor,
                                           .is_geometry = i == spec->field_count,
                                           .pages = {.scratch = &job->scratch}};
    if (job_is_root(job))
        outfile_write(&encoder->file, 0, MAGIC, MAGIC_BYTES);
}

static void parquet_close(Encoder *encoder)
{
    Parquet *parquet = encoder->state;
    if (!parquet)
        return;
    for (size_t i = 0; i < parquet->column_count; i++)
        chunk_free(&parquet->chunks[i]);
    free(parquet->chunks);
    free(parquet->group);
    free(parquet->offsets);
    page_compressor_free(&parquet->compressor);
    unpacked_row_free(&parquet->row);
    spool_free(&parquet->waiting);
    spool_free(&parquet->finished);
    array_free(&parquet->entry);
    array_free(&parquet->footer);
    free(parquet);
}

static void add_cell(ColumnChunk *chunk, const Cell *cell)
{
    if (cell->type == MATHULL_CELL_EMPTY) {
        chunk_add_null(chunk);
    } else if (cell->type != MATHULL_CELL_TEXT) {
        chunk_add_number(chunk, &cell->as);
    } else {
        size_t size = strlen(cell->as.text);
        uint8_t *room = chunk_add_bytes(chunk, size);
        if (room)
            memcpy(room, cell->as.text, size);
    }
}

static void parquet_row(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out)
{
    const TableSpec *spec = &encoder->spec;
    if (spec->shapes != SHAPE_NONE && !shape_is_empty(shape) &&
        wkb_is_long(shape, wkb_size(spec, shape)))
        long_row_append(encoder, &((Parquet *)encoder->state)->compressor, cells, shape, out);
    else
        packed_row_append(encoder, cells, shape, out);
}

static ColumnChunk *geometry_chunk(const Parquet *parquet)
{
    return &parquet->chunks[parquet->encoder->spec.field_count];
}

static inline void add_box(Parquet *parquet, Extent extent, ShapeKind kind)
{
    ColumnChunk *chunks = geometry_chunk(parquet) + 1;
    chunk_add_number(&chunks[0], &extent.min_x);
    chunk_add_number(&chunks[1], &extent.min_y);
    chunk_add_number(&chunks[2], &extent.max_x);
    chunk_add_number(&chunks[3], &extent.max_y);
    parquet->shapes.extent = extent_around(parquet->shapes.extent, extent);
    parquet->shapes.kinds |= 1U << kind;
}

static void add_shape(Parquet *parquet, const Shape *shape)
{
    const TableSpec *spec = &parquet->encoder->spec;
    if (shape_is_empty(shape)) {
        for (size_t i = 0; i < SHAPE_COLUMNS; i++)
            chunk_add_null(geometry_chunk(parquet) + i);
        return;
    }
    uint8_t *room = chunk_add_bytes(geometry_chunk(parquet), wkb_size(spec, shape));
    if (!room)
        return;
    Extent extent = extent_of_nothing();
    wkb_put(room, spec, shape, &extent);
    add_box(parquet, extent, wkb_kind(spec, shape));
}

static void add_row(Parquet *parquet, const uint8_t *packed)
{
    const TableSpec *spec = &parquet->encoder->spec;
    if (!packed_row_read(&parquet->row, packed, spec, parquet->encoder->status))
        return;
    for (size_t i = 0; i < spec->field_count; i++)
        add_cell(&parquet->chunks[i], &parquet->row.cells[i]);
    if (spec->shapes != SHAPE_NONE && !parquet->row.shape_is_apart)
        add_shape(parquet, &parquet->row.shape);
    parquet->group->rows++;
}

static void continue_long_row(Parquet *parquet, const uint8_t *piece)
{
    const uint8_t *bytes = piece + sizeof(RowPrefix);
    if (!parquet->row.shape_is_apart) {
        spool_append(&geometry_chunk(parquet)->pages, bytes, row_length(piece) - sizeof(RowPrefix));
        return;
    }
    LongShape shape;
    memcpy(&shape, bytes, sizeof shape);
    chunk_add_page(geometry_chunk(parquet), shape.sizes);
    add_box(parquet, shape.extent, (ShapeKind)shape.kind);
    parquet->row.shape_is_apart = false;
}

static void pass_on_pages(Parquet *parquet, Spool *pages)
{
    if (parquet->group_leads) {
        outfile_write_piece(&parquet->encoder->file, pages,
                            (FilePiece){0, pages->size, parquet->written});
        parquet->written += (int64_t)pages->size;
        return;
    }
    for (uint64_t at = 0; at < pages->size; at += SPOOL_PAGE) {
        size_t size = spool_part(at, pages->size - at);
        spool_drop_before(pages, at);
        const uint8_t *bytes = spool_read(pages, at, size);
        if (!bytes || !spool_append(&parquet->waiting, bytes, size))
            return;
    }
}

static void end_group(Parquet *parquet)
{
    GroupFacts *group = parquet->group;
    if (!status_ok(parquet->encoder->status) || !group->rows)
        return;
    for (size_t i = 0; i < parquet->column_count; i++) {
        ColumnChunk *chunk = &parquet->chunks[i];
        chunk_end_page(chunk);
        group->chunks[i] = chunk->facts;
        pass_on_pages(parquet, &chunk->pages);
        chunk_clear(chunk);
    }
    spool_append(&parquet->finished, group, parquet->facts_size);
    parquet->rows += group->rows;
    group->rows = 0;
}

static void parquet_store(Encoder *encoder, int64_t offset, const uint8_t *rows, size_t size)
{
    Parquet *parquet = encoder->state;
    bool leads = offset == parquet->leading_bytes;
    for (size_t at = 0; at < size && status_ok(encoder->status); at += row_length(rows + at)) {
        if (row_continues(rows + at)) {
            continue_long_row(parquet, rows + at);
            continue;
        }
        if (offset + (int64_t)at >= parquet->group_end) {
            end_group(parquet);
            parquet->group->number = row_group_at(&encoder->spec, offset + (int64_t)at);
            parquet->group_end = row_group_start(&encoder->spec, parquet->group->number + 1);
            parquet->group_leads = leads;
        }
        add_row(parquet, rows + at);
    }
    parquet->leading_bytes += leads ? (int64_t)size : 0;
}

/* This rank's groups in turn: `at` starts at 0. NULL after the last, or a failure. */
static const GroupFacts *next_group(Parquet *parquet, uint64_t *at)
{
    if (*at == parquet->finished.size || !status_ok(parquet->encoder->status))
        return NULL;
    *at += parquet->facts_size;
    return (const GroupFacts *)spool_read(&parquet->finished, *at - parquet->facts_size,
                                          parquet->facts_size);
}

/* Collective. Returns how many of these groups have rows. */
static size_t place_groups(Parquet *parquet, size_t count)
{
    Job *job = parquet->encoder->file.job;
    int64_t *offsets = parquet->offsets = memory_new(count + 1, sizeof *offsets, &job->status);
    uint64_t at = 0;
    for (const GroupFacts *group; offsets && (group = next_group(parquet, &at));)
        for (size_t i = 0; i < parquet->column_count; i++)
            offsets[group->number + 1] += group->chunks[i].size;
    if (!row_groups_combine(job, offsets, count + 1, topo_add_int64) || !offsets)
        return 0;
    size_t filled = 0;
    offsets[0] = MAGIC_BYTES;
    for (size_t i = 1; i <= count; i++) {
        filled += offsets[i] > 0;
        offsets[i] += offsets[i - 1];
    }
    return filled;
}

static void write_waiting_groups(Parquet *parquet)
{
    FilePiece piece = {0};
    uint64_t at = 0;
    for (const GroupFacts *group; (group = next_group(parquet, &at));) {
        const int64_t *offset = &parquet->offsets[group->number];
        if (*offset < parquet->written)
            continue;
        piece = (FilePiece){piece.start + piece.size, (uint64_t)(offset[1] - *offset), *offset};
        outfile_write_piece(&parquet->encoder->file, &parquet->waiting, piece);
    }
}

typedef struct {
    Parquet *parquet;
    uint64_t at;
} GroupCursor;

static bool next_entry(Segment *segment, void *source)
{
    GroupCursor *cursor = source;
    Parquet *parquet = cursor->parquet;
    const GroupFacts *group = next_group(parquet, &cursor->at);
    if (!group)
        return false;
    Thrift thrift = {.out = &parquet->entry, .status = parquet->encoder->status};
    parquet->entry.count = 0;
    footer_group(&thrift, &parquet->encoder->spec, group, parquet->offsets[group->number]);
    *segment = (Segment){(uint64_t)group->number, parquet->entry.items, parquet->entry.count};
    return status_ok(thrift.status);
}

static void write_footer_so_far(Parquet *parquet)
{
    Buffer *footer = &parquet->footer;
    outfile_write(&parquet->encoder->file, parquet->written, footer->items, footer->count);
    parquet->written += (int64_t)footer->count;
    footer->count = 0;
}

static void take_entry(const Segment *segment, void *user)
{
    Parquet *parquet = user;
    buffer_append(&parquet->footer, segment->data, segment->size, parquet->encoder->status);
    if (parquet->footer.count >= FOOTER_BATCH_BYTES)
        write_footer_so_far(parquet);
}

/* Collective. */
static void write_footer(Parquet *parquet, int64_t start, size_t groups)
{
    Encoder *encoder = parquet->encoder;
    Job *job = encoder->file.job;
    Thrift thrift = {.out = &parquet->footer, .status = encoder->status};
    parquet->written = start;
    if (job_is_root(job))
        footer_start(&thrift, &encoder->spec, parquet->rows, groups);
    topo_stream_from(job->topo, next_entry, &(GroupCursor){parquet, 0}, take_entry, parquet);
    if (!job_is_root(job) || !job_ok(job))
        return;
    footer_end(&thrift, encoder, &parquet->shapes);
    int64_t size = parquet->written + (int64_t)parquet->footer.count - start;
    if (size > INT32_MAX)
        status_record(encoder->status, MATHULL_FAILED,
                      "%s: too many rows and columns for one Parquet file", encoder->file.name);
    buffer_append(&parquet->footer, &(uint32_t){htole32((uint32_t)size)}, 4, encoder->status);
    buffer_append(&parquet->footer, MAGIC, MAGIC_BYTES, encoder->status);
    write_footer_so_far(parquet);
}

static void parquet_end(Encoder *encoder)
{
    Parquet *parquet = encoder->state;
    Job *job = encoder->file.job;
    end_group(parquet);
    int64_t groups = parquet->rows ? parquet->group->number + 1 : 0;
    if (!topo_max(job->topo, &groups, 1) || !topo_sum(job->topo, &parquet->rows, 1) ||
        !topo_allreduce(job->topo, &parquet->shapes, sizeof parquet->shapes, shape_summary_join,
                        NULL))
        return;
    size_t filled = place_groups(parquet, (size_t)groups);
    write_waiting_groups(parquet);
    if (job_agree(job))
        write_footer(parquet, parquet->offsets[groups], filled);
}

const TableFormat parquet_format = {.extension = ".parquet",
                                    .has_shapes = true,
                                    .suits_plain_tables = true,
                                    .streams_outlines = true,
                                    .open = parquet_open,
                                    .row = parquet_row,
                                    .store_group_rows = parquet_store,
                                    .end_groups = parquet_end,
                                    .close = parquet_close};
