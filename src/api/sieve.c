#include "sieve/sieve.h"

#include "api/call.h"

static mathull_code sieve_task(Job *job, const Call *call)
{
    return sieve_run(job, call->image, call->input, call->options, call->summary);
}

mathull_code mathull_sieve(mathull_context *context, const mathull_image *image,
                           const mathull_selection *selection, const mathull_sieve_options *options,
                           mathull_sieve_summary *summary)
{
    return call_run(context, sieve_task, (Call){image, selection, options, .summary = summary});
}
