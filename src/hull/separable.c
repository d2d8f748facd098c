/* Miller and Stout, Corollary 17: two sets are separable if their hulls are disjoint. The paper
 * looks for a lattice point in both hulls, but hulls can cross without one. Here the root looks for
 * the line itself, which is parallel to an edge of one of them or to an axis. */
#include "base/sized.h"
#include "geometry/product.h"
#include "hull/point_set.h"
#include "hull/polygon.h"
#include "image/remarks.h"
#include "table/table.h"

/* Along `normal`, the first hull ends at `low` and the second begins at `high`. */
typedef struct {
    Point normal;
    int64_t low, high;
} Gap;

static Point opposite(Point step)
{
    return (Point){-step.x, -step.y};
}

static int64_t reach(Hull hull, size_t corner, Point direction)
{
    return (int64_t)point_dot(hull.corners[corner], direction);
}

static size_t farthest_corner(Hull hull, Point direction)
{
    size_t best = 0;
    for (size_t i = 1; i < hull.count; i++)
        if (reach(hull, i, direction) > reach(hull, best, direction))
            best = i;
    return best;
}

static void keep_wider(Gap *widest, Gap gap)
{
    int64_t width = gap.high - gap.low;
    int64_t best = widest->high - widest->low;
    if (width > 0 &&
        (best == 0 ||
         product_compare((Product){width, width, point_dot(widest->normal, widest->normal)},
                         (Product){best, best, point_dot(gap.normal, gap.normal)}) > 0))
        *widest = gap;
}

/* Rotating calipers: as the edge turns, the other hull's nearest corner moves on. */
static void try_edges(Hull hull, Hull other, bool is_first, Gap *widest)
{
    size_t nearest = 0;
    for (size_t i = 0; i < hull.count && hull.count > 1; i++) {
        Point edge = hull_edge(hull, i);
        Point outwards = {edge.y, -edge.x};
        if (i == 0 || hull.count == 2)
            nearest = farthest_corner(other, opposite(outwards));
        while (reach(other, hull_next(other, nearest), outwards) < reach(other, nearest, outwards))
            nearest = hull_next(other, nearest);
        int64_t low = reach(hull, i, outwards);
        int64_t high = reach(other, nearest, outwards);
        keep_wider(widest,
                   is_first ? (Gap){outwards, low, high} : (Gap){opposite(outwards), -high, -low});
    }
}

/* Of no width if there is none. */
static Gap widest_gap(Hull first, Hull second)
{
    static const Point axes[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    Gap widest = {0};
    for (size_t i = 0; i < COUNT_OF(axes); i++)
        keep_wider(&widest,
                   (Gap){axes[i], reach(first, farthest_corner(first, axes[i]), axes[i]),
                         reach(second, farthest_corner(second, opposite(axes[i])), axes[i])});
    try_edges(first, second, true, &widest);
    try_edges(second, first, false, &widest);
    return widest;
}

static int64_t common_divisor(int64_t a, int64_t b)
{
    return b ? common_divisor(b, a % b) : llabs(a);
}

/* Through the middle of the gap, in lowest terms, with rows growing downwards again. */
static void find_line(Hull first, Hull second, int64_t line[3])
{
    Gap gap = widest_gap(first, second);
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
    for (int i = 0; i < 2; i++)
        polygon_reduce(job->topo, &hulls[i]);

    int64_t sums[5] = {sets[0].members, sets[1].members}; /* then the root's line */
    if (hulls[0].count && hulls[1].count)
        find_line(hull_view(&hulls[0]), hull_view(&hulls[1]), &sums[2]);
    if (topo_sum(job->topo, sums, COUNT_OF(sums))) {
        for (int i = 0; i < 2; i++)
            if (!sums[i])
                refuse_empty(&sets[i], i ? "second" : "first", selections[i]);
        mathull_separable_summary result = {.separable = sums[2] || sums[3],
                                            .a = sums[2],
                                            .b = sums[3],
                                            .c = sums[4],
                                            .first_pixels = sums[0],
                                            .second_pixels = sums[1]};
        if (job_is_root(job))
            add_row(table, &result);
        sized_write(summary, &result, sizeof result);
    }
    for (int i = 0; i < 2; i++)
        array_free(&hulls[i]);
}

mathull_code mathull_separable(mathull_context *context, const mathull_image *image,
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
