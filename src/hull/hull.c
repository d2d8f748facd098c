/* The hull of one set: read it, search by the chosen method, number the corners, present them. */
#include "hull/hull.h"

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
    if ((unsigned)options->measure_by > MATHULL_MEASURE_BY_REDUCTION)
        return status_misuse(status, "there is no way to measure number %d",
                             (int)options->measure_by);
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

typedef struct {
    int64_t corners, members, banks_visited;
    Int128 longest_edge; /* squared */
} HullTotals;

static void add_hull_totals(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    HullTotals *a = into;
    const HullTotals *b = later;
    *a = (HullTotals){a->corners + b->corners, a->members + b->members,
                      a->banks_visited + b->banks_visited, MAX(a->longest_edge, b->longest_edge)};
}

/* A missed corner lies in the triangle between an edge and two banks' lines through its ends. */
static double error_bound(const HullSearch *search, Int128 longest_edge)
{
    double height = sqrt(int128_to_double(longest_edge)) / 2 * tan(search->widest_gap / 2);
    return height / pow(10, search->set->decimals);
}

/* Returns the number of all ranks' corners, or 0 on all if any has failed. */
static int64_t summarise(const HullSearch *search, const NumberedCorners *corners,
                         mathull_hull_summary *summary)
{
    const PointSet *set = search->set;
    HullTotals totals = {(int64_t)corners->count, set->members, search->banks_visited, 0};
    for (size_t i = 0; i < corners->count; i++) {
        Point edge = point_minus(corners->items[i].next, corners->items[i].at);
        totals.longest_edge = MAX(totals.longest_edge, point_dot(edge, edge));
    }
    if (!topo_allreduce(search->job->topo, &totals, sizeof totals, add_hull_totals, NULL))
        return 0;
    if (!set->image)
        job_describe_input(search->job, set->name, totals.members, "points");
    mathull_hull_summary own = {.corners = totals.corners,
                                .members = totals.members,
                                .stages = search->stages,
                                .banks = search->banks,
                                .banks_visited = totals.banks_visited,
                                .error_bound = error_bound(search, totals.longest_edge),
                                .tiles = search->tiles,
                                .tiles_skipped = search->tiles_skipped};
    sized_write(summary, &own, sizeof own);
    return totals.corners;
}

/* A caller that takes rows one by one is promised all of them on one rank. */
static bool root_needs_hull(const mathull_hull_options *options, const mathull_output *output)
{
    if (options->form == MATHULL_HULL_AS_CORNERS)
        return options->picture_path || table_goes_to_caller(output);
    return options->picture_path || options->measure_by == MATHULL_MEASURE_BY_OWNER ||
           table_wants_shapes(output);
}

/* The root has the hull if it needs it. */
static void present(Presentation *presentation, NumberedCorners *corners, int64_t total, Hull hull)
{
    const PointSet *set = presentation->set;
    const mathull_hull_options *options = presentation->options;
    SetMeasures measures;
    bool is_measured = false;
    if (options->form == MATHULL_HULL_AS_CORNERS) {
        presentation_add_corners(presentation, corners);
    } else {
        counters_phase(&set->job->counters, "measure");
        is_measured = options->measure_by == MATHULL_MEASURE_BY_OWNER
                          ? measure_by_owner(set, hull, options->norm, &measures)
                          : measure_by_reduction(set, corners, total, options->norm, &measures);
    }
    if (is_measured)
        presentation_add_measures(presentation, total, hull, &measures);
    if (presentation->drawing.picture && hull.count && job_ok(set->job))
        drawing_add_hull(&presentation->drawing, set, hull, is_measured ? &measures : NULL);
}

static void find_hull(PointSet *set, const mathull_hull_options *options,
                      const mathull_output *output, mathull_hull_summary *summary)
{
    Job *job = set->job;
    const HullMethod *method = hull_method(options->method);
    HullSearch search = {.job = job, .set = set, .angle_step = options->angle_step};
    NumberedCorners corners = {0};
    job_describe(job, "method", method->name);
    if (options->measure_by == MATHULL_MEASURE_BY_REDUCTION)
        job_describe(job, "measure_by", "reduction");
    Presentation presentation;
    if (presentation_open(&presentation, set, options, output)) {
        counters_phase(&job->counters, "search");
        method->find(&search);
        counters_phase(&job->counters, "number");
        search_number_corners(&search, method, &corners);
        int64_t total = summarise(&search, &corners, summary);
        if (total && method->result != LEAVES_HULL && root_needs_hull(options, output)) {
            counters_phase(&job->counters, "gather");
            corners_gather(job->topo, &corners, &search.hull);
            if (options->form == MATHULL_HULL_AS_CORNERS) {
                corners.count = 0;
                corners_of_hull(hull_view(&search.hull), &corners, &job->status);
            }
        }
        if (total)
            present(&presentation, &corners, total, hull_view(&search.hull));
        counters_phase(&job->counters, "write");
    }
    presentation_close(&presentation);
    array_free(&corners);
    array_free(&search.hull);
    array_free(&search.marks);
}

mathull_code hull_run_on_pixels(mathull_context *context, const mathull_image *image,
                                const mathull_selection *selection,
                                const mathull_hull_options *options, const mathull_output *output,
                                mathull_hull_summary *summary)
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

mathull_code hull_run_on_points(mathull_context *context, const mathull_points *points,
                                const mathull_hull_options *options, const mathull_output *output,
                                mathull_hull_summary *summary)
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
