#include "figures/scan/open_figures.h"

enum { CACHE_LINE = 64 };

/* Gives an array its place in the new memory, on a cache line's start. */
static void *move_array(uint8_t **room, const void *old, size_t item_size, size_t count,
                        size_t capacity)
{
    uint8_t *array = *room + -(uintptr_t)*room % CACHE_LINE;
    *room = array + capacity * item_size;
    return count ? memcpy(array, old, count * item_size) : array;
}

bool open_figures_grow(OpenFigures *open, size_t more, Status *status)
{
    size_t count = open->count;
    size_t capacity = 2 * (count + more) + 4 * SCAN_MOST_LANES;
    size_t window_size = open->window_rows * sizeof(RowEnds);
    size_t slot_size = sizeof(OpenFigure) + sizeof(RecentSums) + window_size + open->extras_size +
                       sizeof(int32_t) + 3 * sizeof(Slot);
    uint8_t *memory = memory_new(capacity + 8, slot_size, status); /* with room to align them */
    if (!memory)
        return false;
    uint8_t *room = memory;
    open->figures = move_array(&room, open->figures, sizeof(OpenFigure), count, capacity);
    open->sums = move_array(&room, open->sums, sizeof(RecentSums), count, capacity);
    open->windows = move_array(&room, open->windows, window_size, count, capacity);
    open->extras = move_array(&room, open->extras, open->extras_size, count, capacity);
    open->last_rows = move_array(&room, open->last_rows, sizeof(int32_t), count, capacity);
    open->parents = move_array(&room, open->parents, sizeof(Slot), count, capacity);
    open->unused = move_array(&room, open->unused, sizeof(Slot), count, capacity);
    open->listed = move_array(&room, open->listed, sizeof(Slot), 0, capacity);
    for (size_t slot = count; slot < capacity; slot++)
        open->last_rows[slot] = SCAN_NOWHERE;
    free(open->memory);
    open->memory = memory;
    open->count = MAX(count, 1);
    open->capacity = capacity;
    return true;
}

/* The Euler number of runs is their count less the pairs of them that touch. */
Sums open_figure_sums(const OpenFigures *open, Slot slot)
{
    RecentSums recent = open->sums[slot];
    Sums sums = {recent.pixels,     recent.runs,
                 recent.stacked,    (int64_t)recent.runs - recent.touches,
                 recent.twice_cols, recent.rows};
    if (open->figures[slot].earlier.pixels)
        sums_add(&sums, &open->figures[slot].earlier);
    return sums;
}

void open_figures_age(OpenFigures *open, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Slot slot = open->listed[i];
        open->figures[slot].earlier = open_figure_sums(open, slot);
        open->sums[slot] = (RecentSums){0};
    }
}
