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
} NumberFacts;

static inline void greatest_note(Greatest *greatest, int64_t value, int64_t line)
{
    if (value > greatest->value || !greatest->line)
        *greatest = (Greatest){value, line};
}

static inline void number_facts_note(NumberFacts *facts, Decimal number, int64_t line)
{
    greatest_note(&facts->order, decimal_order(number), line);
    greatest_note(&facts->decimals, decimal_decimals(number), line);
    facts->has_doubles |=
        (number.exponent < 0) & (number.digits >= decimal_powers[DECIMAL_DIGITS_OF_FLOAT - 1]);
}

/* The `whole` digits before the mark start with `first`. */
static inline void number_facts_note_mark(NumberFacts *facts, char mark, char first,
                                          ptrdiff_t whole, ptrdiff_t after_mark, int64_t line)
{
    bool unsure = (after_mark == 3) & (whole >= 1) & (whole <= 3) & (first != '0');
    int64_t *noted = &facts->mark_lines[(mark == ',' ? SURE_COMMA : SURE_POINT) + unsure];
    if (!*noted)
        *noted = line;
}

/* For facts whose lines were counted from the start of a part. */
void number_facts_shift_lines(NumberFacts *facts, int64_t lines);

Combine number_facts_combine;

/* Of the whole file's facts: the decimals of its scale, or -1 after refusing the file. Not
 * collective, but the same on all ranks. */
int number_facts_conclude(const NumberFacts *facts, char delimiter, const char *name, Job *job);

#endif
