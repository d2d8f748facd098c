#include "figures/core/request.h"

#include "base/sized.h"

static bool check_values(const mathull_figures_options *options, Status *status)
{
    for (size_t i = 0; i < options->value_count; i++) {
        const mathull_values *values = options->values ? &options->values[i] : NULL;
        if (!values || !values->image || !values->name || !*values->name)
            return status_misuse(status, "values need a name and an image");
        if (strpbrk(values->name, ", ") || strlen(values->name) > MATHULL_MOST_NAME_BYTES)
            return status_misuse(
                status, "'%s' cannot name values: use at most %d bytes, and no comma or space",
                values->name, MATHULL_MOST_NAME_BYTES);
    }
    return true;
}

static bool read_edge_depth(Request *request)
{
    const char *text = request->options.edge_depth;
    return length_parse(text ? text : "1", &request->edge_depth) ||
           status_misuse(&request->job->status,
                         "the edge depth is pixels as in 2.5, or metres as in 100m, not '%s'",
                         text);
}

static bool check_options(const mathull_figures_options *options, Status *status)
{
    if ((unsigned)options->by > MATHULL_BY_ALL)
        return status_misuse(status, "there is no grouping number %d", (int)options->by);
    if ((unsigned)options->geometry > MATHULL_GEOMETRY_NONE)
        return status_misuse(status, "there is no geometry number %d", (int)options->geometry);
    if ((unsigned)options->method > MATHULL_FIGURES_MILLER_STOUT)
        return status_misuse(status, "there is no method number %d", (int)options->method);
    if (options->connectivity != 4 && options->connectivity != 8)
        return status_misuse(status, "the connectivity must be 4 or 8");
    return options->norm >= 1 || status_misuse(status, "the norm must be at least 1");
}

bool request_begin(Request *request, Job *job, const Image *image,
                   const mathull_selection *selection, const mathull_figures_options *options)
{
    static const char *const groupings[] = {"", "patch", "mask", "value", "all"};
    *request = (Request){.job = job, .image = image};
    mathull_figures_options *own = &request->options;
    sized_read(own, sizeof *own, options);
    own->connectivity = own->connectivity ? own->connectivity : 4;
    own->norm = own->norm != 0 ? own->norm : 2;
    if (!check_options(own, &job->status) || !check_values(own, &job->status) ||
        !read_edge_depth(request) ||
        !image_select(image, selection, &request->selection, &job->status))
        return false;
    if (own->by == MATHULL_BY_DEFAULT)
        own->by = request->selection.is_explicit ? MATHULL_BY_MASK : MATHULL_BY_PATCH;
    job_describe(job, "by", groupings[own->by]);
    job_describe(job, "method", own->method == MATHULL_FIGURES_MERGE ? "merge" : "miller-stout");
    mathull_selection asked;
    sized_read(&asked, sizeof asked, selection);
    if (asked.values)
        job_describe(job, "select", asked.values);
    if (asked.bits)
        job_describe(job, "bits", asked.bits);
    return true;
}

bool request_open_georef(Request *request)
{
    const Image *image = request->image;
    if (!request->georef)
        request->georef =
            georef_open(request->job, &image->geotags, image->width, image->height, image->name);
    return request->georef;
}

void request_free(Request *request)
{
    selection_free(&request->selection);
    partition_free(&request->partition);
    georef_close(&request->georef);
}
