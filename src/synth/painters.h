/* Generated scenes. A pixel is a function of its place and the recipe alone, in integers, so any
 * rank on any CPU can paint any part. */
#ifndef SYNTH_PAINTERS_H
#define SYNTH_PAINTERS_H

#include "base/box.h"

#include <stddef.h>

enum { CANVAS_SIDE = 256 };

typedef struct Recipe Recipe;

/* Samples of a field over a canvas, or over the coarser samples that it comes from. */
typedef int16_t Field[CANVAS_SIDE + 4][CANVAS_SIDE + 4];

typedef struct {
    Box box; /* at most CANVAS_SIDE each way */
    uint8_t *pixels;
    size_t stride;
    Field fields[4]; /* scratch */
} Canvas;

/* Sets every pixel of the canvas. */
typedef void Painter(const Recipe *recipe, Canvas *canvas);
Painter paint_landscape, paint_noise, paint_spiral, paint_discs, paint_chequer;

struct Recipe {
    Painter *paint;
    int32_t width, height, scale;
    uint64_t seed;
    uint64_t chance; /* the density, in units of 2^-32 */
};

static inline uint8_t *canvas_row(const Canvas *canvas, int32_t row)
{
    return canvas->pixels + (size_t)(row - canvas->box.top) * canvas->stride;
}

static inline uint64_t random_at(uint64_t seed, int32_t col, int32_t row)
{
    return hash_mix(seed + ((uint64_t)(uint32_t)row << 32 | (uint32_t)col));
}

#endif
