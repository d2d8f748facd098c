/* Hockney's model of a link: a message of n bytes takes start_up + n * per_byte seconds. */
#ifndef REPORT_MODEL_H
#define REPORT_MODEL_H

#include "base/status.h"

#include <jansson.h>

typedef enum { WITHIN_HOST, BETWEEN_HOSTS, SCOPE_COUNT } Scope;

typedef struct {
    bool is_known;
    double start_up, per_byte;
} Cost;

typedef struct {
    Cost costs[SCOPE_COUNT];
    double agreement_step; /* seconds; 0 if it is to be a start-up */
} Model;

/* The name and version by which a probe's result is recognised. */
#define PROBE_FORMAT "mathull-probe"
#define AGREEMENT_STEP_KEY "agreement_step_seconds"
enum { PROBE_VERSION = 1 };

/* "within_host" or "between_hosts". */
const char *scope_name(Scope scope);

static inline double cost_of(Cost cost, double bytes)
{
    return cost.start_up + bytes * cost.per_byte;
}

/* An agreement of P ranks takes log2 P steps. */
int agreement_steps(int ranks);

/* Fits at least two times, whose sizes rise from 0. */
Cost cost_fit(const int64_t *bytes, const double *seconds, int count);
/* The root mean square of the fit's errors, each as a share of the larger of its two times. */
double cost_error(Cost cost, const int64_t *bytes, const double *seconds, int count);

/* An object with the two costs, or null if they are not known. */
json_t *cost_as_json(Cost cost);

/* Reads a probe's result. Not collective. */
bool model_read(Model *model, const char *path, Status *status);

#endif
