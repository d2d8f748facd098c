/* Finds the header of a CSV file, and with it the delimiter. */
#ifndef INPUT_HEADER_H
#define INPUT_HEADER_H

#include "input/cells.h"
#include "input/csv.h"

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
} CsvHeader;

/* Looks through a text that has just been opened, and leaves it at the rows. Not collective. */
bool header_find(CsvHeader *header, CsvText *text, const CsvForm *forms, size_t form_count);

/* `name` is in lower case. "X_min (m)" names xmin, and so does "# xmin", as numpy writes it. */
bool cell_names(CsvCell cell, const char *name);

enum { FORM_NAMES_SIZE = 128 };

/* Such as "x,y". */
const char *form_names(const CsvForm *form, char names[FORM_NAMES_SIZE]);

#endif
