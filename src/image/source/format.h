/* What the rest of the program asks of a kind of file. Nothing here is collective. */
#ifndef IMAGE_SOURCE_FORMAT_H
#define IMAGE_SOURCE_FORMAT_H

#include "image/source/source.h"
#include "image/source/unpack.h"
#include "topo/counters.h"

/* The tiles that hold one band of a file, or of its mask. A format's own reader starts with it. */
typedef struct {
    Packing packing;
    int band; /* its place among those that a pixel interleaves */
    int32_t tile_width;
    int32_t wanted_cols; /* of tiles. The caller says up to where it is going to read. */
} TileReader;

typedef struct {
    const Source *source;
    int band; /* from 0 */
    bool of_mask;
    Counters *counters;
    mathull_vector vector;
} TileRequest;

/* They last until the next call, and have the margins that find_runs needs. */
typedef struct {
    const uint8_t *first; /* NULL if the tile is sparse */
    size_t stride;        /* 0 if all rows are the same */
} DecodedRows;

typedef struct {
    /* Fills in the header, whose box starts at (0, 0), the notes, and the costs, on a lattice of
     * about `most_costs` cells at most. Free the source and the tags whatever this returns. */
    bool (*read_header)(Source *source, GeoTags *tags, const mathull_image_options *options,
                        int most_costs, Status *status);
    /* Fills in those of `count` reds, then greens, then blues that the file has. False if it has no
     * colour table. */
    bool (*read_colours)(const Source *source, uint16_t *colours, size_t count, Status *status);

    /* NULL after a failure. */
    TileReader *(*open)(const TileRequest *request, Status *status);
    /* The end of the rows from `row` that can be asked for at once. */
    int32_t (*batch_end)(const TileReader *reader, int32_t row);
    /* Those rows of one column of tiles. */
    bool (*read)(TileReader *reader, int32_t tile_col, int32_t row, DecodedRows *rows,
                 Status *status);
    /* Gives back the descriptor, and memory that the next read can do without. */
    void (*rest)(TileReader *reader);
    void (*close)(TileReader *reader);
} SourceFormat;

#endif
