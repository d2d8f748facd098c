/* Decodes the tiles of one directory, and no more of them than it must. */
#ifndef IMAGE_TIFF_DECODER_H
#define IMAGE_TIFF_DECODER_H

#include "image/source/format.h"
#include "image/tiff/inflater.h"

/* A tile whose rows are all the same, known by its compressed bytes. */
typedef struct {
    size_t packed_size;
    uint8_t *packed, *row;
} PlainTile;

enum { DECODER_PLAIN_TILES = 16 };

typedef struct {
    TiffFile file;
    Tiling tiling;
    Inflater inflater;

    /* The second of each is for the tile to the right, if that is decoded along with this one. */
    uint8_t *memory[2];
    int64_t held[2]; /* the tile in that memory, or -1 */
    Buffer packed[2];
    int32_t wanted_cols; /* of tiles: the caller may say up to where it will read */

    int32_t next_row; /* of a long strip */
    PlainTile plain[DECODER_PLAIN_TILES];
    size_t plain_count;
} Decoder;

/* Close the decoder whatever this returns. It must not move. */
bool decoder_open(Decoder *decoder, const char *path, int64_t directory, Status *status);

/* The end of the rows from `row` that can be asked for at once. */
int32_t decoder_batch_end(const Decoder *decoder, int plane, int32_t row);

/* The rows from `row` of one column of tiles. `plane` is the band if the file is planar, else 0. */
bool decoder_read(Decoder *decoder, int plane, int32_t tile_col, int32_t row, DecodedRows *rows,
                  Status *status);

/* Gives back the descriptor, and memory that the next read can do without. */
void decoder_rest(Decoder *decoder);

void decoder_close(Decoder *decoder);

#endif
