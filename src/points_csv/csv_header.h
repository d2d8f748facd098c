/* Finds the header of a CSV file, and with it the delimiter. */
#ifndef POINTS_CSV_CSV_HEADER_H
#define POINTS_CSV_CSV_HEADER_H

#include "points_csv/fields.h"

enum { MOST_TITLE_LINES = 1000 };

/* Plain data, so that it can travel. */
typedef struct {
    CsvTextFormat format;
    Dialect dialect;
    int form, rival_form; /* the first two whose columns are all there; the rival may be -1 */
    int wanted_count, cell_count;
    struct {
        int column, slot;           /* in the file, and in the form */
    } wanted[CSV_MOST_COLUMNS + 1]; /* from left to right, then column -1 */
    int64_t body, body_line;        /* where the rows start */
    bool is_bare;                   /* neither the file nor the user has named the columns */
    int lines_passed_over;          /* above rows whose columns were given by number */
} CsvHeader;

/* Looks through a text that has just been opened, and leaves it at the rows. Not collective. */
bool header_find(CsvHeader *header, CsvText *text, const CsvRequest *request);

static inline const char *next_line(const char *at)
{
    while (!is_line_break(*at))
        at++;
    return after_line_break(at);
}

#endif
