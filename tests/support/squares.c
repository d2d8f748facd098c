#include "support/squares.h"

static bool rim_has(const Scene *scene, int x, int y, int side, int value)
{
    for (int i = 0; i < side; i++)
        if (scene_at(scene, x + i, y + side - 1) != value ||
            scene_at(scene, x + side - 1, y + i) != value)
            return false;
    return true;
}

int square_side_at(const Scene *scene, int x, int y)
{
    int value = scene_at(scene, x, y);
    int side = 0;
    while (value && rim_has(scene, x, y, side + 1, value))
        side++;
    return side;
}

/* A square within a larger one also lies within one that is larger by a pixel. */
static bool is_contained(const Scene *scene, const int *sides, int x, int y)
{
    int side = sides[y * scene->width + x];
    for (int top = MAX(y - 1, 0); top <= y; top++)
        for (int left = MAX(x - 1, 0); left <= x; left++)
            if (sides[top * scene->width + left] > side)
                return true;
    return false;
}

SceneSquares scene_squares(const Scene *scene)
{
    size_t area = (size_t)scene->width * (size_t)scene->height;
    SceneSquares squares = {calloc(area, sizeof(int)), calloc(area, sizeof(bool)), 0};
    for (int y = 0, at = 0; y < scene->height; y++)
        for (int x = 0; x < scene->width; x++, at++) {
            squares.sides[at] = square_side_at(scene, x, y);
            squares.is_maximal[at] = squares.sides[at] && !is_contained(scene, squares.sides, x, y);
            squares.count += squares.is_maximal[at];
        }
    return squares;
}

void scene_squares_free(SceneSquares *squares)
{
    free(squares->sides);
    free(squares->is_maximal);
}

Scene scene_for_squares(int most_width, int most_height, int classes, uint64_t *seed)
{
    int width = (int)random_between(seed, 1, most_width);
    int height = (int)random_between(seed, 1, most_height);
    int64_t kind = random_between(seed, 0, 3);
    if (kind == 0)
        return scene_noise(width, height, (int)random_between(seed, 1, 99), classes, seed);
    if (kind == 1)
        return scene_blobs(width, height, classes, seed);
    Scene scene = scene_noise(width, height, 100, 1, seed);
    for (int64_t flaws = random_between(seed, 0, kind == 2 ? 3 : 20); flaws > 0; flaws--)
        scene.pixels[random_between(seed, 0, width * height - 1)] =
            (uint8_t)random_between(seed, 0, classes - 1);
    return scene;
}
