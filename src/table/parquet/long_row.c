#include "table/parquet/long_row.h"

#include "table/gis/packed_row.h"
#include "table/gis/wkb.h"
#include "table/ordered_rows.h"

static void append_piece(Encoder *encoder, const void *bytes, size_t size)
{
    if (!status_ok(encoder->status))
        return;
    RowPrefix prefix = (RowPrefix)size | ROW_CONTINUES;
    Buffer *out = ordered_rows_room(encoder->order, encoder->order->key);
    if (array_reserve(out, sizeof prefix + size, encoder->status)) {
        memcpy(mempcpy(out->items + out->count, &prefix, sizeof prefix), bytes, size);
        out->count += sizeof prefix + size;
    }
}

void long_row_append(Encoder *encoder, PageCompressor *compressor, const Cell *cells,
                     const Shape *shape, Buffer *out)
{
    const TableSpec *spec = &encoder->spec;
    packed_row_append_cells(encoder, cells, shape, out);
    if (!status_ok(encoder->status))
        return;
    Spool page = {.scratch = &encoder->file.job->scratch};
    size_t size = wkb_size(spec, shape);
    long_page_begin(compressor, size, &page);
    Extent extent = wkb_stream(spec, shape, long_page_add, compressor);
    LongShape facts = {extent, wkb_kind(spec, shape), long_page_end(compressor, size)};
    append_piece(encoder, &facts, sizeof facts);
    for (uint64_t at = 0; at < page.size && status_ok(encoder->status); at += SPOOL_PAGE) {
        size_t part = spool_part(at, page.size - at);
        spool_drop_before(&page, at);
        const uint8_t *bytes = spool_read(&page, at, part);
        if (bytes)
            append_piece(encoder, bytes, part);
    }
    spool_free(&page);
}
