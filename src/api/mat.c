#include "medial_axis/mat.h"

#include "api/call.h"

static mathull_code mat_task(Job *job, const Call *call)
{
    return mat_run(job, call->image, call->input, call->options, call->output, call->summary);
}

mathull_code mathull_mat(mathull_context *context, const mathull_image *image,
                         const mathull_selection *selection, const mathull_mat_options *options,
                         const mathull_output *output, mathull_mat_summary *summary)
{
    return call_run(context, mat_task,
                    (Call){image, selection, options, output, .summary = summary});
}
