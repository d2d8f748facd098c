/* The main job. Miller and Stout's labelling and extreme points of every figure (Theorems 13 and
 * 23), with a block of pixels where they have one. */
#include "base/sized.h"
#include "figures/inscribed.h"
#include "figures/rows.h"

static void find_figures(const Survey *survey, Rows *rows, mathull_figures_summary *summary)
{
    Census census;
    census_scan(&census, survey);
    census_merge(&census);
    census_number(&census);
    if (survey->needs & NEED_SQUARE)
        census_inscribe_squares(&census);
    rows_write(rows, &census, summary);
    census_free(&census);
}

mathull_code mathull_figures(mathull_context *context, const mathull_image *image,
                             const mathull_selection *selection,
                             const mathull_figures_options *options, const mathull_output *output,
                             mathull_figures_summary *summary)
{
    Job *job = context;
    job_begin(job, "figures");
    Survey survey;
    Rows rows = {0};
    mathull_figures_summary found = {.size = sizeof found};
    if (survey_begin(&survey, job, image, selection, options))
        columns_choose(&rows.columns, &survey);
    if (partition_connect(&survey.partition, job, image) && rows_open(&rows, &survey, output))
        find_figures(&survey, &rows, &found);
    rows_close(&rows);
    if (job_ok(job) && job_is_root(job) && survey.needs & NEED_METRES)
        ground_warn_of_distortion(survey.ground);
    survey_free(&survey);
    sized_write(summary, &found, sizeof found);
    return job_end(job);
}
