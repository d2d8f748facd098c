/* Row groups, for formats that encode many rows together. The rows, each after its size, are one
 * long stream in the table's order, and a row belongs to the group in whose stretch of that stream
 * it starts. So the rows alone decide the groups, whichever ranks made them. A group is empty if a
 * long row covers all of its stretch. */
#ifndef TABLE_ROW_GROUPS_H
#define TABLE_ROW_GROUPS_H

#include "table/table_format.h"

typedef uint32_t RowPrefix; /* the size of the rest of a row */

/* A long row comes in pieces, each with a prefix. All but the first have this bit in it. */
#define ROW_CONTINUES (UINT32_C(1) << 31)

typedef ARRAY(FilePiece) RowPieces;

static inline RowPrefix row_prefix(const uint8_t *row)
{
    RowPrefix prefix;
    memcpy(&prefix, row, sizeof prefix);
    return prefix;
}

/* With its prefix. */
static inline size_t row_length(const uint8_t *row)
{
    return sizeof(RowPrefix) + (row_prefix(row) & ~ROW_CONTINUES);
}

static inline bool row_continues(const uint8_t *row)
{
    return row_prefix(row) & ROW_CONTINUES;
}

int64_t row_group_at(const TableSpec *spec, int64_t offset);
int64_t row_group_start(const TableSpec *spec, int64_t group);

/* Collective. `pieces` are this rank's rows in `kept`, in order, with their offsets in a stream of
 * `total` bytes. Each group goes to the rank that holds its first byte, and is stored there. */
void row_groups_store(Encoder *encoder, const TableFormat *format, Spool *kept,
                      const RowPieces *pieces, int64_t total);

/* Collective. topo_allreduce for a number to each of any count of groups. */
bool row_groups_combine(Job *job, int64_t *numbers, size_t count, Combine *combine);

#endif
