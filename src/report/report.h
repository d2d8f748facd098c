/* The parts of a report. Each adds its keys to the JSON object, on the root alone. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "report/record.h"

typedef struct {
    const Record *record;
    Status *status;
    json_t *json;
    json_t *notes; /* sentences that a reader must see before trusting the numbers */
} Report;

/* Of one quantity over the ranks. */
typedef struct {
    double least, most, sum;
    int count;
} Spread;

void spread_add(Spread *spread, double value);
json_t *spread_of_counts(Spread spread);
json_t *spread_of_seconds(Spread spread);

/* Null if the link has carried nothing. */
json_t *link_as_json(int from, LinkLoad link);
bool link_is_busier(LinkLoad link, LinkLoad than);

void report_machine(Report *report);
void report_phases(Report *report);
void report_messages(Report *report);

#endif
