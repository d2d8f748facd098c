/* Columns of numbers from a CSV file as people save them, read exactly and in parts. */
#ifndef POINTS_CSV_READ_CSV_H
#define POINTS_CSV_READ_CSV_H

#include "job/job.h"
#include "points_csv/decimal.h"

enum { CSV_MOST_COLUMNS = 4 };

/* One set of columns that the caller can use. */
typedef struct {
    const char *names[CSV_MOST_COLUMNS]; /* the rest NULL */

    /* Optional. What is wrong with a row, or NULL. It is reported with the row's line number. */
    const char *(*check)(const Decimal *row);

    const char *ruled_out_by; /* optional: a column that shows that the names mean something else */
} CsvForm;

typedef struct {
    /* In order of preference. If the first has two names, it also takes two bare columns. */
    const CsvForm *forms;
    size_t form_count;
    size_t main_form_count; /* so many are named in messages */
    const char *fields;     /* optional: the user's choice of columns, such as "x=Easting,y=2" */
} CsvRequest;

typedef struct {
    int form;        /* the first of the caller's that the header has */
    int decimals;    /* a value is its cell times 10^decimals, the same on every rank */
    int64_t total;   /* rows of all ranks */
    size_t count;    /* rows of this rank */
    int64_t *values; /* row after row, in the order of the form's names. For free(). */
} CsvRows;

/* Collective, once connected. Each rank that holds a block gets a stretch of the rows, in the order
 * of the blocks. The caller declares `path` with job_reads; "-" is the root's standard input.
 *
 * Values lie within POINT_LIMIT. A file that needs more than DECIMAL_SCALED_DIGITS from its largest
 * digit to its finest is refused, unless it was printed from doubles: then it is rounded to that
 * many, with a notice. False on all ranks, with the first bad line and no rows, if any failed. */
bool csv_read(Job *job, const char *path, const CsvRequest *request, CsvRows *rows);

#endif
