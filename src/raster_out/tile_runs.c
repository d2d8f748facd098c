#include "raster_out/tile_runs.h"

#include "base/cpu.h"
#include "runs/sample.h"

void tile_runs_flush(TileRuns *tile, Status *status)
{
    if (tile->start == tile->end || !array_reserve(&tile->code, 3 * VARINT_MOST_BYTES, status))
        return;
    uint8_t *at = tile->code.items + tile->code.count;
    at = varint_put(at, tile->start - tile->coded_end);
    at = varint_put(at, tile->end - tile->start);
    at = varint_put(at, tile->value);
    tile->code.count = (size_t)(at - tile->code.items);
    tile->coded_end = tile->start = tile->end;
}

/* How many samples equal the first. A run of any type is a stretch of bytes that equal those one
 * sample earlier, which can be compared a word at a time. */
ALWAYS_INLINE size_t run_length(const uint8_t *samples, size_t count, size_t sample_size)
{
    size_t size = count * sample_size;
    size_t at = sample_size;
    while (at + 8 <= size && memcmp(samples + at, samples + at - sample_size, 8) == 0)
        at += 8;
    while (at < size && memcmp(samples + at, samples, sample_size) == 0)
        at += sample_size;
    return at / sample_size;
}

ALWAYS_INLINE void add_samples(TileRuns *tile, uint32_t start, const uint8_t *samples, size_t count,
                               int sample_size, Status *status)
{
    for (size_t done = 0; done < count;) {
        const uint8_t *first = samples + done * (size_t)sample_size;
        size_t length = run_length(first, count - done, (size_t)sample_size);
        tile_runs_add(tile, start + (uint32_t)done, (uint32_t)length,
                      sample_load(first, sample_size), status);
        done += length;
    }
}

/* Here and below, a constant size gets a loop of its own from the compiler. */
void tile_runs_add_samples(TileRuns *tile, uint32_t start, const uint8_t *samples, size_t count,
                           int sample_size, Status *status)
{
    if (sample_size == 1)
        add_samples(tile, start, samples, count, 1, status);
    else if (sample_size == 2)
        add_samples(tile, start, samples, count, 2, status);
    else if (sample_size == 4)
        add_samples(tile, start, samples, count, 4, status);
    else
        add_samples(tile, start, samples, count, 8, status);
}

ALWAYS_INLINE void paint(const uint8_t *code, size_t size, uint8_t *samples, int sample_size)
{
    for (const uint8_t *at = code; (size_t)(at - code) < size;) {
        samples += varint_get(&at) * (size_t)sample_size;
        size_t length = varint_get(&at);
        uint64_t value = varint_get(&at);
        for (size_t i = 0; i < length; i++, samples += sample_size)
            sample_store(samples, sample_size, value);
    }
}

void tile_runs_paint(const uint8_t *code, size_t size, void *samples, int sample_size)
{
    if (sample_size == 1)
        paint(code, size, samples, 1);
    else if (sample_size == 2)
        paint(code, size, samples, 2);
    else if (sample_size == 4)
        paint(code, size, samples, 4);
    else
        paint(code, size, samples, 8);
}
