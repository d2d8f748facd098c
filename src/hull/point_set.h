/* The set whose hull is wanted, as one rank holds it: a block of pixels or a share of the points.
 *
 * Throughout hull/, y grows upwards: pixel (col, row) is the point (col, -row). */
#ifndef HULL_POINT_SET_H
#define HULL_POINT_SET_H

#include "geometry/hull.h"
#include "image/connect.h"
#include "image/reader.h"

#include <mathull/hull.h>

typedef struct {
    Job *job;
    const char *name; /* for messages */
    int64_t members;  /* of this rank. Pixels are counted by point_set_rim. */

    const Image *image; /* NULL for points */
    Selection selection;
    Partition partition;

    const int64_t *coordinates;
    int64_t *own_coordinates;
    int decimals;
} PointSet;

/* Collective. Both connect the job, and return false on all ranks if any has failed. Close the set
 * whatever they return. */
bool point_set_open_pixels(PointSet *set, Job *job, const Image *image,
                           const mathull_selection *selection);
bool point_set_open_points(PointSet *set, Job *job, const mathull_points *points);
void point_set_close(PointSet *set);

static inline Point point_set_at(const PointSet *set, int64_t i)
{
    return (Point){set->coordinates[2 * i], set->coordinates[2 * i + 1]};
}

/* The rest is not collective, and leaves its result empty once the job has failed. */

/* A rim is distinct members in order of y, then x, among which are all that could be corners. Only
 * the two ends of any row belong to it. */
void point_set_rim(PointSet *set, PointArray *rim);
/* The rim of a window. Returns how many pixels are selected there. */
int64_t rim_of_window(Job *job, RunReader *reader, Box window, PointArray *rim);

/* The hull of this rank's members. */
void point_set_hull(PointSet *set, PointArray *hull);

#endif
