/* A hull has four quarters between its eight extremes. Mirrored, each looks like the first: a chain
 * that climbs to the left from the rightmost point to the highest. The methods are written for that
 * one, in mirrored coordinates. */
#ifndef HULL_QUARTERS_H
#define HULL_QUARTERS_H

#include "base/box.h"
#include "hull/polygon.h"

/* Counter-clockwise from the upper right. */
enum { QUARTERS = 4 };

static inline bool quarter_is_right(int quarter)
{
    return quarter == 0 || quarter == 3;
}

static inline bool quarter_is_upper(int quarter)
{
    return quarter < 2;
}

/* Into the quarter's coordinates, and back. */
static inline Point quarter_mirror(int quarter, Point point)
{
    return (Point){quarter_is_right(quarter) ? point.x : -point.x,
                   quarter_is_upper(quarter) ? point.y : -point.y};
}

/* Whether the point lies strictly outside an edge that climbs to the left. */
static inline bool is_beyond(Point from, Point to, Point point)
{
    return point_turn(from, to, point) < 0;
}

/* Loses against every point in the two contests below. Not for arithmetic. */
#define NOWHERE ((Point){INT64_MIN, INT64_MIN})

static inline bool is_somewhere(Point point)
{
    return point.x != INT64_MIN;
}

static inline Point higher_of(Point a, Point b)
{
    return point_precedes(a, b) ? b : a;
}

static inline Point righter_of(Point a, Point b)
{
    return (a.x != b.x ? a.x < b.x : a.y < b.y) ? b : a;
}

/* The ends of each quarter's chain, mirrored; NOWHERE for an empty set. */
typedef struct {
    Point rightmost[QUARTERS], highest[QUARTERS];
} Extremes;

Extremes extremes_of(const Point *points, size_t count);
void extremes_join(Extremes *into, const Extremes *other);
/* Collective: makes them those of all ranks. False if any has failed. */
bool extremes_share(Topology *topo, Extremes *extremes);
/* The longer side of the box around a set that is not empty. */
int64_t extremes_span(const Extremes *extremes);

/* What lies under a rank in the merge tree. */
typedef struct {
    Extremes extremes;
    Box blocks; /* around their places in the grid; empty if there are none */
} Subtree;

/* Collective. Reports up the tree. `parts` gets this rank's own, then one for each child. */
void subtrees_report(Topology *topo, const Extremes *own, Subtree parts[TOPO_MOST_LINKS + 1]);

typedef struct {
    PointArray of[QUARTERS];
} Chains;

/* Adds the quarters of a hull to empty chains. */
void chains_of_hull(Chains *chains, Hull hull, Status *status);
Extremes chains_extremes(const Chains *chains);
void chains_free(Chains *chains);

/* The box around a set of points, cut into a cell for each block. */
typedef struct {
    Point top_left, size; /* the size of a cell */
    int cols;
} Cells;

Cells cells_around(const Extremes *extremes, Grid grid);
int cells_block_at(const Cells *cells, Point point);

/* A corner on a quarter's chain, not mirrored. */
typedef struct {
    Point at;
    int64_t quarter;
} Mark;

/* Corners, known to the ranks that found them. One may be marked many times. */
typedef ARRAY(Mark) Marks;

/* `corner` is mirrored, and lies on that quarter's chain. */
void marks_add(Marks *marks, int quarter, Point corner, Status *status);

#endif
