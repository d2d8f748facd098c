#include "support/scene.h"

#include <tiffio.h>

enum { TILE = 16 };

static void put(Scene *scene, int x, int y, int value)
{
    if (x >= 0 && y >= 0 && x < scene->width && y < scene->height)
        scene->pixels[(size_t)y * (size_t)scene->width + (size_t)x] = (uint8_t)value;
}

Scene scene_blank(int width, int height)
{
    return (Scene){width, height, calloc((size_t)width * (size_t)height + 1, 1)};
}

Scene scene_from_text(const char *text)
{
    int width = (int)strcspn(text, " ");
    Scene scene = scene_blank(width, ((int)strlen(text) + 1) / (width + 1));
    for (int y = 0; y < scene.height; y++)
        for (int x = 0; x < width; x++) {
            char c = text[y * (width + 1) + x];
            put(&scene, x, y, c == '.' ? 0 : c == '#' ? 1 : c - '0');
        }
    return scene;
}

Scene scene_noise(int width, int height, int percent, int classes, uint64_t *seed)
{
    Scene scene = scene_blank(width, height);
    for (int i = 0; i < width * height; i++)
        if (random_between(seed, 0, 99) < percent)
            scene.pixels[i] = (uint8_t)random_between(seed, 1, classes);
    return scene;
}

Scene scene_blobs(int width, int height, int classes, uint64_t *seed)
{
    Scene scene = scene_blank(width, height);
    for (int i = 0; i < 14; i++) {
        int centre_x = (int)random_between(seed, 0, width - 1);
        int centre_y = (int)random_between(seed, 0, height - 1);
        int radius = (int)random_between(seed, 1, 1 + MAX(width, height) / (3 + i));
        int value = (int)random_between(seed, 0, 2 * classes);
        for (int y = -radius; y <= radius; y++)
            for (int x = -radius; x <= radius; x++)
                if (i % 2 || x * x + y * y <= radius * radius)
                    put(&scene, centre_x + x, centre_y + y, (value + 1) / 2);
    }
    return scene;
}

Scene scene_spiral(int width, int height)
{
    Scene scene = scene_blank(width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            put(&scene, x, y, MIN(MIN(x, y), MIN(width - 1 - x, height - 1 - y)) % 2 == 0);
    for (int ring = 0; 2 * ring + 4 < MIN(width, height); ring += 2) {
        put(&scene, ring, ring + 1, 0); /* cuts the ring, and leads it into the next */
        put(&scene, ring + 1, ring + 2, 1);
    }
    return scene;
}

Scene scene_comb(int width, int height, bool upright)
{
    Scene scene = scene_blank(width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            put(&scene, x, y,
                upright ? x % 2 == 0 || y == height - 1 : y % 2 == 0 || x == width - 1);
    return scene;
}

void scene_free(Scene *scene)
{
    free(scene->pixels);
    scene->pixels = NULL;
}

void scene_save(const Scene *scene, const char *path)
{
    TIFF *tiff = TIFFOpen(path, "w");
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, scene->width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, scene->height);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_PACKBITS);
    TIFFSetField(tiff, TIFFTAG_TILEWIDTH, TILE);
    TIFFSetField(tiff, TIFFTAG_TILELENGTH, TILE);
    uint8_t tile[TILE * TILE];
    for (int top = 0; top < scene->height; top += TILE)
        for (int left = 0; left < scene->width; left += TILE) {
            for (int i = 0; i < TILE * TILE; i++)
                tile[i] = (uint8_t)scene_at(scene, left + i % TILE, top + i / TILE);
            TIFFWriteTile(tiff, tile, (uint32_t)left, (uint32_t)top, 0, 0);
        }
    TIFFClose(tiff);
}

mathull_image *scene_open(const Scene *scene, Team *team)
{
    const char *path = team_path(team, "scene.tif");
    if (team->rank == 0)
        scene_save(scene, path);
    team_barrier(team);
    mathull_image *image = NULL;
    CHECK(mathull_image_open(team->job, &path, 1, &image) == MATHULL_OK);
    return image;
}
