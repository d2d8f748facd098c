#include "runs/run_list.h"

#include "runs/run_pairs.h"

static bool reserve(RunList *list, size_t extra, bool has_values, Status *status)
{
    return array_reserve(&list->runs, extra, status) &&
           (!has_values || array_reserve(&list->values, extra, status));
}

/* `run` is part of run `i` of the view. There is room for it. */
static inline void push(RunList *list, Run run, RunView view, size_t i)
{
    size_t count = list->runs.count;
    if (count && list->runs.items[count - 1].end >= run.start &&
        (!view.values || list->values.items[count - 1] == view.values[i])) {
        list->runs.items[count - 1].end = MAX(list->runs.items[count - 1].end, run.end);
        return;
    }
    list->runs.items[list->runs.count++] = run;
    if (view.values)
        list->values.items[list->values.count++] = view.values[i];
}

void run_list_append(RunList *list, RunView a, Status *status)
{
    if (!a.count || !reserve(list, a.count, a.values, status))
        return;
    push(list, a.runs[0], a, 0);
    array_append(&list->runs, a.runs + 1, a.count - 1, status);
    if (a.values)
        array_append(&list->values, a.values + 1, a.count - 1, status);
}

size_t run_view_search(RunView view, int32_t col)
{
    size_t low = 0;
    for (size_t high = view.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (view.runs[middle].end > col)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

void run_list_append_common(RunList *list, RunView a, RunView b, Status *status)
{
    if (!a.count || !b.count || !reserve(list, a.count + b.count, a.values, status))
        return;
    a = run_view_part(a, run_view_search(a, b.runs[0].start), a.count);
    b = run_view_part(b, a.count ? run_view_search(b, a.runs[0].start) : b.count, b.count);
    for (RunPairs pair = run_pairs(run_series(a.runs, a.count), run_series(b.runs, b.count), 0);
         run_pairs_next(&pair);)
        push(list, pair.overlap, a, pair.a);
}

void run_list_append_rest(RunList *list, RunView a, RunView b, Status *status)
{
    if (!a.count || !reserve(list, a.count + b.count, a.values, status))
        return;
    size_t k = run_view_search(b, a.runs[0].start);
    for (size_t i = 0; i < a.count; i++) {
        Run rest = a.runs[i];
        for (; k < b.count && b.runs[k].start < rest.end; k++) {
            if (b.runs[k].start > rest.start)
                push(list, (Run){rest.start, b.runs[k].start}, a, i);
            rest.start = MAX(rest.start, b.runs[k].end);
            if (b.runs[k].end > rest.end)
                break;
        }
        if (rest.start < rest.end)
            push(list, rest, a, i);
    }
}

void run_list_append_union(RunList *list, RunView a, RunView b, Status *status)
{
    if (!reserve(list, a.count + b.count, a.values || b.values, status))
        return;
    for (size_t i = 0, k = 0; i < a.count || k < b.count;) {
        if (k == b.count || (i < a.count && a.runs[i].start < b.runs[k].start)) {
            push(list, a.runs[i], a, i);
            i++;
        } else {
            push(list, b.runs[k], b, k);
            k++;
        }
    }
}

void run_list_free(RunList *list)
{
    array_free(&list->runs);
    array_free(&list->values);
}
