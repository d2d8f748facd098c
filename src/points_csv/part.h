/* The rows that start in one stretch of a CSV file. Nothing is collective. */
#ifndef POINTS_CSV_PART_H
#define POINTS_CSV_PART_H

#include "points_csv/csv_header.h"
#include "points_csv/number_facts.h"

enum {
    TAG_NEGATIVE = 128,
    TAG_BIAS = 64 /* a number with an exponent beyond it is refused, or rounded to zero */
};

/* Lines count from 1 at the part's first row. */
typedef struct {
    const CsvHeader *header;
    const CsvForm *form;
    uint64_t *digits; /* of each number, until the scale is known */
    uint8_t *tags;    /* its sign and exponent */
    size_t count, capacity;
    NumberFacts facts;
    uint64_t noted_below[2 * TAG_BIAS]; /* by exponent: fewer digits tell the facts nothing */
    int64_t lines;
    char complaint[256]; /* about the facts' bad line */
} CsvPart;

/* Reads from the text's position, where a row starts, until one starts at or after `end`, or is
 * bad. Only a failure of the machine goes to the text's status. */
void part_read(CsvPart *part, CsvText *text, int64_t end);

/* Turns the numbers into values, which the caller frees. */
int64_t *part_take_values(CsvPart *part, int decimals);

void part_free(CsvPart *part);

#endif
