/* The runs of one row as a set of pixels. */
#ifndef RUNS_RUN_LIST_H
#define RUNS_RUN_LIST_H

#include "runs/runs.h"

typedef struct {
    const Run *runs;
    const uint64_t *values; /* or NULL */
    size_t count;
} RunView;

typedef struct {
    RunArray runs;
    ARRAY(uint64_t) values; /* as many, or none */
} RunList;

static inline RunView run_list_view(const RunList *list)
{
    return (RunView){list->runs.items, list->values.count ? list->values.items : NULL,
                     list->runs.count};
}

static inline RunView run_view_part(RunView view, size_t first, size_t end)
{
    if (first == end)
        return (RunView){0};
    return (RunView){view.runs + first, view.values ? view.values + first : NULL, end - first};
}

/* The first run that holds this column or lies right of it, or the count. */
size_t run_view_search(RunView view, int32_t col);

static inline void run_list_clear(RunList *list)
{
    list->runs.count = list->values.count = 0;
}

/* Each appends a set that lies right of what the list holds, and keeps the runs maximal. Values are
 * those of `a`, or in a union of both, which may overlap only if they have none. */
void run_list_append(RunList *list, RunView a, Status *status);
void run_list_append_common(RunList *list, RunView a, RunView b, Status *status);
void run_list_append_rest(RunList *list, RunView a, RunView b, Status *status);
void run_list_append_union(RunList *list, RunView a, RunView b, Status *status);

void run_list_free(RunList *list);

#endif
