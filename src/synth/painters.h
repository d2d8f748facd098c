/* Generated scenes. A pixel is a function of its place and the recipe alone, in integers, so any
 * rank on any CPU can paint any part. */
#ifndef SYNTH_PAINTERS_H
#define SYNTH_PAINTERS_H

#include "base/box.h"

#include <stddef.h>

enum { PATCH_SIDE = 256 };

typedef struct Recipe Recipe;

/* Samples of a field over a patch, or over the coarser samples that it comes from. */
typedef int16_t Field[PATCH_SIDE + 4][PATCH_SIDE + 4];

typedef struct {
    Box box; /* at most PATCH_SIDE each way */
    uint8_t *pixels;
    size_t stride;
    Field fields[4]; /* scratch */
} ScenePatch;

/* Sets every pixel of the patch. */
typedef void Painter(const Recipe *recipe, ScenePatch *patch);
Painter paint_landscape, paint_noise, paint_spiral, paint_discs, paint_chequer;

struct Recipe {
    Painter *paint;
    int32_t width, height, scale;
    uint64_t seed;
    uint64_t chance; /* the density, in units of 2^-32 */
};

static inline uint8_t *canvas_row(const ScenePatch *patch, int32_t row)
{
    return patch->pixels + (size_t)(row - patch->box.top) * patch->stride;
}

static inline uint64_t random_at(uint64_t seed, int32_t col, int32_t row)
{
    return hash_mix(seed + ((uint64_t)(uint32_t)row << 32 | (uint32_t)col));
}

#endif
