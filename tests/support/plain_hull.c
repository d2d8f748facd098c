#include "support/plain_hull.h"

#include <math.h>

void plain_hull(const Cloud *cloud, Cloud *hull)
{
    hull->count = 0;
    if (!cloud->count)
        return;
    Point start = cloud->points[0];
    for (size_t i = 1; i < cloud->count; i++) {
        Point point = cloud->points[i];
        if (point.x > start.x || (point.x == start.x && point.y < start.y))
            start = point;
    }
    Point at = start;
    do {
        hull->points[hull->count++] = at;
        Point next = at;
        for (size_t i = 0; i < cloud->count; i++) {
            Point best = point_minus(next, at);
            Point step = point_minus(cloud->points[i], at);
            Int128 turn = point_cross(best, step);
            if (turn < 0 || (turn == 0 && point_dot(step, step) > point_dot(best, best)))
                next = cloud->points[i];
        }
        at = next;
    } while (!point_equal(at, start));
}

bool plain_contains(const Cloud *hull, Point point)
{
    if (hull->count == 1)
        return point_equal(hull->points[0], point);
    for (size_t i = 0; i < hull->count; i++) {
        Point from = hull->points[i];
        Point to = hull->points[(i + 1) % hull->count];
        Int128 turn = point_turn(from, to, point);
        if (turn <= 0)
            return turn == 0 && point_dot(point_minus(from, point), point_minus(to, point)) <= 0;
    }
    return hull->count > 0;
}

Point random_point(int kind, uint64_t *seed)
{
    int64_t a = random_between(seed, -60, 60);
    int64_t b = random_between(seed, -60, 60);
    int64_t huge = (POINT_LIMIT - 3) / 60;
    double angle = (double)random_between(seed, 0, 62831) / 1e4;
    switch (kind) {
    case 1:
        return (Point){a % 4, b % 4};
    case 2:
        return (Point){3 * a + 1, -2 * a};
    case 3:
        return (Point){a, a * a};
    case 4:
        return (Point){llround(5000 * cos(angle)) + a / 20, llround(3000 * sin(angle))};
    case 5:
        return (Point){a * huge + b % 2, a * (huge - 1) + b % 3};
    case 6:
        return (Point){llround(60 * cos(angle)) * huge + a % 3,
                       llround(60 * sin(angle)) * huge + b % 3};
    case 7:
        return a % 2 ? (Point){b, a < 0 ? -60 : 60} : (Point){a < 0 ? -60 : 60, b};
    default:
        return (Point){a, b};
    }
}

void random_cloud(Cloud *cloud, int kind, size_t most, uint64_t *seed)
{
    cloud->count = (size_t)random_between(seed, 0, kind == 8 ? 2 : (int64_t)most);
    bool transposed = random_next(seed) % 2;
    for (size_t i = 0; i < cloud->count; i++) {
        Point point = random_point(kind, seed);
        cloud->points[i] = transposed ? (Point){point.y, point.x} : point;
    }
}

void cloud_of_scene(const Scene *scene, int value, Cloud *points)
{
    points->count = 0;
    for (int row = 0; row < scene->height; row++)
        for (int col = 0; col < scene->width; col++)
            if (scene_at(scene, col, row) == value)
                points->points[points->count++] = (Point){col, -row};
}

void paint_convex(Scene *scene, int value, uint64_t *seed)
{
    static _Thread_local Cloud corners, hull;
    bool is_round = random_next(seed) % 3 == 0;
    corners.count = is_round ? 60 : (size_t)random_between(seed, 1, 4);
    for (size_t i = 0; i < corners.count; i++) {
        double angle = (double)random_between(seed, 0, 6283) / 1e3;
        double radius = is_round ? 0.5 : (double)random_between(seed, 0, 50) / 100;
        corners.points[i] = (Point){llround((0.5 + radius * cos(angle)) * (scene->width - 1)),
                                    llround((0.5 + radius * sin(angle)) * (scene->height - 1))};
    }
    plain_hull(&corners, &hull);
    for (int row = 0; row < scene->height; row++)
        for (int col = 0; col < scene->width; col++)
            if (plain_contains(&hull, (Point){col, row}))
                scene->pixels[row * scene->width + col] = (uint8_t)value;
}

void cloud_share(const Cloud *cloud, const Team *team, Cloud *share)
{
    int above = team->options.dedicated_levels ? (team->size - 1) / 4 : 0;
    share->count = 0;
    for (size_t i = 0; i < cloud->count; i++)
        if (above + (int)i % (team->size - above) == team->rank)
            share->points[share->count++] = cloud->points[i];
}

bool cloud_equal(const Cloud *a, const Cloud *b)
{
    return a->count == b->count && memcmp(a->points, b->points, a->count * sizeof(Point)) == 0;
}

static void ignore_row(void *user, const mathull_cell *cells, size_t count)
{
    (void)user, (void)cells, (void)count;
}

const mathull_output no_output = {sizeof no_output, .on_row = ignore_row};

int64_t tree_depth(const Topology *topo)
{
    Grid grid = layout_shape(&topo->layout);
    if (topo->layout.network == MATHULL_MESH)
        return grid.rows + grid.cols - 2;
    int reach = topo->layout.network == MATHULL_PYRAMID ? MAX(grid.rows, grid.cols) : topo->size;
    return (int64_t)ceil(log2(reach));
}
