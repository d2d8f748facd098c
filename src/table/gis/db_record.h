/* A row as SQLite stores it: the size of the header, a type for each column, and then the values
 * (sqlite.org/fileformat.html, "Record Format"). */
#ifndef TABLE_GIS_DB_RECORD_H
#define TABLE_GIS_DB_RECORD_H

#include "table/table.h"

#include <endian.h>

enum { DB_VARINT_MOST_BYTES = 8 };
enum { DB_NULL = 0, DB_REAL = 7, DB_ZERO = 8, DB_BLOB = 12, DB_TEXT = 13 };

/* Of a value below 2^56. */
static inline size_t db_varint_size(uint64_t value)
{
    return (size_t)(70 - __builtin_clzll(value | 1)) / 7;
}

/* Seven bits to a byte, highest first. */
static inline uint8_t *db_put_varint(uint8_t *at, uint64_t value)
{
    for (int shift = 7 * ((int)db_varint_size(value) - 1); shift; shift -= 7)
        *at++ = (uint8_t)(value >> shift | 0x80);
    *at = value & 0x7f;
    return at + 1;
}

static inline uint8_t *db_put_16(uint8_t *at, size_t value)
{
    return mempcpy(at, &(uint16_t){htobe16((uint16_t)value)}, sizeof(uint16_t));
}

static inline uint8_t *db_put_32(uint8_t *at, uint32_t value)
{
    return mempcpy(at, &(uint32_t){htobe32(value)}, sizeof value);
}

/* In as few bytes as it takes, but it needs room for eight. */
static inline uint8_t *db_put_integer(uint8_t *at, int64_t value, uint8_t *type)
{
    static const uint8_t types[] = {1, 2, 3, 4, 5, 5, 6, 6};
    static const uint8_t sizes[] = {1, 2, 3, 4, 6, 6, 8, 8};
    if (value == 0 || value == 1) {
        *type = (uint8_t)(DB_ZERO + value);
        return at;
    }
    int extra = (63 - __builtin_clrsbll(value)) / 8;
    *type = types[extra];
    memcpy(at, &(uint64_t){htobe64((uint64_t)value << (64 - 8 * sizes[extra]))}, sizeof value);
    return at + sizes[extra];
}

/* Reused from row to row. Zeroed, it is ready. */
typedef struct {
    Buffer types, values;
} DbRecord;

/* Appends the record of a row of the layer: the fid, the cells, and, if the table has shapes, a
 * blob of this size, or none if that is 0. The blob's bytes are for the caller to append. */
void db_record_append(DbRecord *record, const TableSpec *spec, const Cell *cells, size_t blob_size,
                      Buffer *out, Status *status);

void db_record_free(DbRecord *record);

#endif
