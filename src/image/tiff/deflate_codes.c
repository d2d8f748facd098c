#include "image/tiff/deflate_codes.h"

#include <string.h>

enum { HEADER_SYMBOLS = 19, REPEAT = 16, FEW_ZEROS = 17 };
enum { MOST_LENGTHS = DEFLATE_SYMBOLS + 2, MOST_DISTANCES = DEFLATE_DISTANCES + 2 };

/* The codes of one length are consecutive numbers, and follow those that are shorter. */
unsigned deflate_read_symbol(BitReader *in, const DeflateCode *code)
{
    unsigned bits = bits_take(in, DEFLATE_LONGEST_CODE);
    unsigned place = 0; /* among the codes of this length */
    unsigned shorter = 0;
    for (int length = 1; length <= DEFLATE_LONGEST_CODE; length++, bits >>= 1) {
        place = 2 * place + (bits & 1);
        if (place < code->counts[length]) {
            in->at -= (size_t)(DEFLATE_LONGEST_CODE - length);
            return code->symbols[shorter + place];
        }
        place -= code->counts[length];
        shorter += code->counts[length];
    }
    return DEFLATE_NO_SYMBOL;
}

/* False if there are more codes than their lengths allow. */
static bool make_code(DeflateCode *code, const uint8_t *lengths, unsigned count)
{
    unsigned next[DEFLATE_LONGEST_CODE + 2] = {0};
    memset(code->counts, 0, sizeof code->counts);
    for (unsigned symbol = 0; symbol < count; symbol++)
        code->counts[lengths[symbol]]++;
    int unused = 1;
    for (int length = 1; length <= DEFLATE_LONGEST_CODE && unused >= 0; length++) {
        unused = 2 * unused - code->counts[length];
        next[length + 1] = next[length] + code->counts[length];
    }
    for (unsigned symbol = 0; symbol < count && unused >= 0; symbol++)
        if (lengths[symbol])
            code->symbols[next[lengths[symbol]]++] = (uint16_t)symbol;
    return unused >= 0;
}

static bool read_lengths(BitReader *in, unsigned header_count, uint8_t *lengths, unsigned count)
{
    static const uint8_t order[HEADER_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                  11, 4,  12, 3, 13, 2, 14, 1, 15};
    uint8_t own[HEADER_SYMBOLS] = {0};
    for (unsigned i = 0; i < header_count; i++)
        own[order[i]] = (uint8_t)bits_take(in, 3);
    DeflateCode code;
    if (!make_code(&code, own, HEADER_SYMBOLS))
        return false;
    for (unsigned i = 0, times; i < count; i += times) {
        unsigned symbol = deflate_read_symbol(in, &code);
        times = symbol < REPEAT       ? 1
                : symbol == REPEAT    ? 3 + bits_take(in, 2)
                : symbol == FEW_ZEROS ? 3 + bits_take(in, 3)
                                      : 11 + bits_take(in, 7);
        if (symbol == DEFLATE_NO_SYMBOL || (symbol == REPEAT && !i) || i + times > count)
            return false;
        memset(lengths + i,
               symbol < REPEAT    ? (int)symbol
               : symbol == REPEAT ? lengths[i - 1]
                                  : 0,
               times);
    }
    return true;
}

bool deflate_read_codes(BitReader *in, bool are_fixed, DeflateCode *lengths, DeflateCode *distances)
{
    uint8_t all[MOST_LENGTHS + MOST_DISTANCES];
    unsigned length_count = are_fixed ? MOST_LENGTHS : DEFLATE_END + 1 + bits_take(in, 5);
    unsigned distance_count = are_fixed ? MOST_DISTANCES : 1 + bits_take(in, 5);
    for (unsigned i = 0; are_fixed && i < sizeof all; i++)
        all[i] = i < 144 ? 8 : i < DEFLATE_END ? 9 : i < 280 ? 7 : i < MOST_LENGTHS ? 8 : 5;
    return (are_fixed ||
            read_lengths(in, 4 + bits_take(in, 4), all, length_count + distance_count)) &&
           make_code(lengths, all, length_count) &&
           make_code(distances, all + length_count, distance_count);
}
