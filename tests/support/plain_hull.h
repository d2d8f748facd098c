/* Hulls by their definition, and sets of points that are hard for the quick ways. */
#ifndef SUPPORT_PLAIN_HULL_H
#define SUPPORT_PLAIN_HULL_H

#include "geometry/point.h"
#include "support/scene.h"

#include <mathull/output.h>

enum { CLOUD_ROOM = 4096, CLOUD_KINDS = 9 };

typedef struct {
    size_t count;
    Point points[CLOUD_ROOM];
} Cloud;

/* Wraps a string round the points, counter-clockwise from the rightmost and then lowest. */
void plain_hull(const Cloud *cloud, Cloud *hull);
bool plain_contains(const Cloud *hull, Point point);

/* Kinds: scattered, crowded with repeats, collinear, on a parabola, round, nearly collinear, at the
 * limit of digits, on the sides of a box, and two or fewer. */
Point random_point(int kind, uint64_t *seed);
void random_cloud(Cloud *cloud, int kind, size_t most, uint64_t *seed);

/* The pixels of one value, with y growing upwards. */
void cloud_of_scene(const Scene *scene, int value, Cloud *points);
/* The lattice points of a random polygon or ellipse. Thin triangles fall apart into far pixels. */
void paint_convex(Scene *scene, int value, uint64_t *seed);

/* This rank's part of the points, dealt round the ranks that hold blocks. */
void cloud_share(const Cloud *cloud, const Team *team, Cloud *share);
bool cloud_equal(const Cloud *a, const Cloud *b);

extern const mathull_output no_output;

/* Links between the root of a connected job and its farthest rank in the merge tree, at most. */
int64_t tree_depth(const Topology *topo);

#endif
