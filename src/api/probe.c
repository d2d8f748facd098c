#include "probe/probe.h"

#include "api/call.h"

static mathull_code probe_task(Job *job, const Call *call)
{
    return probe_run(job, call->options, call->output, call->summary);
}

mathull_code mathull_probe(mathull_context *context, const mathull_probe_options *options,
                           const mathull_output *output, mathull_probe_summary *summary)
{
    return call_run(context, probe_task,
                    (Call){.options = options, .output = output, .summary = summary});
}
