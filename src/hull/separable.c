/* The job of `separable`: read both sets, find the gap between them, and write its line. */
#include "hull/separable.h"

#include "base/sized.h"
#include "hull/point_set.h"
#include "hull/widest_gap.h"
#include "image/remarks.h"
#include "table/table.h"

static int64_t common_divisor(int64_t a, int64_t b)
{
    return b ? common_divisor(b, a % b) : llabs(a);
}

/* Through the middle of the gap, in lowest terms, with rows growing downwards again. */
static void find_line(Gap gap, int64_t line[3])
{
    int64_t terms[3] = {2 * gap.normal.x, -2 * gap.normal.y, gap.low + gap.high};
    int64_t divisor = common_divisor(common_divisor(terms[0], terms[1]), terms[2]);
    for (int i = 0; i < 3 && divisor; i++)
        line[i] = terms[i] / divisor;
}

static void refuse_empty(const PointSet *set, const char *which, const mathull_selection *selection)
{
    mathull_selection own;
    sized_read(&own, sizeof own, selection);
    const char *values = own.values ? own.values : own.bits ? "of any value" : "other than 0";
    status_fail(&set->job->status, "%s: the %s set is empty: no pixel is %s%s%s", set->name, which,
                values, own.bits ? " with one of the bits " : "", own.bits ? own.bits : "");
}

static void add_row(Table *table, const mathull_separable_summary *result)
{
    Cell cells[] = {cell_integer(result->separable), cell_integer(result->a),
                    cell_integer(result->b), cell_integer(result->c)};
    if (!result->separable)
        cells[1] = cells[2] = cells[3] = cell_empty();
    table_add(table, 0, cells, NULL);
}

static void separate(PointSet sets[2], const mathull_selection *selections[2], Table *table,
                     mathull_separable_summary *summary)
{
    Job *job = sets[0].job;
    counters_phase(&job->counters, "search");
    PointArray hulls[2] = {0};
    for (int i = 0; i < 2; i++)
        point_set_hull(&sets[i], &hulls[i]);

    int64_t pixels[2] = {sets[0].members, sets[1].members};
    if (topo_sum(job->topo, pixels, COUNT_OF(pixels)))
        for (int i = 0; i < 2; i++)
            if (!pixels[i])
                refuse_empty(&sets[i], i ? "second" : "first", selections[i]);
    if (job_ok(job)) {
        int64_t line[3] = {0};
        find_line(widest_gap(job->topo, (Hull[]){hull_view(&hulls[0]), hull_view(&hulls[1])}),
                  line);
        mathull_separable_summary result = {.separable = line[0] || line[1],
                                            .a = line[0],
                                            .b = line[1],
                                            .c = line[2],
                                            .first_pixels = pixels[0],
                                            .second_pixels = pixels[1]};
        if (job_is_root(job))
            add_row(table, &result);
        sized_write(summary, &result, sizeof result);
    }
    for (int i = 0; i < 2; i++)
        array_free(&hulls[i]);
}

mathull_code separable_run(mathull_context *context, const mathull_image *image,
                           const mathull_selection *first, const mathull_selection *second,
                           const mathull_output *output, mathull_separable_summary *summary)
{
    static const Field fields[] = {{"separable", MATHULL_CELL_INTEGER},
                                   {"a", MATHULL_CELL_INTEGER},
                                   {"b", MATHULL_CELL_INTEGER},
                                   {"c", MATHULL_CELL_INTEGER}};
    static const TableSpec spec = {"separable", fields, COUNT_OF(fields), .shapes = SHAPE_NONE};
    job_begin(context, "separable");
    Selection other = {0};
    image_select(image, second, &other, &context->status);
    PointSet sets[2];
    if (point_set_open_pixels(&sets[0], context, image, first)) {
        sets[1] = sets[0]; /* a view of the same block */
        sets[1].selection = other;
        Table *table = table_open(context, output, &spec);
        const mathull_selection *both[] = {first, second};
        remarks_tell_of_selections(context, image, both, 2);
        if (table)
            separate(sets, both, table, summary);
        table_close(&table);
    }
    point_set_close(&sets[0]);
    selection_free(&other);
    return job_end(context);
}
