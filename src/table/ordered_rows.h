/* Brings the rows that all ranks encode into the table's order. Each rank writes its own in place
 * where a scan says they belong, or they are streamed to the root. Until then they are spooled.
 * Rows in groups get their places in the same way, but are then stored and not written. */
#ifndef TABLE_ORDERED_ROWS_H
#define TABLE_ORDERED_ROWS_H

#include "table/row_groups.h"

enum { ROWS_BATCH_BYTES = 256 * 1024 };

/* Whole rows of one key. */
typedef struct {
    uint64_t key, size;
} RowBatch;

typedef struct OrderedRows {
    Encoder *encoder;
    const TableFormat *format;
    bool in_place, in_block_order;
    bool leads; /* no other rank has rows before this one's, so they need not wait */
    int wave;
    int64_t head_size, wave_start; /* offsets in the file */

    Buffer fresh; /* the newest rows, */
    uint64_t key; /* which have this key */
    Spool kept;
    ARRAY(RowBatch) batches; /* of this wave */
    uint64_t unplaced;       /* where they start in `kept` */
    FilePiece due;           /* of the last wave, and not yet written */
    RowPieces placed;        /* of all waves, if the format has groups */

    Buffer outgoing; /* the next bytes of the file */
    int64_t written; /* before them */
} OrderedRows;

/* Not collective. Encodes the head. The rows must not move. */
void ordered_rows_open(OrderedRows *rows, Encoder *encoder, const TableFormat *format);

/* For the function below. */
void ordered_rows_pass_on(OrderedRows *rows);

/* Where to append one row of this key. */
static inline Buffer *ordered_rows_room(OrderedRows *rows, uint64_t key)
{
    if (rows->fresh.count >= ROWS_BATCH_BYTES ||
        (key != rows->key && !rows->in_block_order && !rows->leads))
        ordered_rows_pass_on(rows);
    rows->key = key;
    return &rows->fresh;
}

/* Both are collective, also after a failure. */
void ordered_rows_next_wave(OrderedRows *rows);
void ordered_rows_finish(OrderedRows *rows);

void ordered_rows_free(OrderedRows *rows);

#endif
