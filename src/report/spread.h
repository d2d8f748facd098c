/* The least, mean and most of one quantity over the ranks. */
#ifndef REPORT_SPREAD_H
#define REPORT_SPREAD_H

#include "report/text_out.h"

typedef struct {
    double least, most, sum;
    int count;
} Spread;

void spread_add(Spread *spread, double value);
json_t *spread_of_counts(Spread spread);
json_t *spread_of_seconds(Spread spread);

#endif
