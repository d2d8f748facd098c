/* Inflates a range of a file bit by bit, for what is too long to decode at once. */
#ifndef IMAGE_TIFF_ZLIB_STREAM_H
#define IMAGE_TIFF_ZLIB_STREAM_H

#include "image/tiff/tiff_file.h"

typedef struct ZlibStream ZlibStream;

/* Makes the stream if it is NULL. False if memory is short. */
bool zlib_stream_start(ZlibStream **handle, TiffFile *file, uint32_t tile, Status *status);

/* Whether `size` more bytes were there, up to 4 GiB. */
bool zlib_stream_read(ZlibStream *stream, uint8_t *bytes, size_t size);

/* Skips any padding. Whether the stream then ends with the right checksum. */
bool zlib_stream_finish(ZlibStream *stream);

void zlib_stream_free(ZlibStream *stream);

#endif
