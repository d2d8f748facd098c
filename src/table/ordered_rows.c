#include "table/ordered_rows.h"

#include "blocks/block_order.h"
#include "blocks/reading_order.h"

static Job *job_of(const OrderedRows *rows)
{
    return rows->encoder->file.job;
}

static void drop_comma(const OrderedRows *rows, uint8_t *first_row)
{
    if (rows->format->rows_start_with_comma && first_row && *first_row == ',')
        *first_row = ' ';
}

static bool is_stored(const TableFormat *format)
{
    return format->store || format->store_group_rows;
}

static void store_next(OrderedRows *rows, const uint8_t *bytes, size_t size)
{
    if (!size || !job_ok(job_of(rows)))
        return;
    if (rows->format->store)
        rows->format->store(rows->encoder, bytes, size);
    else
        rows->format->store_group_rows(rows->encoder, rows->written, bytes, size);
}

/* Empties the buffer into the file, after what this rank has written so. */
static void write_next(OrderedRows *rows, Buffer *bytes)
{
    int64_t first_row = rows->head_size - rows->written;
    if (first_row >= 0 && first_row < (int64_t)bytes->count)
        drop_comma(rows, bytes->items + first_row);
    if (is_stored(rows->format))
        store_next(rows, bytes->items, bytes->count);
    else
        outfile_write(&rows->encoder->file, rows->written, bytes->items, bytes->count);
    rows->written += (int64_t)bytes->count;
    bytes->count = 0;
}

void ordered_rows_open(OrderedRows *rows, Encoder *encoder, const TableFormat *format)
{
    Job *job = encoder->file.job;
    const TableSpec *spec = &encoder->spec;
    bool passes_root = format->store || (format->store_group_rows && job->size == 1);
    *rows = (OrderedRows){
        encoder, format, .in_place = spec->block && !encoder->file.is_stream && !passes_root,
        .in_block_order = spec->block && (spec->in_block_order || job->topo->layout.grid.cols == 1),
        .kept = {.scratch = &job->scratch}};
    bool comes_first = rows->in_block_order && job->topo->block == 0;
    bool starts_file = rows->in_place && rows->in_block_order ? comes_first : job_is_root(job);
    /* Groups are the heavy work. If one rank did its own early, the others would follow in turn. */
    bool shares_groups = rows->in_place && format->store_group_rows;
    rows->leads = job->size == 1 || (starts_file && comes_first && !shares_groups);
    encoder->order = rows;
    Buffer *head = rows->leads ? &rows->fresh : &rows->outgoing;
    if (format->head && job_ok(job))
        format->head(encoder, head);
    rows->wave_start = rows->head_size = (int64_t)head->count;
    if (!starts_file)
        head->count = 0;
}

/* Writes of several ranks to one file take turns in the kernel. So the last wave is written bit by
 * bit while the next is made, and not by all at the moment when they learn their offsets. */
static void write_due(OrderedRows *rows, uint64_t most)
{
    FilePiece *due = &rows->due;
    uint64_t size = MIN(due->size, most);
    outfile_write_piece(&rows->encoder->file, &rows->kept,
                        (FilePiece){due->start, size, due->offset});
    *due = (FilePiece){due->start + size, due->size - size, due->offset + (int64_t)size};
    spool_drop_before(&rows->kept, due->start);
}

void ordered_rows_pass_on(OrderedRows *rows)
{
    Buffer *fresh = &rows->fresh;
    if (rows->leads) {
        write_next(rows, fresh);
        return;
    }
    write_due(rows, fresh->count + fresh->count / 8);
    if (fresh->count &&
        array_push(&rows->batches, ((RowBatch){rows->key, fresh->count}), rows->encoder->status))
        spool_append(&rows->kept, fresh->items, fresh->count);
    fresh->count = 0;
}

static FilePiece piece_at(OrderedRows *rows, uint64_t start, uint64_t size, int64_t offset)
{
    if (size && offset == rows->head_size && job_ok(job_of(rows)))
        drop_comma(rows, spool_item(&rows->kept, start, 1, true));
    return (FilePiece){start, size, offset};
}

static void note_place(OrderedRows *rows, FilePiece piece)
{
    array_push(&rows->placed, piece, rows->encoder->status);
}

static void place_blocks(OrderedRows *rows)
{
    Topology *topo = job_of(rows)->topo;
    uint64_t kept = rows->kept.size - rows->unplaced;
    int64_t own = rows->leads ? rows->written - rows->wave_start : (int64_t)kept;
    int64_t before = own;
    int64_t total = own;
    write_due(rows, UINT64_MAX);
    block_order_scan(topo, &before, sizeof before, topo_add_int64);
    topo_sum(topo, &total, 1);
    int64_t offset = rows->wave_start + (rows->wave % 2 ? total - before - own : before);
    rows->wave_start += total;
    if (!rows->format->store_group_rows) {
        rows->due = piece_at(rows, rows->unplaced, kept, offset);
        return;
    }
    for (uint64_t i = 0, done = 0; i < rows->batches.count; done += rows->batches.items[i++].size)
        note_place(rows, (FilePiece){rows->unplaced + done, rows->batches.items[i].size,
                                     offset + (int64_t)done});
}

/* Batches that follow each other in the file become one piece. */
static void write_image_rows(OrderedRows *rows)
{
    Job *job = job_of(rows);
    const Box *block = rows->encoder->spec.block;
    const RowBatch *batches = rows->batches.items;
    size_t lines = (size_t)box_height(*block);
    int64_t *offsets = memory_new(lines, sizeof *offsets, &job->status);
    for (size_t i = 0; i < rows->batches.count && job_ok(job); i++)
        offsets[batches[i].key - (uint64_t)block->top] += (int64_t)batches[i].size;
    rows->wave_start += reading_order_offsets(job->topo, offsets, lines);

    ARRAY(FilePiece) pieces = {0};
    for (uint64_t i = 0, start = 0; i < rows->batches.count && job_ok(job);
         start += batches[i++].size) {
        int64_t *offset = &offsets[batches[i].key - (uint64_t)block->top];
        FilePiece piece = piece_at(rows, start, batches[i].size, rows->head_size + *offset);
        FilePiece *last = pieces.count ? &pieces.items[pieces.count - 1] : NULL;
        if (rows->format->store_group_rows)
            note_place(rows, piece);
        else if (last && last->offset + (int64_t)last->size == piece.offset)
            last->size += piece.size;
        else
            array_push(&pieces, piece, &job->status);
        *offset += (int64_t)piece.size;
    }
    if (!rows->format->store_group_rows)
        outfile_write_together(&rows->encoder->file, &rows->kept, pieces.items, pieces.count);
    array_free(&pieces);
    free(offsets);
}

typedef struct {
    OrderedRows *rows;
    size_t next;
    uint64_t start;
} BatchCursor;

static bool next_batch(Segment *segment, void *source)
{
    BatchCursor *cursor = source;
    OrderedRows *rows = cursor->rows;
    spool_drop_before(&rows->kept, cursor->start);
    if (cursor->next == rows->batches.count)
        return false;
    RowBatch batch = rows->batches.items[cursor->next++];
    if (rows->in_block_order)
        batch.key = rows->wave % 2 ? (uint64_t)(INT32_MAX - job_of(rows)->topo->block) : 0;
    *segment = (Segment){batch.key, spool_read(&rows->kept, cursor->start, batch.size), batch.size};
    cursor->start += batch.size;
    if (segment->data && rows->format->unpack)
        rows->format->unpack(rows->encoder, segment);
    return segment->data;
}

static void take_batch(const Segment *segment, void *user)
{
    OrderedRows *rows = user;
    if (is_stored(rows->format)) {
        store_next(rows, segment->data, segment->size);
        rows->written += (int64_t)segment->size;
        return;
    }
    buffer_append(&rows->outgoing, segment->data, segment->size, rows->encoder->status);
    if (rows->outgoing.count >= ROWS_BATCH_BYTES)
        write_next(rows, &rows->outgoing);
}

void ordered_rows_next_wave(OrderedRows *rows)
{
    Job *job = job_of(rows);
    write_next(rows, &rows->outgoing);
    ordered_rows_pass_on(rows);
    if (rows->in_place && rows->in_block_order)
        place_blocks(rows);
    else if (rows->in_place)
        write_image_rows(rows);
    else if (job_agree(job))
        topo_stream_from(job->topo, next_batch, &(BatchCursor){rows, 0, rows->unplaced}, take_batch,
                         rows);
    rows->unplaced = rows->kept.size;
    rows->batches.count = 0;
    rows->leads = job->size == 1 && is_stored(rows->format);
    rows->wave++;
}

void ordered_rows_finish(OrderedRows *rows)
{
    Job *job = job_of(rows);
    ordered_rows_next_wave(rows);
    write_due(rows, UINT64_MAX);
    if (rows->in_place && rows->format->store_group_rows)
        row_groups_store(rows->encoder, rows->format, &rows->kept, &rows->placed, rows->wave_start);
    if (rows->in_place)
        rows->written = rows->wave_start;
    if (rows->format->tail && job_is_root(job))
        buffer_append_text(&rows->outgoing, rows->format->tail, &job->status);
    write_next(rows, &rows->outgoing);
}

void ordered_rows_free(OrderedRows *rows)
{
    array_free(&rows->fresh);
    spool_free(&rows->kept);
    array_free(&rows->batches);
    array_free(&rows->placed);
    array_free(&rows->outgoing);
}
