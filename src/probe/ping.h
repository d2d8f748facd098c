/* Times messages on a sample of the topology's links. */
#ifndef PROBE_PING_H
#define PROBE_PING_H

#include "job/job.h"
#include "report/model.h"

enum { PING_MOST_SIZES = 16, PING_MOST_BYTES = 1 << 30, PING_MOST_LINKS = 1024 };

/* One-way times by size, over the links of one scope. Without links, the rest is not set. */
typedef struct {
    int links, count;
    int64_t bytes[PING_MOST_SIZES];
    double median[PING_MOST_SIZES], least[PING_MOST_SIZES], most[PING_MOST_SIZES];
} Curve;

/* Collective, once connected. Tries up to `links` links of each scope, with sizes from 0 to
 * `largest`. All ranks get the same curves, or false. */
bool ping_links(Job *job, int links, int64_t largest, Curve curves[SCOPE_COUNT]);

/* Collective. The median seconds of an agreement. It is MPI's own reduction, whose algorithm and
 * routes the links do not tell. */
double ping_agreement(Topology *topo);

#endif
