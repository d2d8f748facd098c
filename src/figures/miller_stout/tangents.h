/* The binary search of Miller and Stout's Theorem 13, for the two tangents of hulls that lie apart
 * and are seen only an edge at a time. No messages.
 *
 * Corners are numbered in order from any one, and edge i leads from corner i to the next. Headings
 * are 0 to 3 for +x, +y, -x and -y, which is the order in which a hull's edges take them. */
#ifndef FIGURES_MILLER_STOUT_TANGENTS_H
#define FIGURES_MILLER_STOUT_TANGENTS_H

#include "geometry/hull.h"

/* A corner as it travels. */
typedef struct {
    int32_t x, y;
} PixelCorner;

static inline Point corner_point(PixelCorner corner)
{
    return (Point){corner.x, corner.y};
}

static inline PixelCorner corner_at(Point point)
{
    return (PixelCorner){(int32_t)point.x, (int32_t)point.y};
}

typedef struct {
    PixelCorner at;
    uint32_t number;
} IndexedCorner;

/* All that one node knows of a hull: the eight extreme points of Lemma 7. */
typedef struct {
    uint32_t count;
    IndexedCorner sides[4][2]; /* where its side with each heading starts and ends */
} HullSummary;

/* The corners among which one end of a tangent lies. Their numbers run on past the count. */
typedef struct {
    IndexedCorner low, high;
    uint32_t count;
    bool has_edge;
    PixelCorner edge[2]; /* the middle one */
} CornerRange;

typedef struct {
    int heading;
    int64_t divide;      /* how far the first hull reaches along the heading */
    CornerRange ends[2]; /* on the hull that it leaves, and on the one that it meets */
} TangentSearch;

/* The corners that a hull keeps when it is joined to another. */
typedef struct {
    IndexedCorner first, last;
    uint32_t length;
    uint32_t count; /* of all that it had */
} KeptArc;

HullSummary summary_of_hull(Hull hull);

/* All of `to` lies further along the heading than all of `from`. */
TangentSearch tangent_begin(const HullSummary *from, const HullSummary *to, int heading);

/* Halves the ranges for as long as their middle edges are known. Returns whether it has ended. */
bool tangent_narrow(TangentSearch *search);

/* The number of the edge that a range is waiting for, unless it `has_edge`. */
static inline uint32_t range_middle(const CornerRange *range)
{
    return (range->low.number + range->high.number) / 2 % range->count;
}

/* What lies between the tangent that meets a hull and the one that leaves it. */
KeptArc arc_between(const TangentSearch *meeting, const TangentSearch *leaving);

/* The corners are numbered along the first arc, then the second. Without arcs, only the places of
 * the extreme points mean anything. */
HullSummary summary_of_both(const HullSummary halves[2], const KeptArc *arcs);

#endif
