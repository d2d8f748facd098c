/* An accumulator is a measure that needs sums of its own, with the columns that show it. A new one
 * is a file in figures/columns, and an entry in the table of columns.c. */
#ifndef FIGURES_CORE_ACCUMULATOR_H
#define FIGURES_CORE_ACCUMULATOR_H

#include "base/spool.h"
#include "figures/core/request.h"
#include "runs/runs.h"

/* Says a cell's type and decimals. */
typedef enum {
    UNIT_COUNT,
    UNIT_HOLES, /* a count, but only of connected figures */
    UNIT_PIXELS,
    UNIT_RATIO,
    UNIT_ANGLE,
    UNIT_METRES,
    UNIT_SQUARE_METRES,
    UNIT_MAP,
    UNIT_LONLAT, /* from here on, a cell is more than a copy of a field of Measures */
    UNIT_SAMPLE,
    UNIT_EXTREMES,
    UNIT_WKT
} Unit;

typedef struct {
    const char *name;
    Unit unit;
    size_t offset;     /* in Measures; unused by an accumulator */
    unsigned needs;    /* beside those of its unit */
    unsigned defaults; /* a bit for each GeorefKind with which it is a default column */
    const char *help;  /* NULL to share that of the column before */
} Column;

/* A row as the scan has it: each run belongs to the open figure in some slot. */
typedef struct {
    RunRow pixels;
    const uint32_t *slots;
} SlottedRow;

typedef struct {
    SlottedRow above, here;
    const int32_t *stacked; /* for each run here: its pixels that lie right under its figure's */
    uint8_t *sums;          /* of slot 0 */
    size_t stride;
} ScannedRows;

static inline void *sums_of_run(const ScannedRows *rows, const SlottedRow *row, size_t run)
{
    return rows->sums + row->slots[run] * rows->stride;
}

/* Pixel edges on a block's border. Beyond them lies the same figure, which only the block below or
 * to the right is told; or, for NEED_GAPS, pixels that are missing. */
typedef struct {
    Box block;
    Direction side;
    Run along; /* columns, or rows */
    bool faces_gap;
} SeamStretch;

enum { ACCUMULATOR_MOST_COLUMNS = 8, EXTRAS_MOST_BYTES = 256 };

typedef struct Accumulation Accumulation;
struct PieceLabels;
struct MeasuredFigure;

/* Sums start as zeros, are aligned to eight bytes, and must not depend on how a figure is cut. They
 * are made either by add_row or by collect. All but `size`, `join` and `finish` may be left out. */
typedef struct {
    Column columns[ACCUMULATOR_MOST_COLUMNS];
    unsigned serves; /* needs for which it runs, even if none of its columns is chosen */
    size_t size;

    /* If set, it runs once for each name that this gives, up to the first NULL. Its columns are
     * then called NAME_COLUMN. */
    const char *(*name_of_copy)(const Request *request, size_t copy);

    /* Neither is collective. `open` may refuse the request, and change the size and the cells.
     * `close` is called if it has left a state, also after a failure. */
    bool (*open)(Accumulation *use);
    void (*close)(Accumulation *use);

    /* During the scan. The sums travel with their piece, so all together are EXTRAS_MOST_BYTES. */
    void (*add_row)(const Accumulation *use, const ScannedRows *rows);
    void (*cross_seam)(const Accumulation *use, void *sums, const SeamStretch *stretch);

    /* Once the figures are numbered. The first two share one more reading of the block with the
     * other accumulators, which a failure cuts short. `collect` follows, and is collective. It may
     * read the block by itself, and leaves `totals` filled. */
    void (*begin_labels)(Accumulation *use);
    void (*add_labels)(Accumulation *use, const void *label_row);
    void (*collect)(Accumulation *use, struct PieceLabels *labels);

    void (*join)(const Accumulation *use, void *into, const void *more);
    /* Sets the values of `use->cells`, or the type of those that are empty or not. */
    void (*finish)(Accumulation *use, const void *sums, const struct MeasuredFigure *figure);
} Accumulator;

/* An accumulator at work in one job. */
struct Accumulation {
    const Accumulator *kind;
    const Request *request;
    size_t copy;
    unsigned chosen; /* a bit for each column that is wanted */
    size_t size;
    size_t offset; /* in a piece's extras */
    void *state;
    mathull_cell cells[ACCUMULATOR_MOST_COLUMNS];
    Spool totals[2]; /* of this block's figures and of others': see figure_totals.h */
};

/* For sums that are all Int128. */
void accumulator_add_int128(const Accumulation *use, void *into, const void *more);

/* Joins the sums of all that work during the scan. `more` need not be aligned. */
void extras_join(const Request *request, uint8_t *into, const uint8_t *more);

#endif
