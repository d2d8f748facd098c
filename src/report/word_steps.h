/* The job's time on the papers' machine, where a link carries one word a step each way, a rank uses
 * all its links at once, and computing is free. */
#ifndef REPORT_WORD_STEPS_H
#define REPORT_WORD_STEPS_H

#include "report/record.h"

/* Collective, after record_collect. Fills in the root's `word_steps`, and uses up the log. Sends no
 * point-to-point message. */
void word_steps_count(Record *record, MessageLog *log);

#endif
