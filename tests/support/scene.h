/* Small images for tests, the same on every rank. */
#ifndef SUPPORT_SCENE_H
#define SUPPORT_SCENE_H

#include "support/harness.h"

#include <mathull/image.h>

typedef struct {
    int width, height;
    uint8_t *pixels;
} Scene;

Scene scene_blank(int width, int height);
/* Rows are separated by spaces. '.' is 0, '#' is 1, and a digit is itself. */
Scene scene_from_text(const char *text);
/* `percent` of the pixels get one of the values 1 to `classes`. */
Scene scene_noise(int width, int height, int percent, int classes, uint64_t *seed);
/* Overlapping boxes and discs of the values 0 to `classes`. */
Scene scene_blobs(int width, int height, int classes, uint64_t *seed);
Scene scene_spiral(int width, int height);
Scene scene_comb(int width, int height, bool upright);
void scene_free(Scene *scene);

/* 0 outside the scene. */
static inline int scene_at(const Scene *scene, int x, int y)
{
    bool inside = x >= 0 && y >= 0 && x < scene->width && y < scene->height;
    return inside ? scene->pixels[(size_t)y * (size_t)scene->width + (size_t)x] : 0;
}

/* As a TIFF in tiles of 16 x 16. */
void scene_save(const Scene *scene, const char *path);

/* Collective: saves it as team_path "scene.tif", and opens that. */
mathull_image *scene_open(const Scene *scene, Team *team);

#endif
