#include "figures/figures.h"

#include "api/call.h"

static mathull_code figures_task(Job *job, const Call *call)
{
    return figures_run(job, call->image, call->input, call->options, call->output, call->summary);
}

mathull_code mathull_figures(mathull_context *context, const mathull_image *image,
                             const mathull_selection *selection,
                             const mathull_figures_options *options, const mathull_output *output,
                             mathull_figures_summary *summary)
{
    return call_run(context, figures_task,
                    (Call){image, selection, options, output, .summary = summary});
}
