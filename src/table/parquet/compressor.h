/* Compresses pages with zstd. */
#ifndef TABLE_PARQUET_COMPRESSOR_H
#define TABLE_PARQUET_COMPRESSOR_H

#include "base/spool.h"

#include <zstd.h>

typedef struct {
    uint64_t raw, compressed;
} PageSizes;

/* What the chunks of a rank share. Zeroed but for its status, it is ready. */
typedef struct {
    Status *status;
    ZSTD_CCtx *zstd;
    Buffer header, compressed;
    Spool *long_page; /* while one is compressed */
} PageCompressor;

/* The result lasts until the next call. NULL after a failure. */
const Buffer *page_compress(PageCompressor *compressor, const Buffer *page, bool is_geometry);

/* A page of one geometry, whose `size` bytes come in pieces. It goes to a spool that is empty, and
 * nothing else may be compressed meanwhile. The end returns the page's sizes. */
void long_page_begin(PageCompressor *compressor, size_t size, Spool *into);
void long_page_add(const uint8_t *bytes, size_t size, void *compressor);
PageSizes long_page_end(PageCompressor *compressor, size_t size);

void page_compressor_free(PageCompressor *compressor);

#endif
