#include "image/tiff/even_inflate.h"

#include "base/cpu.h"
#include "image/tiff/deflate_codes.h"

#include <libdeflate.h>

#ifdef CPU_X86
#include <immintrin.h>

enum {
    LENGTH_BITS = 10, /* of the codes that the tables hold; longer ones are rare */
    DISTANCE_BITS = 9,
    CHUNK = 32, /* bytes, of which every step copies two lots */
    OUT_MARGIN = DEFLATE_LONGEST_MATCH + 4 * CHUNK,
    FAR = 1 << 30
};

/* What one step writes: up to two literals, and then a match, which may have no length. */
typedef struct {
    uint8_t bits, code_bits; /* with and without the length's further ones */
    uint8_t has_match, literal_count;
    uint16_t literals;
    uint16_t least; /* length. Beyond any if the step must be a careful one. */
} LengthEntry;

typedef struct {
    uint8_t bits, code_bits;
    int32_t least; /* FAR if the step must be a careful one */
} DistanceEntry;

typedef union {
    uint64_t word;
    LengthEntry length;
    DistanceEntry distance;
} TableEntry;

typedef struct {
    BitReader in;
    uint8_t *start, *out, *end;
    const uint8_t *last_in, *last_out; /* from which an even step may start */
    bool is_last_block;
    enum { GOES_ON, HAS_ENDED, HAS_FAILED } progress;
    DeflateCode length_code, distance_code;
    TableEntry lengths[1 << LENGTH_BITS];
    TableEntry distances[2][1 << DISTANCE_BITS]; /* for steps without a match, and with one */

    /* The entries' `bits` once more, where a load needs no address to be worked out. */
    uint8_t length_bits[1 << LENGTH_BITS];
    uint8_t distance_bits[2][1 << DISTANCE_BITS];
} Inflation;

static TableEntry length_entry(unsigned symbol, uint8_t code_bits)
{
    if (symbol < DEFLATE_END)
        return (TableEntry){.length = {code_bits, code_bits, false, 1, (uint16_t)symbol, 0}};
    if (symbol == DEFLATE_END || symbol >= DEFLATE_SYMBOLS)
        return (TableEntry){.length = {.code_bits = LENGTH_BITS, .least = UINT16_MAX}};
    DeflateRange range = deflate_length_range(symbol);
    return (TableEntry){.length = {(uint8_t)(code_bits + range.bits), code_bits, true, 0, 0,
                                   (uint16_t)range.least}};
}

static TableEntry distance_entry(unsigned symbol, uint8_t code_bits)
{
    DeflateRange range =
        symbol < DEFLATE_DISTANCES ? deflate_distance_range(symbol) : (DeflateRange){FAR, 0};
    return (TableEntry){.distance = {(uint8_t)(code_bits + range.bits), code_bits, range.least}};
}

/* Codes arrive with their first bit lowest. So the table for one more bit starts as two copies of
 * that so far, and the next code is found by counting from the top bit down. */
ALWAYS_INLINE void fill_table(TableEntry *table, int table_bits, const DeflateCode *code,
                              TableEntry (*entry_of)(unsigned symbol, uint8_t code_bits))
{
    const uint16_t *symbol = code->symbols;
    table[0] = entry_of(DEFLATE_NO_SYMBOL, 0);
    size_t reversed = 0;
    for (int length = 1; length <= table_bits; length++) {
        size_t half = (size_t)1 << (length - 1);
        memcpy(table + half, table, half * sizeof *table);
        for (int i = 0; i < code->counts[length]; i++) {
            table[reversed] = entry_of(*symbol++, (uint8_t)length);
            size_t carry = (size_t)1 << (63 - __builtin_clzll((reversed ^ (2 * half - 1)) | 1));
            reversed = (reversed & (carry - 1)) | carry;
        }
    }
}

/* Lets a literal's entry take in the next symbol, if the rest of its index holds that one's code.
 * No field overflows, so the two are joined by adding their words. Going down, each entry meets one
 * that is still single. */
static void join_entries(Inflation *state)
{
    for (size_t i = 1 << LENGTH_BITS; i--;) {
        TableEntry first = state->lengths[i];
        TableEntry next = state->lengths[i >> first.length.code_bits];
        bool fits = first.length.literal_count &
                    (first.length.code_bits + next.length.code_bits <= LENGTH_BITS);
        uint64_t literals = next.word & (TableEntry){.length.literals = UINT8_MAX}.word;
        state->lengths[i].word += (next.word - literals + (literals << 8)) & -(uint64_t)fits;
        state->length_bits[i] = (uint8_t)state->lengths[i].word;
    }
}

static void make_tables(Inflation *state)
{
    fill_table(state->lengths, LENGTH_BITS, &state->length_code, length_entry);
    join_entries(state);
    fill_table(state->distances[true], DISTANCE_BITS, &state->distance_code, distance_entry);
    for (size_t i = 0; i < 1 << DISTANCE_BITS; i++)
        state->distance_bits[true][i] = state->distances[true][i].distance.bits;
}

/* Returns 1 to go on, 0 at the end of the block, and -1 for damage. */
static int take_careful_step(Inflation *state)
{
    unsigned symbol = deflate_read_symbol(&state->in, &state->length_code);
    if (symbol < DEFLATE_END && state->out < state->end) {
        *state->out++ = (uint8_t)symbol;
        return 1;
    }
    if (symbol <= DEFLATE_END || symbol >= DEFLATE_SYMBOLS)
        return symbol == DEFLATE_END ? 0 : -1;
    DeflateRange range = deflate_length_range(symbol);
    ptrdiff_t length = range.least + (int)bits_take(&state->in, range.bits);
    symbol = deflate_read_symbol(&state->in, &state->distance_code);
    if (symbol >= DEFLATE_DISTANCES)
        return -1;
    range = deflate_distance_range(symbol);
    ptrdiff_t distance = range.least + (int)bits_take(&state->in, range.bits);
    if (distance > state->out - state->start || length > state->end - state->out)
        return -1;
    for (; length; length--, state->out++)
        *state->out = state->out[-distance];
    return 1;
}

TARGET_AVX2 ALWAYS_INLINE void copy_chunk(uint8_t *to, const uint8_t *from)
{
    _mm256_storeu_si256((void *)to, _mm256_loadu_si256((const void *)from));
}

/* A match that overlaps itself repeats, so each copy doubles what the next can take. */
TARGET_AVX2 ALWAYS_INLINE void copy_long_match(uint8_t *out, ptrdiff_t length, ptrdiff_t distance)
{
    const uint8_t *end = out + length;
    if (distance == 1) {
        for (__m256i same = _mm256_set1_epi8((char)out[-1]); out < end; out += CHUNK)
            _mm256_storeu_si256((void *)out, same);
        return;
    }
    for (; distance < CHUNK && out < end; out += distance, distance *= 2)
        copy_chunk(out, out - distance);
    for (; out < end; out += CHUNK)
        copy_chunk(out, out - distance);
}

/* What the steps through one stream keep in registers. The bits above `count` are right too, or
 * zero, and only its own lowest six mean anything. */
typedef struct {
    const uint8_t *next;
    uint64_t bits, count;
    uint8_t *out;
} Cursor;

/* To at least 56 bits, which is a step's 37 at most and the next one's code. */
ALWAYS_INLINE void refill(Cursor *cursor)
{
    uint64_t word;
    memcpy(&word, cursor->next, sizeof word);
    cursor->bits |= word << (cursor->count & 63);
    cursor->next += ~cursor->count >> 3 & 7;
    cursor->count |= 56;
}

TARGET_AVX2 ALWAYS_INLINE uint64_t further_bits(uint64_t bits, uint64_t code_bits, uint64_t all)
{
    return _bzhi_u64(bits, (unsigned)all) >> code_bits;
}

/* False if the step needs care, or if either end is near. Only two loads and two shifts lead from
 * one step to the next. The refill and the copy run beside them. */
TARGET_AVX2 ALWAYS_INLINE bool take_even_step(const Inflation *state, Cursor *at)
{
    size_t index = at->bits % (1 << LENGTH_BITS);
    const LengthEntry *first = &state->lengths[index].length;
    const uint8_t *distance_bits = state->distance_bits[first->has_match];
    __asm__("" : "+r"(distance_bits)); /* or else it is added after the index is known */
    uint64_t used = state->length_bits[index];
    refill(at);
    size_t length = first->least + further_bits(at->bits, first->code_bits, used);
    uint64_t rest = at->bits >> used;
    uint64_t then_used = distance_bits[rest % (1 << DISTANCE_BITS)];
    const DistanceEntry *second =
        &state->distances[first->has_match][rest % (1 << DISTANCE_BITS)].distance;
    ptrdiff_t distance =
        second->least + (ptrdiff_t)further_bits(rest, second->code_bits, then_used);
    uint8_t *match = at->out + first->literal_count;
    memcpy(at->out, &first->literals, sizeof first->literals);
    if (__builtin_expect(distance > match - state->start, false))
        return false;
    if (__builtin_expect(length <= 2 * CHUNK && MIN(length, CHUNK) <= (size_t)distance, true)) {
        copy_chunk(match, match - distance);
        copy_chunk(match + CHUNK, match + CHUNK - distance);
    } else if (length <= DEFLATE_LONGEST_MATCH) {
        copy_long_match(match, (ptrdiff_t)length, distance);
    } else {
        return false;
    }
    at->out = match + length;
    at->bits = rest >> then_used;
    at->count -= used + then_used;
    return at->next <= state->last_in && at->out <= state->last_out;
}

static bool has_margins(const Inflation *state)
{
    return state->in.at / 8 + 3 * sizeof(uint64_t) < state->in.size &&
           state->end - state->out > OUT_MARGIN;
}

ALWAYS_INLINE Cursor cursor_of(const Inflation *state)
{
    Cursor cursor = {.next = state->in.bytes + state->in.at / 8, .out = state->out};
    refill(&cursor);
    cursor.bits >>= state->in.at % 8;
    cursor.count -= state->in.at % 8;
    return cursor;
}

ALWAYS_INLINE void note_cursor(Inflation *state, Cursor cursor)
{
    state->in.at = 8 * (size_t)(cursor.next - state->in.bytes) - (cursor.count & 63);
    state->out = cursor.out;
}

TARGET_AVX2 static void take_even_steps(Inflation *state)
{
    Cursor cursor = cursor_of(state);
    while (take_even_step(state, &cursor))
        continue;
    note_cursor(state, cursor);
}

/* While a step waits for its loads, the CPU has time for one of another stream. */
TARGET_AVX2 static void take_even_steps_in_turn(Inflation states[2])
{
    Cursor first = cursor_of(&states[0]);
    Cursor second = cursor_of(&states[1]);
    while (take_even_step(&states[0], &first) && take_even_step(&states[1], &second))
        continue;
    note_cursor(&states[0], first);
    note_cursor(&states[1], second);
}

static bool copy_stored_block(Inflation *state)
{
    BitReader *in = &state->in;
    in->at += -in->at % 8;
    size_t size = bits_take(in, 16);
    if ((size ^ bits_take(in, 16)) != UINT16_MAX || in->at / 8 + size > in->size ||
        size > (size_t)(state->end - state->out))
        return false;
    state->out = mempcpy(state->out, in->bytes + in->at / 8, size);
    in->at += 8 * size;
    return true;
}

/* Goes on to a block that has codes, or to the end of the stream. */
static void next_block(Inflation *state)
{
    enum { STORED, FIXED, DYNAMIC };
    while (!state->is_last_block) {
        state->is_last_block = bits_take(&state->in, 1);
        unsigned kind = bits_take(&state->in, 2);
        if (kind == STORED && copy_stored_block(state))
            continue;
        if ((kind == FIXED || kind == DYNAMIC) &&
            deflate_read_codes(&state->in, kind == FIXED, &state->length_code,
                               &state->distance_code))
            make_tables(state);
        else
            state->progress = HAS_FAILED;
        return;
    }
    state->progress = HAS_ENDED;
}

static void begin_stream(Inflation *state, const EvenStream *stream)
{
    enum { METHOD = 8, HAS_DICTIONARY = 0x20 };
    state->in = (BitReader){stream->packed->items, stream->packed->count, 0};
    state->start = state->out = stream->out;
    state->end = stream->out + stream->room;
    state->last_in = state->in.bytes + state->in.size - MIN(state->in.size, sizeof(uint64_t));
    state->last_out = state->end - MIN(stream->room, OUT_MARGIN);
    state->is_last_block = false;
    /* A step without a match copies bytes that lie ahead, which no store is still busy with. */
    for (size_t i = 0; i < 1 << DISTANCE_BITS; i++)
        state->distances[false][i].distance = (DistanceEntry){.least = -2 * CHUNK};
    memset(state->distance_bits[false], 0, sizeof state->distance_bits[false]);
    unsigned head = __builtin_bswap16((uint16_t)bits_take(&state->in, 16));
    bool is_zlib = head % 31 == 0 && (head >> 8 & 15) == METHOD && !(head & HAS_DICTIONARY);
    state->progress = is_zlib ? GOES_ON : HAS_FAILED;
    if (is_zlib)
        next_block(state);
}

/* At least one step, and on until even ones can follow. */
static void take_careful_steps(Inflation *state)
{
    do {
        int outcome = take_careful_step(state);
        if (outcome < 0)
            state->progress = HAS_FAILED;
        else if (outcome == 0)
            next_block(state);
    } while (state->progress == GOES_ON && !has_margins(state));
}

static size_t checked_size(const Inflation *state)
{
    uint32_t sum;
    size_t at = (state->in.at + 7) / 8;
    size_t size = (size_t)(state->out - state->start);
    if (state->progress != HAS_ENDED || at + sizeof sum > state->in.size)
        return 0;
    memcpy(&sum, state->in.bytes + at, sizeof sum);
    return __builtin_bswap32(sum) == libdeflate_adler32(1, state->start, size) ? size : 0;
}

static void inflate_streams(EvenStream *streams, size_t count)
{
    Inflation states[2];
    for (size_t i = 0; i < count; i++) {
        begin_stream(&states[i], &streams[i]);
        if (states[i].progress == GOES_ON)
            take_careful_steps(&states[i]);
    }
    while (count == 2 && states[0].progress == GOES_ON && states[1].progress == GOES_ON) {
        take_even_steps_in_turn(states);
        take_careful_steps(&states[0]);
        take_careful_steps(&states[1]);
    }
    for (size_t i = 0; i < count; i++) {
        for (; states[i].progress == GOES_ON; take_careful_steps(&states[i]))
            take_even_steps(&states[i]);
        streams[i].size = checked_size(&states[i]);
    }
}
#endif

void even_inflate(EvenStream *streams, size_t count, mathull_vector vector)
{
    for (size_t i = 0; i < count; i++)
        streams[i].size = 0;
#ifdef CPU_X86
    if (vector >= MATHULL_VECTOR_AVX2)
        inflate_streams(streams, count);
#endif
    (void)vector;
}
