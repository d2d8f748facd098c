/* The hull of one set: read it, search by the chosen method, number the corners, present them. */
#include "base/sized.h"
#include "hull/methods.h"
#include "hull/present.h"
#include "image/remarks.h"

#include <math.h>

static bool check_options(mathull_hull_options *options, bool has_pixels, Status *status)
{
    if (options->norm == 0)
        options->norm = 2;
    if (!hull_method(options->method))
        return status_misuse(status, "there is no hull method number %d", (int)options->method);
    if ((unsigned)options->form > MATHULL_HULL_AS_CIRCLE)
        return status_misuse(status, "there is no form of hull number %d", (int)options->form);
    if (!(options->norm >= 1))
        return status_misuse(status, "the norm must be at least 1");
    if (!(options->angle_step >= 0 && options->angle_step <= 90))
        return status_misuse(status, "the angle step must be above 0 and at most 90 degrees");
    if (options->angle_step > 0 && options->method != MATHULL_HULL_SLOPE_BANKS)
        return status_misuse(status, "an angle step is for the method slope-banks alone");
    if (!has_pixels && options->method == MATHULL_HULL_CORNER_SCAN)
        return status_misuse(status, "corner-scan needs an image; the other methods take points");
    return true;
}

/* A missed corner lies in the triangle between an edge and two banks' lines through its ends. */
static double error_bound(const HullSearch *search)
{
    Hull hull = hull_view(&search->hull);
    Int128 longest = 0;
    for (size_t i = 0; i < hull.count; i++)
        longest = MAX(longest, point_dot(hull_edge(hull, i), hull_edge(hull, i)));
    double height = sqrt(int128_to_double(longest)) / 2 * tan(search->widest_gap / 2);
    return height / pow(10, search->set->decimals);
}

static void summarise(const HullSearch *search, mathull_hull_summary *summary)
{
    const PointSet *set = search->set;
    double bound = error_bound(search);
    /* The hull is the root's alone, so sums hand out its count and the bits of its bound. */
    int64_t sums[4] = {(int64_t)search->hull.count, 0, set->members, search->banks_visited};
    memcpy(&sums[1], &bound, sizeof bound);
    if (!topo_sum(search->job->topo, sums, COUNT_OF(sums)))
        return;
    memcpy(&bound, &sums[1], sizeof bound);
    if (!set->image)
        job_describe_input(search->job, set->name, sums[2], "points");
    mathull_hull_summary own = {.corners = sums[0],
                                .members = sums[2],
                                .stages = search->stages,
                                .banks = search->banks,
                                .banks_visited = sums[3],
                                .error_bound = bound,
                                .tiles = search->tiles,
                                .tiles_skipped = search->tiles_skipped};
    sized_write(summary, &own, sizeof own);
}

static void find_hull(PointSet *set, const mathull_hull_options *options,
                      const mathull_output *output, mathull_hull_summary *summary)
{
    Job *job = set->job;
    const HullMethod *method = hull_method(options->method);
    HullSearch search = {.job = job, .set = set, .angle_step = options->angle_step};
    job_describe(job, "method", method->name);
    Presentation presentation;
    if (presentation_open(&presentation, set, options, output)) {
        counters_phase(&job->counters, "search");
        method->find(&search);
        counters_phase(&job->counters, "number");
        if (method->leaves_marks)
            marks_collect(job->topo, &search.marks, &search.hull);
        polygon_start_rightmost(&search.hull);
        summarise(&search, summary);
        presentation_show(&presentation, hull_view(&search.hull));
    }
    presentation_close(&presentation);
    array_free(&search.hull);
    array_free(&search.marks);
}

mathull_code mathull_hull_of_pixels(mathull_context *context, const mathull_image *image,
                                    const mathull_selection *selection,
                                    const mathull_hull_options *options,
                                    const mathull_output *output, mathull_hull_summary *summary)
{
    mathull_hull_options own;
    sized_read(&own, sizeof own, options);
    job_begin(context, "hull");
    check_options(&own, true, &context->status);
    PointSet set;
    if (point_set_open_pixels(&set, context, image, selection)) {
        remarks_tell_of_selections(context, image, &selection, 1);
        find_hull(&set, &own, output, summary);
    }
    point_set_close(&set);
    return job_end(context);
}

mathull_code mathull_hull_of_points(mathull_context *context, const mathull_points *points,
                                    const mathull_hull_options *options,
                                    const mathull_output *output, mathull_hull_summary *summary)
{
    mathull_hull_options own;
    sized_read(&own, sizeof own, options);
    job_begin(context, "hull");
    check_options(&own, false, &context->status);
    PointSet set;
    if (point_set_open_points(&set, context, points))
        find_hull(&set, &own, output, summary);
    point_set_close(&set);
    return job_end(context);
}
