#include "table/parquet/chunk.h"

#include "table/parquet/thrift.h"

enum { DATA_PAGE = 0 };

void chunk_end_run(ColumnChunk *chunk)
{
    uint8_t bytes[VARINT_MOST_BYTES + 1];
    uint8_t *at = varint_put(bytes, (uint64_t)chunk->run << 1);
    *at++ = !chunk->run_is_null;
    if (chunk->run)
        buffer_append(&chunk->levels, bytes, (size_t)(at - bytes), chunk->compressor->status);
    chunk->facts.nulls += chunk->run_is_null ? chunk->run : 0;
    chunk->rows += chunk->run;
    chunk->run = 0;
}

/* Turns a number's bits into a signed integer that sorts as the number does, and back. */
static int64_t sortable(mathull_cell_type type, int64_t bits)
{
    if (type == MATHULL_CELL_REAL)
        return bits < 0 ? bits ^ INT64_MAX : bits;
    return type == MATHULL_CELL_UNSIGNED ? bits ^ INT64_MIN : bits;
}

static void widen_range(ColumnChunk *chunk)
{
    static const int64_t infinity = 0x7ff0000000000000; /* NaNs lie beyond, and do not count */
    mathull_cell_type type = chunk->type;
    ChunkFacts *facts = &chunk->facts;
    int64_t least = facts->has_range ? sortable(type, facts->least) : INT64_MAX;
    int64_t most = facts->has_range ? sortable(type, facts->most) : INT64_MIN;
    for (size_t at = 0; at < chunk->values.count; at += sizeof(int64_t)) {
        uint64_t stored;
        memcpy(&stored, chunk->values.items + at, sizeof stored);
        int64_t bits = (int64_t)le64toh(stored);
        if (type == MATHULL_CELL_REAL && (bits & INT64_MAX) > infinity)
            continue;
        least = MIN(least, sortable(type, bits));
        most = MAX(most, sortable(type, bits));
    }
    facts->has_range = least <= most;
    facts->least = sortable(type, least);
    facts->most = sortable(type, most);
}

static bool put_levels_before_values(ColumnChunk *chunk)
{
    Buffer *page = &chunk->values;
    uint32_t length = htole32((uint32_t)chunk->levels.count);
    size_t size = sizeof length + chunk->levels.count;
    if (!array_reserve(page, size, chunk->compressor->status))
        return false;
    memmove(page->items + size, page->items, page->count);
    memcpy(mempcpy(page->items, &length, sizeof length), chunk->levels.items, chunk->levels.count);
    page->count += size;
    return true;
}

/* Its compressed bytes are to follow in `pages`. */
static void begin_page(ColumnChunk *chunk, int32_t rows, PageSizes sizes)
{
    Buffer *header = &chunk->compressor->header;
    Thrift thrift = {.out = header, .status = chunk->compressor->status};
    header->count = 0;
    thrift_i32(&thrift, 1, DATA_PAGE);
    thrift_i32(&thrift, 2, (int32_t)sizes.raw);
    thrift_i32(&thrift, 3, (int32_t)sizes.compressed);
    thrift_struct(&thrift, 5);
    thrift_i32(&thrift, 1, rows);
    thrift_i32(&thrift, 2, ENCODING_PLAIN); /* of values */
    thrift_i32(&thrift, 3, ENCODING_RLE);   /* of definition levels */
    thrift_i32(&thrift, 4, ENCODING_RLE);   /* of repetition levels, of which there are none */
    thrift_end(&thrift);
    thrift_end(&thrift);
    spool_append(&chunk->pages, header->items, header->count);
    chunk->facts.size += (int64_t)(header->count + sizes.compressed);
    chunk->facts.raw_size += (int64_t)(header->count + sizes.raw);
}

static void keep_page(ColumnChunk *chunk)
{
    const Buffer *compressed = page_compress(chunk->compressor, &chunk->values, chunk->is_geometry);
    if (!compressed)
        return;
    begin_page(chunk, chunk->rows, (PageSizes){chunk->values.count, compressed->count});
    spool_append(&chunk->pages, compressed->items, compressed->count);
}

void chunk_end_page(ColumnChunk *chunk)
{
    chunk_end_run(chunk);
    if (chunk->type != MATHULL_CELL_TEXT)
        widen_range(chunk);
    if (chunk->rows && status_ok(chunk->compressor->status) && put_levels_before_values(chunk))
        keep_page(chunk);
    chunk->values.count = chunk->levels.count = 0;
    chunk->rows = 0;
}

void chunk_add_page(ColumnChunk *chunk, PageSizes sizes)
{
    chunk_end_page(chunk);
    begin_page(chunk, 1, sizes);
}

void chunk_clear(ColumnChunk *chunk)
{
    spool_free(&chunk->pages);
    chunk->facts = (ChunkFacts){0};
}

void chunk_free(ColumnChunk *chunk)
{
    spool_free(&chunk->pages);
    array_free(&chunk->values);
    array_free(&chunk->levels);
}
