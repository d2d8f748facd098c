#include "table/parquet/compressor.h"

#include <endian.h>

/* A vertex resembles those just before it. A table of matches that soon forgets the others is
 * faster, and finds nearer ones, which take fewer bits. */
enum { GEOMETRY_HASH_BITS = 6, USUAL_HASH_BITS = 0 };

enum { ZSTD_LEVEL = 1, WINDOW_BITS = 17 };

/* What comes before the only value of a page: its levels, a run of one, after their size; and its
 * own size. */
typedef struct __attribute__((packed)) {
    uint32_t level_bytes;
    uint8_t twice_the_run, level;
    uint32_t value_bytes;
} LongPageHead;

static bool prepare(PageCompressor *compressor, bool is_geometry, size_t room)
{
    if (!compressor->zstd && !(compressor->zstd = ZSTD_createCCtx()))
        return status_fail(compressor->status, "out of memory: zstd could not start");
    ZSTD_CCtx *zstd = compressor->zstd;
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_compressionLevel, ZSTD_LEVEL);
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_windowLog, WINDOW_BITS);
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_hashLog,
                           is_geometry ? GEOMETRY_HASH_BITS : USUAL_HASH_BITS);
    compressor->compressed.count = 0;
    return array_reserve(&compressor->compressed, room, compressor->status);
}

static bool succeeded(PageCompressor *compressor, size_t result)
{
    return !ZSTD_isError(result) ||
           status_fail(compressor->status, "zstd: %s", ZSTD_getErrorName(result));
}

const Buffer *page_compress(PageCompressor *compressor, const Buffer *page, bool is_geometry)
{
    Buffer *out = &compressor->compressed;
    if (!prepare(compressor, is_geometry, ZSTD_compressBound(page->count)))
        return NULL;
    size_t size =
        ZSTD_compress2(compressor->zstd, out->items, out->capacity, page->items, page->count);
    if (!succeeded(compressor, size))
        return NULL;
    out->count = size;
    return out;
}

static void feed(PageCompressor *compressor, ZSTD_inBuffer in, ZSTD_EndDirective directive)
{
    for (bool goes_on = true; goes_on && status_ok(compressor->status);) {
        ZSTD_outBuffer out = {compressor->compressed.items, ZSTD_CStreamOutSize(), 0};
        size_t left = ZSTD_compressStream2(compressor->zstd, &out, &in, directive);
        if (succeeded(compressor, left))
            spool_append(compressor->long_page, out.dst, out.pos);
        goes_on = directive == ZSTD_e_end ? left > 0 : in.pos < in.size;
    }
}

void long_page_begin(PageCompressor *compressor, size_t size, Spool *into)
{
    LongPageHead head = {htole32(2), 2, 1, htole32((uint32_t)size)};
    compressor->long_page = into;
    if (prepare(compressor, true, ZSTD_CStreamOutSize()) &&
        succeeded(compressor, ZSTD_CCtx_setPledgedSrcSize(compressor->zstd, sizeof head + size)))
        long_page_add((const uint8_t *)&head, sizeof head, compressor);
}

void long_page_add(const uint8_t *bytes, size_t size, void *compressor)
{
    feed(compressor, (ZSTD_inBuffer){bytes, size, 0}, ZSTD_e_continue);
}

PageSizes long_page_end(PageCompressor *compressor, size_t size)
{
    feed(compressor, (ZSTD_inBuffer){0}, ZSTD_e_end);
    return (PageSizes){sizeof(LongPageHead) + size, compressor->long_page->size};
}

void page_compressor_free(PageCompressor *compressor)
{
    ZSTD_freeCCtx(compressor->zstd);
    array_free(&compressor->header);
    array_free(&compressor->compressed);
}
