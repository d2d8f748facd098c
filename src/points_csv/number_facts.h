/* What the numbers of a whole file have in common: a scale, and the meaning of their marks. */
#ifndef POINTS_CSV_NUMBER_FACTS_H
#define POINTS_CSV_NUMBER_FACTS_H

#include "job/job.h"
#include "points_csv/decimal.h"

/* The greatest of some value, and the first line that has it; 0 if none has. */
typedef struct {
    int64_t value, line;
} Greatest;

/* A number is unsure if its mark could as well group thousands, as in 1,234. */
enum { SURE_POINT, UNSURE_POINT, SURE_COMMA, UNSURE_COMMA, MARK_KINDS };

typedef struct {
    Greatest order, decimals;
    int64_t mark_lines[MARK_KINDS]; /* the first of each kind, or 0 */
    int64_t bad_line;               /* the first, or 0 */
    int64_t rows;
    bool has_doubles;
} Census;

static inline void greatest_note(Greatest *greatest, int64_t value, int64_t line)
{
    if (value > greatest->value || !greatest->line)
        *greatest = (Greatest){value, line};
}

static inline void census_note(Census *census, Decimal number, int64_t line)
{
    greatest_note(&census->order, decimal_order(number), line);
    greatest_note(&census->decimals, decimal_decimals(number), line);
    census->has_doubles |=
        (number.exponent < 0) & (number.digits >= decimal_powers[DECIMAL_DIGITS_OF_FLOAT - 1]);
}

/* The `whole` digits before the mark start with `first`. */
static inline void census_note_mark(Census *census, char mark, char first, ptrdiff_t whole,
                                    ptrdiff_t after_mark, int64_t line)
{
    bool unsure = (after_mark == 3) & (whole >= 1) & (whole <= 3) & (first != '0');
    int64_t *noted = &census->mark_lines[(mark == ',' ? SURE_COMMA : SURE_POINT) + unsure];
    if (!*noted)
        *noted = line;
}

/* For a census whose lines were counted from the start of a part. */
void census_shift_lines(Census *census, int64_t lines);

Combine census_combine;

/* Of the whole file's census: the decimals of its scale, or -1 after refusing the file. Not
 * collective, but the same on all ranks. */
int census_conclude(const Census *census, char delimiter, const char *name, Job *job);

#endif
