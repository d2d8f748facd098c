/* How CSV text falls into cells and rows: RFC 4180, but with any delimiter, with blanks around a
 * cell, and with a quote that is ordinary unless it starts a cell. Nothing is collective. */
#ifndef POINTS_CSV_CELLS_H
#define POINTS_CSV_CELLS_H

#include "points_csv/text_window.h"

enum { CHAR_OTHER, CHAR_BLANK, CHAR_QUOTE, CHAR_DELIMITER, CHAR_BREAK };

typedef struct {
    char delimiter; /* a space stands for any run of spaces and tabs */
    uint8_t kinds[256];
} Dialect;

Dialect dialect_of(char delimiter);

/* Excel takes the delimiter from a first line such as "sep=;". 0 for any other line. */
char declared_delimiter(const char *at);

typedef struct {
    const char *start, *end; /* without its quotes and the blanks around it */
    const char *stop;        /* the delimiter or line break behind it; NULL if its quote is open */
    int64_t line_breaks;     /* within the quotes */
    bool overruns;           /* text follows the closing quote */
} CsvCell;

/* The cell at `at`. A line break precedes `end`. */
CsvCell cell_cut(const Dialect *dialect, const char *at, const char *end);

/* What a reader that starts in the middle of a file must know of all before it. */
typedef enum {
    AT_ROW,
    AFTER_CR,
    AT_CELL,
    IN_CELL,
    IN_QUOTES,
    AFTER_QUOTE,
    CSV_STATE_COUNT
} CsvState;

/* The state in which a stretch of text ends, for each in which it may start. Held as start ^ end,
 * so that zeros stand for no text. */
typedef struct {
    uint8_t flips[8];
} StateMap;

static inline CsvState state_after(const StateMap *map, CsvState start)
{
    return (CsvState)(start ^ map->flips[start]);
}

/* Of the text from its position up to `end`, which this uses up. */
StateMap state_map_of(const Dialect *dialect, CsvText *text, int64_t end);

/* Appends one map to another, as a Combine. */
void state_map_append(void *into, const void *later, size_t size, void *user);

/* Moves the text, which is in `state`, to the start of a row, or to `end` if that comes first. */
void skip_to_row(const Dialect *dialect, CsvText *text, CsvState state, int64_t end);

#endif
