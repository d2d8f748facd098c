#include "synth/synth.h"

#include "api/call.h"

static mathull_code synth_task(Job *job, const Call *call)
{
    return synth_run(job, call->options, call->input, call->summary);
}

mathull_code mathull_synth(mathull_context *context, const mathull_synth_options *options,
                           const char *path, mathull_synth_summary *summary)
{
    return call_run(context, synth_task,
                    (Call){.input = path,
                           .options = options,
                           .summary = summary,
                           .useful_threads = useful_for_pixels(synth_pixels(options))});
}
