#include "image/tiff/inflater.h"

#include "base/cpu.h"
#include "image/tiff/even_inflate.h"

#include <libdeflate.h>

bool inflater_open(Inflater *inflater, TIFF *tiff, const Tiling *tiling, Status *status)
{
    *inflater = (Inflater){0};
    if (tiling->compression != COMPRESSION_ADOBE_DEFLATE &&
        tiling->compression != COMPRESSION_DEFLATE)
        return true;
    uint16_t predictor = PREDICTOR_NONE;
    TIFFGetField(tiff, TIFFTAG_PREDICTOR, &predictor);
    uint16_t fill_order = 0;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_FILLORDER, &fill_order);
    int bits = tiling->packing.bits;
    bool is_known = predictor == PREDICTOR_NONE ||
                    (predictor == PREDICTOR_HORIZONTAL && bits >= 8 && !(bits & (bits - 1))) ||
                    (predictor == PREDICTOR_FLOATINGPOINT && sample_is_float(tiling->packing.type));
    if (!is_known || fill_order != FILLORDER_MSB2LSB)
        return true;
    size_t spare = predictor == PREDICTOR_FLOATINGPOINT ? tiling->row_bytes : 0;
    *inflater = (Inflater){libdeflate_alloc_decompressor(),
                           tiling->packing,
                           tiling->row_bytes,
                           predictor,
                           TIFFIsByteSwapped(tiff),
                           .spare_row = memory_new(spare, 1, status)};
    return inflater->spare_row && (inflater->decompressor || status_fail(status, "out of memory"));
}

ALWAYS_INLINE void sum_up(uint8_t *row, size_t size, int bytes, int bands)
{
    size_t step = (size_t)bytes * (size_t)bands;
    for (size_t band = 0; band < step; band += (size_t)bytes) {
        uint64_t sum = 0;
        for (size_t at = band; at < size; at += step)
            sample_store(row + at, bytes, sum += sample_load(row + at, bytes));
    }
}

static void undo_differences(uint8_t *row, size_t size, int bytes, int bands)
{
    if (bytes == 1)
        sum_up(row, size, 1, bands);
    else if (bytes == 2)
        sum_up(row, size, 2, bands);
    else if (bytes == 4)
        sum_up(row, size, 4, bands);
    else
        sum_up(row, size, 8, bands);
}

/* The row holds the differences of all samples' highest bytes, then of their next, and so on. */
static void undo_float_predictor(const Inflater *inflater, uint8_t *row)
{
    size_t bytes = (size_t)inflater->packing.bits / 8;
    size_t count = inflater->row_bytes / bytes;
    undo_differences(row, inflater->row_bytes, 1, inflater->packing.bands);
    memcpy(inflater->spare_row, row, inflater->row_bytes);
    for (size_t byte = 0; byte < bytes; byte++) {
        size_t place = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? byte : bytes - 1 - byte;
        const uint8_t *plane = inflater->spare_row + byte * count;
        for (size_t i = 0; i < count; i++)
            row[i * bytes + place] = plane[i];
    }
}

static void swap_bytes(void *row, size_t size, int bits)
{
    tmsize_t count = (tmsize_t)size * 8 / bits;
    if (bits == 16)
        TIFFSwabArrayOfShort(row, count);
    else if (bits == 24)
        TIFFSwabArrayOfTriples(row, count);
    else if (bits == 32)
        TIFFSwabArrayOfLong(row, count);
    else if (bits == 64)
        TIFFSwabArrayOfLong8(row, count);
}

static void restore_rows(const Inflater *inflater, uint8_t *pixels, size_t rows)
{
    size_t row_bytes = inflater->row_bytes;
    Packing packing = inflater->packing;
    for (uint8_t *row = pixels; row < pixels + rows * row_bytes; row += row_bytes) {
        if (inflater->predictor == PREDICTOR_FLOATINGPOINT)
            undo_float_predictor(inflater, row);
        else if (inflater->is_swapped)
            swap_bytes(row, row_bytes, packing.bits);
        if (inflater->predictor == PREDICTOR_HORIZONTAL)
            undo_differences(row, row_bytes, packing.bits / 8, packing.bands);
    }
}

bool inflater_decode(Inflater *inflater, const Buffer *packed, uint8_t *pixels, size_t rows,
                     size_t most_rows)
{
    EvenStream stream = {packed, pixels, most_rows * inflater->row_bytes, 0};
    if (even_inflate_suits(packed->count, rows * inflater->row_bytes))
        even_inflate(&stream, 1, inflater->vector);
    if ((!stream.size &&
         libdeflate_zlib_decompress(inflater->decompressor, packed->items, packed->count, pixels,
                                    stream.room, &stream.size) != LIBDEFLATE_SUCCESS) ||
        stream.size < rows * inflater->row_bytes)
        return false;
    restore_rows(inflater, pixels, rows);
    return true;
}

bool inflater_likes_pairs(const Inflater *inflater, size_t packed_size, size_t rows)
{
    return inflater->decompressor && inflater->vector >= MATHULL_VECTOR_AVX2 &&
           even_inflate_suits(packed_size, rows * inflater->row_bytes);
}

bool inflater_decode_pair(Inflater *inflater, const Buffer packed[2], uint8_t *const pixels[2],
                          size_t rows)
{
    size_t size = rows * inflater->row_bytes;
    EvenStream streams[2] = {{&packed[0], pixels[0], size, 0}, {&packed[1], pixels[1], size, 0}};
    even_inflate(streams, 2, inflater->vector);
    if (streams[0].size < size || streams[1].size < size)
        return false;
    restore_rows(inflater, pixels[0], rows);
    restore_rows(inflater, pixels[1], rows);
    return true;
}

bool inflater_continue(Inflater *inflater, uint8_t *pixels, size_t rows, bool are_last)
{
    if (!zlib_stream_read(inflater->stream, pixels, rows * inflater->row_bytes) ||
        (are_last && !zlib_stream_finish(inflater->stream)))
        return false;
    restore_rows(inflater, pixels, rows);
    return true;
}

void inflater_close(Inflater *inflater)
{
    zlib_stream_free(inflater->stream);
    libdeflate_free_decompressor(inflater->decompressor);
    free(inflater->spare_row);
}
