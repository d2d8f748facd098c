/* Land cover from three fractal fields. Each is random subdivision (Fournier, Fussell and
 * Carpenter, "Computer Rendering of Stochastic Models") with Chaikin's corner cutting in place of
 * midpoints, which would leave creases along the axes. */
#include "synth/painters.h"

#include <string.h>

enum { OPEN_GROUND, WATER, FOREST, CROPS, ROCK };

/* Of the coarsest noise. All finer noise adds twice as much, and the sum must fit 14 bits. */
enum { AMPLITUDE = 2700 };

/* The samples of the next coarser level on which those of `box` depend. */
static Box coarser_box(Box box)
{
    return (Box){(int32_t)divide_down(box.left - 1, 2), (int32_t)divide_down(box.top - 1, 2),
                 box.right / 2 + 1, box.bottom / 2 + 1};
}

static int16_t blend(int16_t near, int16_t far)
{
    return (int16_t)(3 * near + far) >> 2;
}

/* Replaces the samples over coarser_box(box) by those over `box`. Two fine samples lie between
 * two coarse ones, and the first of them has an odd coordinate. */
static void subdivide(Field field, Field wide, Box box)
{
    Box coarse = coarser_box(box);
    for (int row = 0; row < box_height(coarse); row++)
        for (int col = 0; col < box_width(coarse) - 1; col++) {
            wide[row][2 * col] = blend(field[row][col], field[row][col + 1]);
            wide[row][2 * col + 1] = blend(field[row][col + 1], field[row][col]);
        }
    for (int row = 0; row < box_height(box); row++) {
        int fine = row + !(box.top & 1);
        const int16_t *near = wide[(fine + 1) / 2] + !(box.left & 1);
        const int16_t *far = wide[fine / 2 + 1 - fine % 2] + !(box.left & 1);
        for (int col = 0; col < box_width(box); col++)
            field[row][col] = blend(near[col], far[col]);
    }
}

static void add_noise(Field field, Box box, uint64_t seed, int amplitude)
{
    for (int row = 0; row < box_height(box); row++)
        for (int col = 0; col < box_width(box); col++) {
            int64_t random = (int64_t)(random_at(seed, box.left + col, box.top + row) >> 48);
            field[row][col] += (int16_t)((random * (2 * amplitude + 1) >> 16) - amplitude);
        }
}

/* The coarsest samples lie `scale` pixels apart, rounded down to a power of two. Single pixels get
 * no noise of their own. */
static void make_field(Field field, Field scratch, Box box, uint64_t seed, int32_t scale)
{
    Box boxes[32] = {box};
    int level = 0;
    for (; scale >> (level + 1) || level == 0; level++)
        boxes[level + 1] = coarser_box(boxes[level]);
    memset(field, 0, (size_t)box_height(boxes[level]) * sizeof *field);
    for (int amplitude = AMPLITUDE; level > 0; level--, amplitude = amplitude * 2 / 3) {
        seed = hash_mix(seed + 1);
        add_noise(field, boxes[level], seed, amplitude);
        subdivide(field, scratch, boxes[level - 1]);
    }
}

/* Forest likes the hills, and crops the plains. */
static uint8_t classify(int16_t height, int16_t moisture, int16_t soil)
{
    uint8_t class = (int16_t)(2 * soil - height) > 900 ? CROPS : OPEN_GROUND;
    class = (int16_t)(2 * moisture + height) > 1000 ? FOREST : class;
    class = height > 1800 ? ROCK : class;
    return height < -1150 ? WATER : class;
}

void paint_landscape(const Recipe *recipe, ScenePatch *patch)
{
    Box box = patch->box;
    Field *fields = patch->fields;
    for (int i = 0; i < 3; i++)
        make_field(fields[i], fields[3], box, random_at(recipe->seed, 0, i), recipe->scale >> i);
    for (int row = 0; row < box_height(box); row++) {
        uint8_t *pixels = canvas_row(patch, box.top + row);
        for (int col = 0; col < box_width(box); col++)
            pixels[col] = classify(fields[0][row][col], fields[1][row][col], fields[2][row][col]);
    }
}
