/* A window that slides over a text file or a pipe, with one byte for each code unit. UTF-16 and
 * UTF-32 are narrowed to ASCII, which is all that names and numbers need. Nothing is collective. */
#ifndef POINTS_CSV_TEXT_WINDOW_H
#define POINTS_CSV_TEXT_WINDOW_H

#include "base/buffer.h"
#include "topo/counters.h"

enum {
    TEXT_CHUNK = 1 << 18, /* units: it stays in the cache while it is parsed */
    TEXT_PADDING = 16     /* zeros behind the window, for loads of whole words */
};

/* What the first reader finds out. Plain data, so that it can travel. */
typedef struct {
    int64_t length; /* in units; unknown for a stream */
    int32_t unit;   /* bytes */
    bool big_endian;
    bool is_stream; /* only the process that opened it can read it, once */
} CsvTextFormat;

typedef struct {
    const char *name; /* for messages */
    Status *status;
    Counters *counters;
    CsvTextFormat format;
    int file;
    Buffer window;
    int64_t offset; /* of the window, in units */
    size_t at;      /* what lies before it in the window has been used */
    bool ended;     /* the window holds the end, to which a line feed was added */
} CsvText;

/* A text that is not open yet. "-" is standard input. */
CsvText csv_text_named(const char *path, Status *status, Counters *counters);

/* Opens it, reads the first chunk, and finds the format. Refuses what is no text. */
bool csv_text_open(CsvText *text, const char *path);

/* Opens a file whose format another process has found. The window is empty. */
bool csv_text_join(CsvText *text, const char *path, CsvTextFormat format);

/* Empties the window and puts it at `offset`. Not for streams. */
bool csv_text_seek(CsvText *text, int64_t offset);

/* Drops what has been used and reads on. False after a failure, or if the text had ended. */
bool csv_text_slide(CsvText *text);

/* The end of the window's last whole line. */
const char *csv_text_lines_end(const CsvText *text);

void csv_text_close(CsvText *text);

static inline const char *csv_text_cursor(const CsvText *text)
{
    return (const char *)text->window.items + text->at;
}

static inline int64_t csv_text_position(const CsvText *text)
{
    return text->offset + (int64_t)text->at;
}

static inline bool is_line_break(char c)
{
    return c == '\n' || c == '\r';
}

/* Steps over the line break at `at`: CR, LF or both. */
static inline const char *after_line_break(const char *at)
{
    return at + 1 + (at[0] == '\r' && at[1] == '\n');
}

#endif
