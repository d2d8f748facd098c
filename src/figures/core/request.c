#include "figures/core/request.h"

#include "base/sized.h"

static bool check_options(const mathull_figures_options *options, Status *status)
{
    if ((unsigned)options->by > MATHULL_BY_ALL)
        return status_misuse(status, "there is no grouping number %d", (int)options->by);
    if ((unsigned)options->geometry > MATHULL_GEOMETRY_CIRCLE)
        return status_misuse(status, "there is no geometry number %d", (int)options->geometry);
    if (options->connectivity != 4 && options->connectivity != 8)
        return status_misuse(status, "the connectivity must be 4 or 8");
    return options->norm >= 1 || status_misuse(status, "the norm must be at least 1");
}

bool survey_begin(Survey *survey, Job *job, const Image *image, const mathull_selection *selection,
                  const mathull_figures_options *options)
{
    static const char *const groupings[] = {"", "patch", "mask", "value", "all"};
    *survey = (Survey){.job = job, .image = image};
    mathull_figures_options *own = &survey->options;
    sized_read(own, sizeof *own, options);
    own->connectivity = own->connectivity ? own->connectivity : 4;
    own->norm = own->norm != 0 ? own->norm : 2;
    if (!check_options(own, &job->status) ||
        !image_select(image, selection, &survey->selection, &job->status))
        return false;
    if (own->by == MATHULL_BY_DEFAULT)
        own->by = survey->selection.is_explicit ? MATHULL_BY_MASK : MATHULL_BY_PATCH;
    job_describe(job, "by", groupings[own->by]);
    mathull_selection asked;
    sized_read(&asked, sizeof asked, selection);
    if (asked.values)
        job_describe(job, "select", asked.values);
    if (asked.bits)
        job_describe(job, "bits", asked.bits);
    return true;
}

bool survey_open_ground(Survey *survey)
{
    const Image *image = survey->image;
    if (!survey->ground)
        survey->ground =
            ground_open(survey->job, &image->geotags, image->width, image->height, image->name);
    return survey->ground;
}

void survey_free(Survey *survey)
{
    selection_free(&survey->selection);
    partition_free(&survey->partition);
    ground_close(&survey->ground);
}
