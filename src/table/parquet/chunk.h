/* A column chunk: the cells of one column in one row group, as compressed pages. Values are stored
 * plainly, which every reader understands, and any may be null. */
#ifndef TABLE_PARQUET_CHUNK_H
#define TABLE_PARQUET_CHUNK_H

#include "table/parquet/compressor.h"
#include "table/table.h"

#include <endian.h>

enum { ENCODING_PLAIN = 0, ENCODING_RLE = 3 };

/* Pages are small enough for all that are being filled to stay in the cache. */
enum { NUMBER_PAGE_BYTES = 64 << 10, BINARY_PAGE_BYTES = 124 << 10 };

/* What the footer says of a chunk. */
typedef struct {
    int64_t size, raw_size, nulls;
    bool has_range;
    int64_t least, most; /* the bits of numbers of the column's type */
} ChunkFacts;

/* Zeroed but for its first fields and the scratch of its pages, it is empty. */
typedef struct {
    mathull_cell_type type; /* text stands for any bytes */
    PageCompressor *compressor;
    bool is_geometry;
    Spool pages;
    ChunkFacts facts;

    /* The page that is being filled. Levels say in runs which rows have values. */
    Buffer values, levels;
    int32_t rows, run;
    bool run_is_null;
} ColumnChunk;

/* Call it after the last row too. */
void chunk_end_page(ColumnChunk *chunk);

/* Adds a row that has a page of its own. The caller appends the compressed bytes to `pages`. */
void chunk_add_page(ColumnChunk *chunk, PageSizes sizes);

/* Leaves it empty, for the next group. */
void chunk_clear(ColumnChunk *chunk);
void chunk_free(ColumnChunk *chunk);

/* For the functions below. */
void chunk_end_run(ColumnChunk *chunk);

static inline void chunk_count_row(ColumnChunk *chunk, bool is_null)
{
    if (is_null != chunk->run_is_null)
        chunk_end_run(chunk);
    chunk->run_is_null = is_null;
    chunk->run++;
}

static inline void chunk_add_null(ColumnChunk *chunk)
{
    chunk_count_row(chunk, true);
}

/* `number` points to an int64_t, a uint64_t or a double. */
static inline void chunk_add_number(ColumnChunk *chunk, const void *number)
{
    uint64_t bits;
    memcpy(&bits, number, sizeof bits);
    bits = htole64(bits);
    if (chunk->values.count >= NUMBER_PAGE_BYTES)
        chunk_end_page(chunk);
    chunk_count_row(chunk, false);
    array_append(&chunk->values, &bits, sizeof bits, chunk->compressor->status);
}

/* Returns room for the bytes, or NULL. */
static inline uint8_t *chunk_add_bytes(ColumnChunk *chunk, size_t size)
{
    uint32_t length = htole32((uint32_t)size);
    if (chunk->values.count >= BINARY_PAGE_BYTES)
        chunk_end_page(chunk);
    if (!array_reserve(&chunk->values, sizeof length + size, chunk->compressor->status))
        return NULL;
    chunk_count_row(chunk, false);
    uint8_t *room = mempcpy(chunk->values.items + chunk->values.count, &length, sizeof length);
    chunk->values.count += sizeof length + size;
    return room;
}

#endif
