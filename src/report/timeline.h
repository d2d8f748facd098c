/* All ranks' waits on one clock, and how much of them was communication. Nothing is collective. */
#ifndef REPORT_TIMELINE_H
#define REPORT_TIMELINE_H

#include "report/model.h"
#include "topo/event_log.h"

#define NO_WAIT SIZE_MAX

/* This much of a message leaves at once. The rest, and the sender with it, waits for the receiver.
 * It is the limit of Open MPI over TCP, and of SimGrid. */
enum { EAGER_BYTES = 64 * 1024 };

/* The waits that sent what this one received, and that received what it sent; or NO_WAIT. */
typedef struct {
    size_t source, sink;
} Partners;

typedef struct {
    Wait *waits; /* rank after rank, each in its own order */
    Partners *partners;
    size_t count;
} Timeline;

static inline bool wait_needs_receiver(const Wait *wait)
{
    return wait->bytes > EAGER_BYTES;
}

/* Whether wait `i` follows another of its rank. False beyond the last. */
static inline bool timeline_continues(const Timeline *timeline, size_t i)
{
    return i > 0 && i < timeline->count && timeline->waits[i].rank == timeline->waits[i - 1].rank;
}

/* Allocates and fills the partners. */
bool timeline_match(Timeline *timeline, Status *status);

/* Follows the critical path back from the end, and adds to seconds[phase] the time on it during
 * which a wait still lasted although every rank that it needed had come. No wait may be missing,
 * here or in a replay. */
bool timeline_communication(const Timeline *timeline, double *seconds, Status *status);

/* Moves every wait to when it would be if the ranks worked as long as they did, but messages took
 * what `model` says. hosts[rank] is below `ranks`. */
bool timeline_replay(Timeline *timeline, const Model *model, const int *hosts, int ranks,
                     Status *status);

#endif
