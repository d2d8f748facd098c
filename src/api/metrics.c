#include "metrics/metrics.h"

#include "api/call.h"

static mathull_code metrics_task(Job *job, const Call *call)
{
    return metrics_run(job, call->image, call->input, call->options, call->output, call->summary);
}

mathull_code mathull_metrics(mathull_context *context, const mathull_image *image,
                             const mathull_selection *selection,
                             const mathull_metrics_options *options, const mathull_output *output,
                             mathull_metrics_summary *summary)
{
    return call_run(context, metrics_task,
                    (Call){image, selection, options, output, .summary = summary});
}
