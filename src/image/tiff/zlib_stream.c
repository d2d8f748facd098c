#include "image/tiff/zlib_stream.h"

#include "base/array.h"
#include "base/numbers.h"

#include <zlib.h>

enum { CHUNK_BYTES = 1 << 16 };

struct ZlibStream {
    z_stream zlib;
    int state; /* what inflate last returned */
    TiffFile *file;
    uint64_t offset, left; /* the packed bytes that are still in the file */
    uint8_t packed[CHUNK_BYTES], skipped[CHUNK_BYTES];
};

bool zlib_stream_start(ZlibStream **handle, TiffFile *file, uint32_t tile, Status *status)
{
    if (!*handle)
        *handle = memory_new(1, sizeof **handle, status);
    ZlibStream *stream = *handle;
    if (!stream)
        return false;
    stream->file = file;
    stream->offset = TIFFGetStrileOffset(file->tiff, tile);
    stream->left = TIFFGetStrileByteCount(file->tiff, tile);
    stream->zlib.avail_in = 0;
    stream->state = stream->zlib.state ? inflateReset(&stream->zlib) : inflateInit(&stream->zlib);
    return stream->state == Z_OK || tiff_file_fail(file, "out of memory", status);
}

bool zlib_stream_read(ZlibStream *stream, uint8_t *bytes, size_t size)
{
    z_stream *zlib = &stream->zlib;
    zlib->next_out = bytes;
    zlib->avail_out = (uInt)size;
    while (zlib->avail_out && stream->state == Z_OK) {
        if (!zlib->avail_in) {
            zlib->next_in = stream->packed;
            zlib->avail_in = (uInt)MIN(stream->left, CHUNK_BYTES);
            if (!tiff_file_read(stream->file, (int64_t)stream->offset, stream->packed,
                                zlib->avail_in))
                return false;
            stream->offset += zlib->avail_in;
            stream->left -= zlib->avail_in;
        }
        stream->state = inflate(zlib, Z_NO_FLUSH);
    }
    return !zlib->avail_out;
}

bool zlib_stream_finish(ZlibStream *stream)
{
    while (zlib_stream_read(stream, stream->skipped, sizeof stream->skipped))
        continue;
    return stream->state == Z_STREAM_END;
}

void zlib_stream_free(ZlibStream *stream)
{
    if (stream)
        inflateEnd(&stream->zlib);
    free(stream);
}
