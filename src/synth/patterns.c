/* Scenes of zeros and ones, laid out in square cells of `scale` pixels. */
#include "base/cpu.h"
#include "synth/painters.h"

#include <math.h>
#include <string.h>

typedef bool CellIsSet(const Recipe *recipe, int32_t x, int32_t y);

ALWAYS_INLINE void paint_cells(const Recipe *recipe, ScenePatch *patch, CellIsSet *is_set)
{
    Box box = patch->box;
    for (int32_t row = box.top; row < box.bottom; row++) {
        uint8_t *pixels = canvas_row(patch, row);
        if (row > box.top && row % recipe->scale) {
            memcpy(pixels, pixels - patch->stride, (size_t)box_width(box));
            continue;
        }
        for (int32_t col = box.left, x = col / recipe->scale; col < box.right; x++) {
            bool value = is_set(recipe, x, row / recipe->scale);
            for (int64_t end = MIN((x + 1LL) * recipe->scale, box.right); col < end; col++)
                *pixels++ = value;
        }
    }
}

static bool is_lucky(const Recipe *recipe, int32_t x, int32_t y)
{
    return random_at(recipe->seed, x, y) >> 32 < recipe->chance;
}

void paint_noise(const Recipe *recipe, ScenePatch *patch)
{
    paint_cells(recipe, patch, is_lucky);
}

static bool is_dark_square(const Recipe *recipe, int32_t x, int32_t y)
{
    (void)recipe;
    return x % 2 == y % 2;
}

void paint_chequer(const Recipe *recipe, ScenePatch *patch)
{
    paint_cells(recipe, patch, is_dark_square);
}

/* Every other ring of cells, from the border inwards. Flipping the cell below each ring's top-left
 * corner opens the ring and joins it to the next. A ring that is one column wide stays whole. */
static bool is_on_spiral(const Recipe *recipe, int32_t x, int32_t y)
{
    int32_t last_x = (recipe->width - 1) / recipe->scale;
    int32_t last_y = (recipe->height - 1) / recipe->scale;
    int32_t ring = MIN(MIN(x, last_x - x), MIN(y, last_y - y));
    bool is_flipped = x == ring && y == ring + 1 && last_x - x > ring;
    return (ring % 2 == 0) != is_flipped;
}

void paint_spiral(const Recipe *recipe, ScenePatch *patch)
{
    paint_cells(recipe, patch, is_on_spiral);
}

/* The disc keeps off its cell's last row and column, so that no two touch. */
static void paint_disc(const Recipe *recipe, ScenePatch *patch, int32_t x, int32_t y)
{
    Box box = patch->box;
    int64_t side = recipe->scale;
    uint64_t random = hash_mix(random_at(recipe->seed, x, y));
    int64_t radius = (int64_t)(random & 0xfffff) % (side / 2);
    int64_t room = side - 1 - 2 * radius;
    int64_t centre_col = x * side + radius + (int64_t)(random >> 20 & 0xfffff) % room;
    int64_t centre_row = y * side + radius + (int64_t)(random >> 40) % room;
    int64_t bottom = MIN(centre_row + radius + 1, box.bottom);
    for (int64_t row = MAX(centre_row - radius, box.top); row < bottom; row++) {
        int64_t rise = row - centre_row;
        /* Exact, since the square is far below 2^52. */
        int64_t reach = (int64_t)sqrt((double)(radius * (radius + 1) - rise * rise));
        int64_t left = MAX(centre_col - reach, box.left);
        int64_t right = MIN(centre_col + reach + 1, box.right);
        if (left < right)
            memset(canvas_row(patch, (int32_t)row) + (left - box.left), 1, (size_t)(right - left));
    }
}

void paint_discs(const Recipe *recipe, ScenePatch *patch)
{
    Box box = patch->box;
    for (int32_t row = box.top; row < box.bottom; row++)
        memset(canvas_row(patch, row), 0, (size_t)box_width(box));
    for (int32_t y = box.top / recipe->scale; y <= (box.bottom - 1) / recipe->scale; y++)
        for (int32_t x = box.left / recipe->scale; x <= (box.right - 1) / recipe->scale; x++)
            if (is_lucky(recipe, x, y))
                paint_disc(recipe, patch, x, y);
}
