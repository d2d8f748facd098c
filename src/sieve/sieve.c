/* The sieve reads its block three times: the main job finds the patches and their sizes, each small
 * patch finds its largest neighbour, and the pixels get their new values. */
#include "sieve/sieve.h"

#include "base/sized.h"
#include "figures/merge/merge.h"
#include "figures/scan/scan.h"
#include "image/remarks.h"
#include "sieve/chains.h"
#include "sieve/neighbours.h"
#include "sieve/result.h"

static bool check_options(const mathull_sieve_options *options, Status *status)
{
    if (options->min_pixels < 1)
        return status_misuse(status, "the sieve needs a least size of 1 pixel or more");
    return options->path || options->raster ||
           status_misuse(status, "the sieve needs a path or a raster for its result");
}

static void plan(Request *request, Job *job, const Image *image, const mathull_selection *selection,
                 const mathull_sieve_options *options)
{
    mathull_selection asked;
    sized_read(&asked, sizeof asked, selection);
    bool is_explicit = asked.values || asked.bits;
    asked.values = is_explicit ? asked.values : "..";
    mathull_figures_options patches = {
        .size = sizeof patches, .by = MATHULL_BY_PATCH, .connectivity = options->connectivity};
    request_begin(request, job, image, &asked, &patches);
    request->selection.is_explicit = is_explicit;
    request->needs |= NEED_LABELS;
    check_options(options, &job->status);
}

static void absorb_patches(const Request *request, int64_t min_pixels, SieveResult *result,
                           mathull_sieve_summary *summary)
{
    Store store;
    store_open(&store, request);
    figures_scan(&store);
    figures_merge(&store);
    store_number(&store);
    Pointers pointers;
    pointers_open(&pointers, &store, min_pixels);
    pointers_aim(&pointers);
    int64_t counts[] = {pointers.small, chains_follow(&pointers)};
    sieve_result_paint(result, &pointers.labels);
    topo_sum(request->job->topo, counts, COUNT_OF(counts));
    *summary = (mathull_sieve_summary){sizeof *summary, store.total, counts[0], counts[1]};
    pointers_free(&pointers);
    store_free(&store);
}

mathull_code sieve_run(mathull_context *context, const mathull_image *image,
                       const mathull_selection *selection, const mathull_sieve_options *options,
                       mathull_sieve_summary *summary)
{
    Job *job = context;
    job_begin(job, "sieve");
    mathull_sieve_options own;
    sized_read(&own, sizeof own, options);
    Request request;
    SieveResult result = {0};
    mathull_sieve_summary found = {.size = sizeof found};
    plan(&request, job, image, selection, &own);
    if (partition_connect(&request.partition, job, image) &&
        sieve_result_open(&result, &request, &own)) {
        if (request.selection.is_explicit)
            remarks_tell_of_selections(job, image, &selection, 1);
        absorb_patches(&request, own.min_pixels, &result, &found);
    }
    sieve_result_close(&result);
    request_free(&request);
    sized_write(summary, &found, sizeof found);
    return job_end(job);
}
