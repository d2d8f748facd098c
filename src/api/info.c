#include "info/info.h"

#include "api/call.h"

static mathull_code info_task(Job *job, const Call *call)
{
    mathull_image_info *copy = NULL;
    mathull_image_info **info = call->summary ? call->summary : &copy;
    mathull_code code = info_run(job, call->image, call->input, call->options, info);
    mathull_info_free(&copy);
    return code;
}

mathull_code mathull_info(mathull_context *context, const mathull_image *image,
                          const mathull_selection *selection, const mathull_info_options *options,
                          mathull_image_info **info)
{
    *info = NULL;
    return call_run(context, info_task, (Call){image, selection, options, .summary = info});
}
