/* A block's selected pixels, one bit each, without the words that are empty. Columns and rows count
 * from the block's top-left corner. */
#ifndef MEDIAL_AXIS_BITMAP_H
#define MEDIAL_AXIS_BITMAP_H

#include "base/box.h"
#include "runs/runs.h"

enum { WORD_PIXELS = 32 };

/* Bit i is the pixel in column col + i. */
typedef struct {
    int32_t col;
    uint32_t bits;
} BitmapWord;

typedef struct {
    Box block; /* in the image */
    int32_t width, height;
    size_t row_words; /* the most that a row can have */
    int64_t selected;

    /* For bitmap.c alone. */
    ARRAY(uint32_t) words;
    size_t *starts;     /* of each row in `words` */
    uint64_t *occupied; /* for each row, a bit for each word that is kept */
    uint32_t *draft;    /* the row being added, in full */
} Bitmap;

/* Free the bitmap whatever this returns. */
bool bitmap_init(Bitmap *bitmap, Box block, Status *status);
void bitmap_free(Bitmap *bitmap);

/* Rows are in the image's coordinates. Each is added at most once, in any order. */
void bitmap_add_row(Bitmap *bitmap, const RunRow *row, Status *status);

/* Takes back the pixel in column 0, which must be set. Its word stays. */
void bitmap_clear_first(Bitmap *bitmap, int32_t y);

/* Lists the words that are kept of row y, from left to right, and returns their number. */
size_t bitmap_row(const Bitmap *bitmap, int32_t y, BitmapWord *words);

/* How many selected pixels each row starts with, and each column. */
void bitmap_leading_in_rows(const Bitmap *bitmap, int32_t *lengths);
void bitmap_leading_in_columns(const Bitmap *bitmap, int32_t *lengths, Status *status);

#endif
