#include "union/union.h"

#include "api/call.h"
#include "base/sized.h"

static mathull_code csv_task(Job *job, const Call *call)
{
    return union_run_on_csv(job, call->input, call->options, call->output, call->summary);
}

mathull_code mathull_union_csv(mathull_context *context, const char *path,
                               const mathull_union_options *options, const mathull_output *output,
                               mathull_union_summary *summary)
{
    path = path ? path : "-";
    return call_run(context, csv_task,
                    (Call){NULL, path, options, output, summary, useful_for_text(path)});
}

static mathull_code rectangles_task(Job *job, const Call *call)
{
    mathull_rectangles own = *(const mathull_rectangles *)call->input;
    own.items = call_share(job, own.items, sizeof *own.items, &own.count);
    return union_run(job, &own, call->options, call->output, call->summary);
}

mathull_code mathull_union(mathull_context *context, const mathull_rectangles *rectangles,
                           const mathull_union_options *options, const mathull_output *output,
                           mathull_union_summary *summary)
{
    mathull_rectangles all;
    sized_read(&all, sizeof all, rectangles);
    return call_run(context, rectangles_task,
                    (Call){NULL, &all, options, output, summary, useful_for_items(all.count)});
}
