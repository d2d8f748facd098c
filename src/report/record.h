/* The event logs of all ranks, brought together on the root, and the files that are made from them.
 */
#ifndef REPORT_RECORD_H
#define REPORT_RECORD_H

#include "report/clock.h"
#include "report/machine.h"
#include "report/text_out.h"
#include "report/timeline.h"

typedef struct {
    Account account;
    Place place;
    int comm_rank; /* its number in the context's communicator */
    int block, parent;
    int64_t rounds;
    double opened, closed, clock_error;
    int wait_count, span_count;
    bool lost_waits, lost_spans;
} RankRecord;

/* Ranks have the topology's numbers, and times are on the root's clock. */
typedef struct {
    Job *job;
    const Description *description;
    const Model *model; /* or NULL */

    RankRecord *ranks;
    int size;
    int *hosts, host_count; /* each rank's, numbered in the order of their first ranks */
    double opened, closed;  /* by the first rank and by the last */
    bool lost_waits, lost_spans;

    ARRAY(const char *) phases; /* names, which the waits and spans now refer to */
    Timeline timeline;
    TimeSpan *spans;
    size_t span_count;
    int64_t *word_steps; /* of each phase alone, then of the job; for free() */
} Record;

/* Collective. Fills in the rest of the root's record, whose first three fields are set. Others
 * learn of a failure on the root only at the next agreement. Free the record in either case. */
bool record_collect(Record *record, EventLog *event_log, const Clock *clock);
void record_free(Record *record);

/* All zero if the rank never came to that phase. */
const PhaseAccount *record_phase(const Record *record, int rank, size_t phase);

/* These run on the root alone. */
typedef void RecordWriter(const Record *record, TextOut *text);
RecordWriter traffic_write, report_write, trace_write;

#endif
