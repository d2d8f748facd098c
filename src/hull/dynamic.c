#include "hull/dynamic.h"

#include "hull/polygon.h"

/* The extreme points as seen from one point: the two tangents from it, unless they surround it.
 * The paper takes the triangle of largest area for the tangent, which it is not. */
typedef struct {
    enum { SEES_NOTHING, SEES_TANGENTS, IS_SURROUNDED } kind;
    int32_t was_held, was_extreme; /* of a point that is being deleted */
    int32_t padding;
    Point right, left; /* each the farthest on its ray */
} View;

static Point farther_of(Point eye, Point a, Point b)
{
    return point_dot(point_minus(a, eye), point_minus(b, a)) > 0 ? b : a;
}

static void see(View *view, Point eye, Point point)
{
    if (view->kind == SEES_NOTHING) {
        view->kind = point_equal(point, eye) ? IS_SURROUNDED : SEES_TANGENTS;
        view->right = view->left = point;
        return;
    }
    Int128 past_right = point_turn(eye, view->right, point);
    Int128 short_of_left = point_turn(eye, point, view->left);
    if (past_right > 0 || short_of_left > 0) {
        if (past_right <= 0)
            view->right = past_right ? point : farther_of(eye, view->right, point);
        if (short_of_left <= 0)
            view->left = short_of_left ? point : farther_of(eye, view->left, point);
    } else if (past_right == 0 && short_of_left == 0 &&
               point_dot(point_minus(view->left, eye), point_minus(point, eye)) > 0) {
        view->right = view->left = farther_of(eye, view->left, point);
    } else {
        view->kind = IS_SURROUNDED;
    }
}

static void join_views(void *into, const void *later, size_t size, void *eye)
{
    (void)size;
    View *view = into;
    const View *other = later;
    view->was_held |= other->was_held;
    view->was_extreme |= other->was_extreme;
    if (other->kind == IS_SURROUNDED)
        view->kind = IS_SURROUNDED;
    for (int i = 0; i < 2 && other->kind == SEES_TANGENTS && view->kind != IS_SURROUNDED; i++)
        see(view, *(const Point *)eye, i ? other->left : other->right);
}

/* The one reduction behind insert, delete and inside. */
static bool look_from(Dynamic *dynamic, Point eye, View *view)
{
    for (size_t i = 0; i < dynamic->extremes.count && view->kind != IS_SURROUNDED; i++)
        see(view, eye, dynamic->extremes.items[i]);
    return topo_allreduce(dynamic->topo, view, sizeof *view, join_views, &eye);
}

/* Whether a point lies on the eye's side of the chord between the tangents, or on its line. */
static bool is_near_side(const View *view, Point point)
{
    return view->kind == SEES_NOTHING || point_turn(view->right, view->left, point) >= 0;
}

static bool is_tangent(const View *view, Point point)
{
    return view->kind == SEES_TANGENTS &&
           (point_equal(point, view->right) || point_equal(point, view->left));
}

/* Finds the corners on the near side anew. The paper runs QuickGraham on the points there. Joining
 * the ranks' own hulls takes one reduction, however many points come back. */
static void restore_corners(Dynamic *dynamic, const View *view)
{
    Topology *topo = dynamic->topo;
    PointArray hull = {0};
    Hull own = status_ok(topo->status) ? point_store_hull(&dynamic->store) : (Hull){0};
    for (size_t i = 0; i < own.count; i++)
        if (is_near_side(view, own.corners[i]))
            array_push(&hull, own.corners[i], topo->status);
    polygon_reduce(topo, &hull);
    polygon_broadcast(topo, &hull);
    for (size_t i = 0; i < hull.count; i++)
        if (!is_tangent(view, hull.items[i]) && point_store_has(&dynamic->store, hull.items[i]))
            array_push(&dynamic->extremes, hull.items[i], topo->status);
    array_free(&hull);
    topo_sum(topo, NULL, 0);
}

void dynamic_fill(Dynamic *dynamic, const Point *points, size_t count)
{
    dynamic->store.status = dynamic->topo->status;
    dynamic->extremes.count = 0;
    point_store_fill(&dynamic->store, points, count);
    restore_corners(dynamic, &(View){.kind = SEES_NOTHING});
}

void dynamic_insert(Dynamic *dynamic, Point point)
{
    Topology *topo = dynamic->topo;
    PointArray *extremes = &dynamic->extremes;
    int blocks = topo->layout.grid.rows * topo->layout.grid.cols;
    bool is_keeper = (int)(point_hash(point) % (uint64_t)blocks) == topo->block;
    if (is_keeper && array_reserve(extremes, 1, topo->status))
        point_store_add(&dynamic->store, point);
    View view = {0};
    if (!look_from(dynamic, point, &view) || view.kind == IS_SURROUNDED)
        return;
    size_t kept = 0;
    for (size_t i = 0; i < extremes->count; i++)
        if (is_tangent(&view, extremes->items[i]) || !is_near_side(&view, extremes->items[i]))
            extremes->items[kept++] = extremes->items[i];
    if (is_keeper)
        extremes->items[kept++] = point;
    extremes->count = kept;
}

bool dynamic_delete(Dynamic *dynamic, Point point)
{
    PointArray *extremes = &dynamic->extremes;
    View view = {.was_held = point_store_remove(&dynamic->store, point)};
    for (size_t i = 0; i < extremes->count && view.was_held && !view.was_extreme; i++)
        if (point_equal(extremes->items[i], point)) {
            extremes->items[i] = extremes->items[--extremes->count];
            view.was_extreme = true;
        }
    if (look_from(dynamic, point, &view) && view.was_extreme)
        restore_corners(dynamic, &view);
    return view.was_held;
}

bool dynamic_contains(Dynamic *dynamic, Point point)
{
    View view = {0};
    return look_from(dynamic, point, &view) && view.kind == IS_SURROUNDED;
}

void dynamic_report(Dynamic *dynamic, PointArray *hull)
{
    Status *status = dynamic->topo->status;
    hull->count = 0;
    if (!array_append(hull, dynamic->extremes.items, dynamic->extremes.count, status) ||
        !hull_of_points(hull, status))
        hull->count = 0;
    polygon_reduce(dynamic->topo, hull);
    polygon_start_rightmost(hull);
}

void dynamic_free(Dynamic *dynamic)
{
    point_store_free(&dynamic->store);
    array_free(&dynamic->extremes);
}
