#include "raster_out/huffman.h"

#include "base/numbers.h"

#include <stdbool.h>

enum { SYMBOL_BITS = 16 };

/* Shell's sort: qsort would take as long as the rest of a sparse tile. */
static void sort_leaves(uint64_t *leaves, int count)
{
    static const int gaps[] = {57, 23, 10, 4, 1};
    for (size_t g = 0; g < COUNT_OF(gaps); g++)
        for (int gap = gaps[g], i = gap; i < count; i++) {
            uint64_t leaf = leaves[i];
            int k = i;
            for (; k >= gap && leaves[k - gap] > leaf; k -= gap)
                leaves[k] = leaves[k - gap];
            leaves[k] = leaf;
        }
}

/* Huffman's tree by two queues, with each count raised to `least`. Returns its height. */
static int find_depths(const uint64_t *leaves, int count, uint64_t least, uint16_t *depths)
{
    uint64_t weights[2 * HUFFMAN_MOST_SYMBOLS];
    int root = 2 * count - 2;
    for (int i = 0; i < count; i++)
        weights[i] = MAX(leaves[i] >> SYMBOL_BITS, least);
    for (int leaf = 0, inner = count, parent = count; parent <= root; parent++) {
        weights[parent] = 0;
        for (int side = 0; side < 2; side++) {
            bool is_leaf = leaf < count && (inner == parent || weights[leaf] <= weights[inner]);
            int child = is_leaf ? leaf++ : inner++;
            weights[parent] += weights[child]; /* NOLINT(clang-analyzer-core.*): count >= 2 */
            depths[child] = (uint16_t)parent;  /* until the parent's depth is known */
        }
    }
    int height = depths[root] = 0;
    for (int node = root - 1; node >= 0; node--) {
        depths[node] = (uint16_t)(depths[depths[node]] + 1);
        height = MAX(height, depths[node]);
    }
    return height;
}

static uint16_t reversed(unsigned bits, int length)
{
    bits = (bits & 0x5555) << 1 | (bits >> 1 & 0x5555);
    bits = (bits & 0x3333) << 2 | (bits >> 2 & 0x3333);
    bits = (bits & 0x0f0f) << 4 | (bits >> 4 & 0x0f0f);
    return (uint16_t)(__builtin_bswap16((uint16_t)bits) >> (16 - length));
}

void huffman_build(const uint32_t *counts, int symbols, int most_bits, Codeword *code)
{
    uint64_t leaves[HUFFMAN_MOST_SYMBOLS];
    uint16_t depths[2 * HUFFMAN_MOST_SYMBOLS] = {0};
    int count = 0;
    for (int symbol = 0; symbol < symbols; symbol++) {
        code[symbol] = (Codeword){0};
        if (counts[symbol] || count + symbols - symbol <= 2)
            leaves[count++] = (uint64_t)counts[symbol] << SYMBOL_BITS | (uint64_t)symbol;
    }
    sort_leaves(leaves, count);
    for (uint64_t least = 1; find_depths(leaves, count, least, depths) > most_bits;)
        least *= 2;

    unsigned of_length[HUFFMAN_MOST_BITS + 1] = {0};
    unsigned next[HUFFMAN_MOST_BITS + 1] = {0};
    for (int i = 0; i < count; i++)
        of_length[code[(uint16_t)leaves[i]].length = depths[i]]++;
    for (int length = 1; length <= most_bits; length++)
        next[length] = (next[length - 1] + of_length[length - 1]) << 1;
    for (Codeword *word = code; word < code + symbols; word++)
        if (word->length)
            word->bits = reversed(next[word->length]++, word->length);
}

/* The lengths of the codewords are coded in their turn, with one symbol for 11 to 138 zeros. */
void huffman_write_header(BitWriter *writer, const Codeword *codes)
{
    enum { ALL = DEFLATE_LENGTH_SYMBOLS + DEFLATE_DISTANCE_SYMBOLS };
    enum { ZEROS = 18, FEWEST_ZEROS = 11, MOST_ZEROS = 138, LAST_AND_DYNAMIC = 5 };
    static const uint8_t order[] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                    11, 4,  12, 3, 13, 2, 14, 1, 15};
    uint8_t zeros[ALL + 1] = {0}; /* how many start at each symbol */
    for (int i = ALL - 1; i >= 0; i--)
        zeros[i] = codes[i].length ? 0 : (uint8_t)MIN(zeros[i + 1] + 1, MOST_ZEROS);
    uint32_t counts[COUNT_OF(order)] = {0};
    for (int i = 0; i < ALL; i += zeros[i] < FEWEST_ZEROS ? 1 : zeros[i])
        counts[zeros[i] < FEWEST_ZEROS ? codes[i].length : ZEROS]++;
    Codeword code[COUNT_OF(order)];
    huffman_build(counts, COUNT_OF(order), 7, code);

    bits_add(writer, LAST_AND_DYNAMIC, 3);
    bits_add(writer, DEFLATE_LENGTH_SYMBOLS - 257, 5);
    bits_add(writer, DEFLATE_DISTANCE_SYMBOLS - 1, 5);
    bits_add(writer, COUNT_OF(order) - 4, 4);
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        bits_add(writer, code[order[i]].length, 3);
        bits_flush(writer);
    }
    for (int i = 0; i < ALL; i += zeros[i] < FEWEST_ZEROS ? 1 : zeros[i]) {
        Codeword word = code[zeros[i] < FEWEST_ZEROS ? codes[i].length : ZEROS];
        bits_add(writer, word.bits, word.length);
        if (zeros[i] >= FEWEST_ZEROS)
            bits_add(writer, zeros[i] - FEWEST_ZEROS, 7);
        bits_flush(writer);
    }
}
