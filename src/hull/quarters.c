#include "hull/quarters.h"

Extremes extremes_of(const Point *points, size_t count)
{
    Extremes extremes;
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
        Point rightmost = NOWHERE;
        Point highest = NOWHERE;
        for (size_t i = 0; i < count; i++) {
            Point point = quarter_mirror(quarter, points[i]);
            rightmost = righter_of(rightmost, point);
            highest = higher_of(highest, point);
        }
        extremes.rightmost[quarter] = rightmost;
        extremes.highest[quarter] = highest;
    }
    return extremes;
}

void extremes_join(Extremes *into, const Extremes *other)
{
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
        into->rightmost[quarter] = righter_of(into->rightmost[quarter], other->rightmost[quarter]);
        into->highest[quarter] = higher_of(into->highest[quarter], other->highest[quarter]);
    }
}

static void combine_extremes(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    extremes_join(into, later);
}

bool extremes_share(Topology *topo, Extremes *extremes)
{
    return topo_allreduce(topo, extremes, sizeof *extremes, combine_extremes, NULL);
}

int64_t extremes_span(const Extremes *extremes)
{
    return MAX(extremes->rightmost[0].x + extremes->rightmost[2].x,
               extremes->highest[0].y + extremes->highest[2].y);
}

void subtrees_report(Topology *topo, const Extremes *own, Subtree parts[TOPO_MOST_LINKS + 1])
{
    Subtree all = {.extremes = *own};
    if (topo->block != TOPO_NONE)
        all.blocks = (Box){topo->col, topo->row, topo->col + 1, topo->row + 1};
    parts[0] = all;
    Buffer report = {0};
    for (int i = 0; i < topo->child_count; i++) {
        report.count = 0;
        topo_receive(topo, topo->children[i], &report);
        Subtree *part = &parts[i + 1];
        *part = status_ok(topo->status) ? *(const Subtree *)report.items : all;
        extremes_join(&all.extremes, &part->extremes);
        all.blocks = box_is_empty(all.blocks) ? part->blocks : box_around(all.blocks, part->blocks);
    }
    array_free(&report);
    topo_send(topo, topo->parent, &all, sizeof all);
}

void chains_of_hull(Chains *chains, Hull hull, Status *status)
{
    Extremes ends = extremes_of(hull.corners, hull.count);
    for (int quarter = 0; quarter < QUARTERS && hull.count; quarter++) {
        size_t step = quarter % 2 ? hull.count - 1 : 1; /* one mirror reverses the way round */
        size_t at = 0;
        while (!point_equal(quarter_mirror(quarter, hull.corners[at]), ends.rightmost[quarter]))
            at++;
        for (;; at = (at + step) % hull.count) {
            Point corner = quarter_mirror(quarter, hull.corners[at]);
            if (!array_push(&chains->of[quarter], corner, status) ||
                point_equal(corner, ends.highest[quarter]))
                break;
        }
    }
}

Extremes chains_extremes(const Chains *chains)
{
    Extremes ends;
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
        const PointArray *chain = &chains->of[quarter];
        ends.rightmost[quarter] = chain->count ? chain->items[0] : NOWHERE;
        ends.highest[quarter] = chain->count ? chain->items[chain->count - 1] : NOWHERE;
    }
    return ends;
}

void chains_free(Chains *chains)
{
    for (int quarter = 0; quarter < QUARTERS; quarter++)
        array_free(&chains->of[quarter]);
}

Cells cells_around(const Extremes *extremes, Grid grid)
{
    Point top_left = {-extremes->rightmost[2].x, extremes->highest[0].y};
    Point size = {(extremes->rightmost[0].x - top_left.x) / grid.cols + 1,
                  (top_left.y + extremes->highest[2].y) / grid.rows + 1};
    return (Cells){top_left, size, grid.cols};
}

int cells_block_at(const Cells *cells, Point point)
{
    return (int)((cells->top_left.y - point.y) / cells->size.y * cells->cols +
                 (point.x - cells->top_left.x) / cells->size.x);
}

void marks_add(Marks *marks, int quarter, Point corner, Status *status)
{
    array_push(marks, ((Mark){quarter_mirror(quarter, corner), quarter}), status);
}
