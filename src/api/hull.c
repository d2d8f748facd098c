#include "hull/hull.h"

#include "api/call.h"
#include "hull/separable.h"

static mathull_code pixels_task(Job *job, const Call *call)
{
    return hull_run_on_pixels(job, call->image, call->input, call->options, call->output,
                              call->summary);
}

mathull_code mathull_hull_of_pixels(mathull_context *context, const mathull_image *image,
                                    const mathull_selection *selection,
                                    const mathull_hull_options *options,
                                    const mathull_output *output, mathull_hull_summary *summary)
{
    return call_run(context, pixels_task,
                    (Call){image, selection, options, output, .summary = summary});
}

static mathull_code points_task(Job *job, const Call *call)
{
    mathull_points own = call_share_points(job, call->input);
    return hull_run_on_points(job, &own, call->options, call->output, call->summary);
}

mathull_code mathull_hull_of_points(mathull_context *context, const mathull_points *points,
                                    const mathull_hull_options *options,
                                    const mathull_output *output, mathull_hull_summary *summary)
{
    return call_run(context, points_task,
                    (Call){NULL, points, options, output, summary, useful_for_points(points)});
}

static mathull_code separable_task(Job *job, const Call *call)
{
    const mathull_selection *const *sets = call->input;
    return separable_run(job, call->image, sets[0], sets[1], call->output, call->summary);
}

mathull_code mathull_separable(mathull_context *context, const mathull_image *image,
                               const mathull_selection *first, const mathull_selection *second,
                               const mathull_output *output, mathull_separable_summary *summary)
{
    const mathull_selection *sets[] = {first, second};
    return call_run(context, separable_task,
                    (Call){image, sets, .output = output, .summary = summary});
}
