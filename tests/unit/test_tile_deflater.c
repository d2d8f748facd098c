/* What is deflated from runs inflates to their samples, by zlib, which is strict about codes. */
#include "raster_out/huffman.h"
#include "raster_out/tile_deflater.h"
#include "raster_out/tile_runs.h"
#include "support/harness.h"

#include <zlib.h>

/* Each pixel mostly repeats the one above it or to its left. */
static void make_samples(uint64_t *samples, TileFormat format, uint64_t *seed)
{
    uint64_t rarity = 1 + random_next(seed) % (UINT64_C(2) << random_next(seed) % 14);
    uint64_t kinds = 1 + random_next(seed) % (UINT64_C(2) << random_next(seed) % 10);
    uint64_t mask = UINT64_MAX >> (64 - 8 * format.sample_size);
    bool from_above = false;
    for (uint32_t i = 0; i < format.side * format.side; i++) {
        from_above ^= random_next(seed) % rarity == 0;
        if (!i || random_next(seed) % rarity == 0)
            samples[i] = (format.fill - random_next(seed) % kinds * 0x0100a70000130001U) & mask;
        else
            samples[i] = samples[from_above && i >= format.side ? i - format.side : i - 1];
    }
}

static Buffer pack_runs(const uint64_t *samples, TileFormat format, Status *status)
{
    Buffer runs = {0};
    for (uint32_t i = 0, end; i < format.side * format.side; i = end) {
        for (end = i + 1;
             end % format.side && end - i < TILE_RUN_MOST_PIXELS && samples[end] == samples[i];)
            end++;
        if ((samples[i] == format.fill && i % 3) || !array_reserve(&runs, TILE_RUN_ROOM, status))
            continue;
        tile_run_put(runs.items + runs.count, (TileRun){i, end - i, samples[i]});
        runs.count += TILE_RUN_HEAD + (size_t)format.sample_size;
    }
    return runs;
}

static void check_tile(TileDeflater *deflater, TileFormat format, uint64_t *seed, Status *status)
{
    size_t pixels = (size_t)format.side * format.side;
    size_t size = (size_t)format.sample_size;
    uint64_t *samples = memory_new(pixels, sizeof *samples, status);
    uint8_t *inflated = memory_new(pixels, size, status);
    make_samples(samples, format, seed);
    Buffer runs = pack_runs(samples, format, status);
    const Buffer *stream = tile_deflate(deflater, &runs);
    uLongf length = pixels * size;
    uLong used = stream->count;
    CHECK(uncompress2(inflated, &length, stream->items, &used) == Z_OK);
    size_t wrong = 0;
    for (size_t i = 0; i < pixels * size; i++)
        wrong += inflated[i] != (uint8_t)(samples[i / size] >> 8 * (i % size));
    CHECK(length == pixels * size && used == stream->count && wrong == 0);
    array_free(&runs);
    free(samples);
    free(inflated);
}

static void tiles_inflate_to_their_samples(void)
{
    uint64_t seed = 1;
    Status status = {0};
    const uint32_t sides[] = {16, 48, 256, 528};
    for (int i = 0; i < 16; i++) {
        int size = 1 << i % 4;
        TileFormat format = {sides[i / 4], size, i % 3 ? UINT64_MAX >> (64 - 8 * size) : 0};
        TileDeflater *deflater = tile_deflater_open(format, &status);
        for (uint32_t k = 0; k < 3000 / format.side; k++)
            check_tile(deflater, format, &seed, &status);
        tile_deflater_close(&deflater);
    }
    CHECK(status_ok(&status));
}

/* Fibonacci's numbers give the deepest tree. */
static void codes_are_short_and_complete(void)
{
    enum { SYMBOLS = 40 };
    uint32_t counts[SYMBOLS] = {1, 1};
    for (int i = 2; i < SYMBOLS; i++)
        counts[i] = counts[i - 1] + counts[i - 2];
    Codeword code[SYMBOLS];
    huffman_build(counts, SYMBOLS, HUFFMAN_MOST_BITS, code);
    uint32_t room = 0;
    for (int i = 0; i < SYMBOLS && CHECK(code[i].length <= HUFFMAN_MOST_BITS); i++)
        room += 1U << (HUFFMAN_MOST_BITS - code[i].length);
    CHECK(room == 1U << HUFFMAN_MOST_BITS && code[SYMBOLS - 1].length <= 2);
}

int main(int argc, char **argv)
{
    const Test tests[] = {TEST(tiles_inflate_to_their_samples), TEST(codes_are_short_and_complete)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
