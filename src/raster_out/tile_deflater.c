/* Instead of searching for matches, this tries the three that a map of figures has: the row above,
 * the pixel to the left, and the last run of the same value. */
#include "raster_out/tile_deflater.h"

#include "base/cpu.h"
#include "raster_out/huffman.h"
#include "raster_out/tile_runs.h"

#include <libdeflate.h>

enum {
    SHORTEST_MATCH = 3,
    LONGEST_MATCH = 258,
    WINDOW = 32768,
    END_OF_BLOCK = 256,
    NO_DISTANCE = DEFLATE_DISTANCE_SYMBOLS, /* the symbol of a literal, which takes no bits */
    SYMBOLS = DEFLATE_LENGTH_SYMBOLS + DEFLATE_DISTANCE_SYMBOLS + 1,
    RECENT_BITS = 10,
    LIBDEFLATE_LEVEL = 4,
    FEWEST_PIXELS_TO_A_STEP = 2
};

/* From the lowest bit: 9 for the symbol of a literal or length, 5 for its extra bits, 5 for the
 * symbol of the distance, and 13 for its extra bits. */
typedef uint32_t DeflateToken;

struct TileDeflater {
    TileFormat format;
    Status *status;

    /* The tile as steps: maximal runs that leave no gap. The last start is the tile's end. */
    ARRAY(uint32_t) starts;
    ARRAY(uint64_t) values;
    uint32_t steps;

    uint32_t recent[1 << RECENT_BITS]; /* by the hash of a value, a step that may have it */
    DeflateToken of_length[LONGEST_MATCH + 1];
    uint8_t extra_bits[SYMBOLS];
    ARRAY(DeflateToken) tokens;

    struct libdeflate_compressor *compressor;
    Buffer samples, stream;
};

static int highest_bit(uint32_t number)
{
    return 31 - __builtin_clz(number);
}

TileDeflater *tile_deflater_open(TileFormat format, Status *status)
{
    TileDeflater *deflater = memory_new(1, sizeof *deflater, status);
    if (!deflater)
        return NULL;
    deflater->format = format;
    deflater->status = status;
    for (uint32_t rest = 0; rest < LONGEST_MATCH - SHORTEST_MATCH; rest++) {
        uint32_t extra = (uint32_t)highest_bit(rest | 4) - 2;
        uint32_t symbol = END_OF_BLOCK + 1 + 4 * extra + (rest >> extra);
        deflater->of_length[rest + SHORTEST_MATCH] = symbol | rest % (1U << extra) << 9;
        deflater->extra_bits[symbol] = (uint8_t)extra;
    }
    deflater->of_length[LONGEST_MATCH] = DEFLATE_LENGTH_SYMBOLS - 1;
    for (int symbol = 2; symbol < DEFLATE_DISTANCE_SYMBOLS; symbol++)
        deflater->extra_bits[DEFLATE_LENGTH_SYMBOLS + symbol] = (uint8_t)(symbol / 2 - 1);
    return deflater;
}

void tile_deflater_close(TileDeflater **handle)
{
    TileDeflater *deflater = *handle;
    if (!deflater)
        return;
    array_free(&deflater->starts);
    array_free(&deflater->values);
    array_free(&deflater->tokens);
    libdeflate_free_compressor(deflater->compressor);
    array_free(&deflater->samples);
    array_free(&deflater->stream);
    free(deflater);
    *handle = NULL;
}

/* Each step is written, and then counted only if it begins something new. */
static bool find_steps(TileDeflater *deflater, const Buffer *runs)
{
    TileFormat format = deflater->format;
    size_t run_size = TILE_RUN_HEAD + (size_t)format.sample_size;
    size_t most = runs->count / run_size * 2 + 2;
    if (!array_reserve(&deflater->starts, most, deflater->status) ||
        !array_reserve(&deflater->values, most, deflater->status))
        return false;
    uint32_t *starts = deflater->starts.items;
    uint64_t *values = deflater->values.items;
    uint32_t count = 0;
    uint32_t end = 0;
    uint64_t last = format.fill + 1;
    if (runs->count && tile_run_get(runs->items, format.sample_size).start == 0)
        last = tile_run_get(runs->items, format.sample_size).value + 1;
    for (size_t at = 0, size = runs->count; at < size; at += run_size) {
        TileRun run = tile_run_get(runs->items + at, format.sample_size);
        bool has_gap = run.start != end;
        starts[count] = end;
        values[count] = format.fill;
        count += has_gap & (last != format.fill);
        starts[count] = run.start;
        values[count] = run.value;
        count += run.value != (has_gap ? format.fill : last);
        last = run.value;
        end = run.start + run.length;
    }
    starts[count] = end;
    values[count] = format.fill;
    count += end < format.side * format.side && last != format.fill;
    starts[count] = format.side * format.side;
    deflater->steps = count;
    return true;
}

/* Adler-32 weighs each byte by its distance from the end, which over a step is an arithmetic
 * series. The multiplications add up a sample's bytes, plainly and times their places. */
static uint32_t checksum(const TileDeflater *deflater)
{
    enum { MODULUS = 65521 };
    const uint64_t every_other = 0x00ff00ff00ff00ffU;
    const uint32_t *starts = deflater->starts.items;
    uint64_t pixels = starts[deflater->steps];
    uint64_t size = (uint64_t)deflater->format.sample_size;
    uint64_t total = 1;
    uint64_t doubled = 0;
    uint64_t within = 0;
    for (uint32_t i = 0; i < deflater->steps; i++) {
        uint64_t even = deflater->values.items[i] & every_other;
        uint64_t odd = deflater->values.items[i] >> 8 & every_other;
        uint64_t length = starts[i + 1] - starts[i];
        uint64_t sum = ((even + odd) * 0x0001000100010001U >> 48) * length;
        total += sum;
        doubled += sum * (2 * pixels + 1 - starts[i] - starts[i + 1]);
        within += ((even * 0x0000000200040006U + odd * 0x0001000300050007U) >> 48) * length;
    }
    uint64_t weighed = size * (pixels + doubled / 2) - within;
    return (uint32_t)(weighed % MODULUS << 16 | total % MODULUS);
}

/* Both in bytes. The length is at least SHORTEST_MATCH. */
ALWAYS_INLINE DeflateToken *put_match(const TileDeflater *deflater, DeflateToken *token,
                                      uint32_t length, uint32_t distance)
{
    uint32_t rest = distance - 1;
    uint32_t extra = (uint32_t)highest_bit(rest | 2) - 1;
    DeflateToken back = (2 * extra + (rest >> extra)) << 14 | (rest & ((1U << extra) - 1)) << 19;
    while (length > LONGEST_MATCH) {
        uint32_t part = MIN(LONGEST_MATCH, length - SHORTEST_MATCH);
        *token++ = deflater->of_length[part] | back;
        length -= part;
    }
    *token = deflater->of_length[length] | back;
    return token + 1;
}

ALWAYS_INLINE DeflateToken *put_literals(DeflateToken *token, uint64_t value, uint32_t size)
{
    for (uint32_t i = 0; i < size; i++)
        *token++ = (DeflateToken)(value >> 8 * i & 0xff) | NO_DISTANCE << 14;
    return token;
}

/* A step from pixel `at` to its end, without help from the row above. */
ALWAYS_INLINE DeflateToken *put_step(TileDeflater *deflater, DeflateToken *token, uint32_t step,
                                     uint32_t at, uint32_t size)
{
    const uint32_t *starts = deflater->starts.items;
    uint64_t value = deflater->values.items[step];
    uint32_t rest = starts[step + 1] - at;
    if (at == starts[step]) {
        uint32_t *recent = &deflater->recent[value * 0x9e3779b97f4a7c15U >> (64 - RECENT_BITS)];
        uint32_t known = *recent;
        uint32_t length = MIN(rest, starts[known + 1] - starts[known]);
        uint32_t distance = (at - starts[known + 1] + length) * size;
        *recent = step;
        if (size >= SHORTEST_MATCH && step && deflater->values.items[known] == value &&
            distance <= WINDOW) {
            token = put_match(deflater, token, length * size, distance);
            rest -= length;
        } else {
            token = put_literals(token, value, size);
            rest--;
        }
    }
    if (rest * size >= SHORTEST_MATCH)
        return put_match(deflater, token, rest * size, size);
    for (; rest; rest--)
        token = put_literals(token, value, size);
    return token;
}

/* Copies from above wherever that reaches the end of a step, unless the step is so long that the
 * distance would have to be said again and again. */
ALWAYS_INLINE DeflateToken *put_steps(TileDeflater *deflater, DeflateToken *token, uint32_t size)
{
    const uint32_t *starts = deflater->starts.items;
    const uint64_t *values = deflater->values.items;
    uint32_t side = deflater->format.side;
    uint32_t steps = deflater->steps;
    for (uint32_t step = 0, above = 0, at = 0; step < steps;) {
        while (starts[above + 1] + side <= at)
            above++;
        uint32_t end = at;
        uint32_t next = step;
        if (at >= side && (starts[step + 1] - at) * size <= 2 * LONGEST_MATCH)
            for (uint32_t over = above; next < steps && values[next] == values[over]; over++) {
                uint32_t own_end = starts[next + 1];
                uint32_t end_above = starts[over + 1] + side;
                end = MIN(own_end, end_above);
                next += own_end <= end_above;
                if (own_end != end_above)
                    break;
            }
        if ((end - at) * size >= SHORTEST_MATCH && (next > step || size >= SHORTEST_MATCH)) {
            token = put_match(deflater, token, (end - at) * size, side * size);
            at = end;
            step = next;
        } else {
            token = put_step(deflater, token, step, at, size);
            at = starts[++step];
        }
    }
    return token;
}

static DeflateToken *find_tokens(TileDeflater *deflater)
{
    DeflateToken *first = deflater->tokens.items;
    memset(deflater->recent, 0, sizeof deflater->recent);
    switch (deflater->format.sample_size) {
    case 1:
        return put_steps(deflater, first, 1);
    case 2:
        return put_steps(deflater, first, 2);
    case 4:
        return put_steps(deflater, first, 4);
    default:
        return put_steps(deflater, first, 8);
    }
}

static uint32_t length_symbol(DeflateToken token)
{
    return token & 0x1ff;
}

static uint32_t distance_symbol(DeflateToken token)
{
    return DEFLATE_LENGTH_SYMBOLS + (token >> 14 & 0x1f);
}

static uint8_t *write_block(const TileDeflater *deflater, const DeflateToken *end, uint8_t *at)
{
    uint32_t counts[SYMBOLS] = {0};
    Codeword codes[SYMBOLS] = {0};
    for (const DeflateToken *token = deflater->tokens.items; token < end; token++) {
        counts[length_symbol(*token)]++;
        counts[distance_symbol(*token)]++;
    }
    huffman_build(counts, DEFLATE_LENGTH_SYMBOLS, HUFFMAN_MOST_BITS, codes);
    huffman_build(counts + DEFLATE_LENGTH_SYMBOLS, DEFLATE_DISTANCE_SYMBOLS, HUFFMAN_MOST_BITS,
                  codes + DEFLATE_LENGTH_SYMBOLS);
    BitWriter header = {.at = at};
    huffman_write_header(&header, codes);
    BitWriter writer = header; /* a copy whose address stays here can live in registers */
    for (const DeflateToken *next = deflater->tokens.items; next < end; next++) {
        DeflateToken token = *next;
        Codeword length = codes[length_symbol(token)];
        Codeword distance = codes[distance_symbol(token)];
        bits_add(&writer, length.bits | (token >> 9 & 0x1f) << length.length,
                 length.length + deflater->extra_bits[length_symbol(token)]);
        bits_add(&writer, distance.bits | (token >> 19) << distance.length,
                 distance.length + deflater->extra_bits[distance_symbol(token)]);
        bits_flush(&writer);
    }
    return writer.at + (writer.count > 0);
}

static void deflate_steps(TileDeflater *deflater, size_t tile_size)
{
    enum { ZLIB_HEADER = 0x7801, TOKEN_MOST_BYTES = 6 };
    size_t most = deflater->steps * (size_t)(deflater->format.sample_size + 4) + tile_size / 128;
    if (!array_reserve(&deflater->tokens, most + 1, deflater->status))
        return;
    DeflateToken *end = find_tokens(deflater);
    *end++ = END_OF_BLOCK | NO_DISTANCE << 14;
    Buffer *stream = &deflater->stream;
    size_t tokens = (size_t)(end - deflater->tokens.items);
    if (!array_reserve(stream, (tokens + 4) * TOKEN_MOST_BYTES + DEFLATE_HEADER_ROOM,
                       deflater->status))
        return;
    uint16_t header = htobe16(ZLIB_HEADER);
    uint32_t trailer = htobe32(checksum(deflater));
    memcpy(stream->items, &header, sizeof header);
    uint8_t *at = write_block(deflater, end, stream->items + sizeof header);
    memcpy(at, &trailer, sizeof trailer);
    stream->count = (size_t)(at - stream->items) + sizeof trailer;
}

static void deflate_samples(TileDeflater *deflater, size_t tile_size)
{
    if (!deflater->compressor)
        deflater->compressor = libdeflate_alloc_compressor(LIBDEFLATE_LEVEL);
    if (!deflater->compressor) {
        status_fail(deflater->status, "out of memory");
        return;
    }
    size_t room = libdeflate_zlib_compress_bound(deflater->compressor, tile_size);
    if (!array_reserve(&deflater->samples, tile_size + sizeof(uint64_t), deflater->status) ||
        !array_reserve(&deflater->stream, room, deflater->status))
        return;
    uint8_t *at = deflater->samples.items;
    for (uint32_t step = 0, pixel = 0; step < deflater->steps; step++) {
        uint64_t value = htole64(deflater->values.items[step]);
        for (; pixel < deflater->starts.items[step + 1]; pixel++) {
            memcpy(at, &value, sizeof value);
            at += deflater->format.sample_size;
        }
    }
    deflater->stream.count = libdeflate_zlib_compress(deflater->compressor, deflater->samples.items,
                                                      tile_size, deflater->stream.items, room);
}

const Buffer *tile_deflate(TileDeflater *deflater, const Buffer *runs)
{
    size_t pixels = (size_t)deflater->format.side * deflater->format.side;
    size_t tile_size = pixels * (size_t)deflater->format.sample_size;
    deflater->stream.count = 0;
    if (!find_steps(deflater, runs))
        return &deflater->stream;
    if (deflater->steps <= pixels / FEWEST_PIXELS_TO_A_STEP)
        deflate_steps(deflater, tile_size);
    else
        deflate_samples(deflater, tile_size);
    return &deflater->stream;
}
