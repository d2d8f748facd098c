/* Walks over the tiles or strips of a one-band, 8-bit TIFF with libtiff alone. C and C++. */
#ifndef PEERS_TILES_H
#define PEERS_TILES_H

#include <stdlib.h>
#include <tiffio.h>

typedef struct {
    TIFF *tiff;
    uint32_t width, height, tile_width, tile_height, next;
    uint32_t left, top; /* of the tile in `pixels` */
    uint8_t *pixels;
} Tiles;

static inline Tiles tiles_open(const char *path)
{
    TIFFSetWarningHandler(NULL);
    Tiles tiles = {TIFFOpen(path, "r"), 0, 0, 0, 0, 0, 0, 0, NULL};
    if (!tiles.tiff)
        exit(EXIT_FAILURE);
    TIFFGetField(tiles.tiff, TIFFTAG_IMAGEWIDTH, &tiles.width);
    TIFFGetField(tiles.tiff, TIFFTAG_IMAGELENGTH, &tiles.height);
    tiles.tile_width = tiles.width;
    TIFFGetFieldDefaulted(tiles.tiff, TIFFTAG_ROWSPERSTRIP, &tiles.tile_height);
    TIFFGetField(tiles.tiff, TIFFTAG_TILEWIDTH, &tiles.tile_width);
    TIFFGetField(tiles.tiff, TIFFTAG_TILELENGTH, &tiles.tile_height);
    tmsize_t size = TIFFIsTiled(tiles.tiff) ? TIFFTileSize(tiles.tiff) : TIFFStripSize(tiles.tiff);
    tiles.pixels = (uint8_t *)_TIFFmalloc(size);
    return tiles;
}

/* Decodes the next one. 0 after the last. */
static inline int tiles_next(Tiles *tiles)
{
    int tiled = TIFFIsTiled(tiles->tiff);
    if (tiles->next == (tiled ? TIFFNumberOfTiles : TIFFNumberOfStrips)(tiles->tiff))
        return 0;
    uint32_t across = (tiles->width + tiles->tile_width - 1) / tiles->tile_width;
    tiles->left = tiles->next % across * tiles->tile_width;
    tiles->top = tiles->next / across * tiles->tile_height;
    if ((tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(tiles->tiff, tiles->next++,
                                                             tiles->pixels, -1) < 0)
        exit(EXIT_FAILURE);
    return 1;
}

#endif
