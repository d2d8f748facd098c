/* The parts of a report. Each adds its keys to the JSON object, on the root alone. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "report/record.h"
#include "report/spread.h"

typedef struct {
    const Record *record;
    Status *status;
    json_t *json;
    json_t *notes; /* sentences that a reader must see before trusting the numbers */
} Report;

/* Null if the link has carried nothing. */
json_t *link_as_json(int from, LinkLoad link);
bool link_is_busier(LinkLoad link, LinkLoad than);

void report_machine(Report *report);
void report_phases(Report *report);
void report_messages(Report *report);

#endif
