#include "base/sort.h"

enum { DIGIT_BITS = 11, DIGIT_VALUES = 1 << DIGIT_BITS, FEW_ITEMS = 64 };

static void sort_by_insertion(Keyed *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        Keyed item = items[i];
        size_t at = i;
        for (; at > 0 && items[at - 1].key > item.key; at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

static void distribute(const Keyed *from, Keyed *to, size_t count, int shift)
{
    size_t starts[DIGIT_VALUES + 1] = {0};
    for (size_t i = 0; i < count; i++)
        starts[(from[i].key >> shift) % DIGIT_VALUES + 1]++;
    for (size_t digit = 1; digit < DIGIT_VALUES; digit++)
        starts[digit] += starts[digit - 1];
    for (size_t i = 0; i < count; i++)
        to[starts[(from[i].key >> shift) % DIGIT_VALUES]++] = from[i];
}

bool sort_keyed(Keyed *items, size_t count, Status *status)
{
    if (count <= FEW_ITEMS) {
        sort_by_insertion(items, count);
        return true;
    }
    Keyed *spare = memory_new_dense(count, sizeof *spare, status);
    if (!spare)
        return false;
    uint64_t varying = 0; /* bits in which all keys agree need no pass */
    for (size_t i = 1; i < count; i++)
        varying |= items[i].key ^ items[0].key;
    Keyed *from = items;
    while (varying) {
        int shift = __builtin_ctzll(varying);
        Keyed *to = from == items ? spare : items;
        distribute(from, to, count, shift);
        varying &= ~((uint64_t)(DIGIT_VALUES - 1) << shift);
        from = to;
    }
    if (from != items)
        memcpy(items, from, count * sizeof *items);
    free(spare);
    return true;
}

size_t search_keyed(const Keyed *items, size_t count, uint64_t key)
{
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (items[middle].key < key)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}
