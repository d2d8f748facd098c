/* A block's selected pixels, one bit each, without the words that are empty. They are spooled.
 * Columns and rows count from the block's top-left corner. */
#ifndef MEDIAL_AXIS_BITMAP_H
#define MEDIAL_AXIS_BITMAP_H

#include "base/box.h"
#include "base/spool.h"
#include "runs/runs.h"

enum { WORD_PIXELS = 32 };

/* Bit i is the pixel in column col + i. */
typedef struct {
    int32_t col;
    uint32_t bits;
} BitmapWord;

/* In the spool: a bit for each word of the row that is kept, and then those words. */
typedef struct {
    uint64_t offset, size; /* of no size if it has no pixel */
} StoredRow;

typedef struct {
    Box block; /* in the image */
    int32_t width, height;
    size_t row_words; /* the most that a row can have */
    int64_t selected;

    /* For bitmap.c alone. */
    Spool *spool;
    StoredRow *rows;
    uint64_t *record; /* the row being added, as it will be stored, */
    uint32_t *draft;  /* and in full */
} Bitmap;

/* Free the bitmap whatever this returns. */
bool bitmap_init(Bitmap *bitmap, Box block, Scratch *scratch);
void bitmap_free(Bitmap *bitmap);

/* Rows are in the image's coordinates. Each is added at most once, in any order. */
void bitmap_add_row(Bitmap *bitmap, const RunRow *row, Status *status);

/* Takes back the pixel in column 0, which must be set. Its word stays. */
void bitmap_clear_first(Bitmap *bitmap, int32_t y);

/* Lists the words that are kept of row y, from left to right, and returns their number. Once
 * the spool has failed, rows may seem empty. */
size_t bitmap_row(const Bitmap *bitmap, int32_t y, BitmapWord *words);

/* How many selected pixels each row starts with, and each column. */
void bitmap_leading_in_rows(const Bitmap *bitmap, int32_t *lengths);
void bitmap_leading_in_columns(const Bitmap *bitmap, int32_t *lengths, Status *status);

#endif
