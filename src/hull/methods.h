/* The six ways to find a hull. Each is collective, and has its own pattern of messages. */
#ifndef HULL_METHODS_H
#define HULL_METHODS_H

#include "hull/enumeration.h"

typedef struct {
    Job *job;
    PointSet *set;
    double angle_step;

    /* A method leaves either the hull on the root, or marks on any ranks. */
    PointArray hull;
    Marks marks;

    int64_t stages, tiles, tiles_skipped; /* the same on all ranks */
    double banks;
    int64_t banks_visited; /* by this rank */
    double widest_gap;     /* radians between banks that may have missed corners, or 0 */
} HullSearch;

typedef enum { LEAVES_HULL, LEAVES_MARKS, LEAVES_MARKS_AT_HOME } HullResult;

typedef struct {
    const char *name;
    void (*find)(HullSearch *search);
    HullResult result;
} HullMethod;

/* NULL if there is none of this number. */
const HullMethod *hull_method(mathull_hull_method number);

/* Collective. Numbers what the method has left. */
void search_number_corners(HullSearch *search, const HullMethod *method, NumberedCorners *corners);

void find_by_merging(HullSearch *search);
void find_convex_figure(HullSearch *search);
void find_by_slope_search(HullSearch *search);
void find_by_slope_banks(HullSearch *search);
void find_by_quickgraham(HullSearch *search);
void find_by_corner_scan(HullSearch *search);

/* Not collective. The quarters of this rank's own hull. */
void search_own_chains(HullSearch *search, Chains *chains);

/* Lin and Lin, equation 5: the banks that miss no corner on a board of side x side pixels. */
Int128 slope_banks_for_side(int64_t side);

#endif
