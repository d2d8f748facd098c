/* The table of methods, and what follows each. */
#include "hull/methods.h"

const HullMethod *hull_method(mathull_hull_method number)
{
    static const HullMethod methods[] = {
        [MATHULL_HULL_MERGE] = {"merge", find_by_merging, LEAVES_HULL},
        [MATHULL_HULL_CONVEX_FIGURE] = {"convex-figure", find_convex_figure, LEAVES_MARKS_AT_HOME},
        [MATHULL_HULL_SLOPE_SEARCH] = {"slope-search", find_by_slope_search, LEAVES_MARKS},
        [MATHULL_HULL_SLOPE_BANKS] = {"slope-banks", find_by_slope_banks, LEAVES_MARKS},
        [MATHULL_HULL_QUICKGRAHAM] = {"quickgraham", find_by_quickgraham, LEAVES_HULL},
        [MATHULL_HULL_CORNER_SCAN] = {"corner-scan", find_by_corner_scan, LEAVES_HULL},
    };
    return (size_t)number < COUNT_OF(methods) ? &methods[number] : NULL;
}

void search_number_corners(HullSearch *search, const HullMethod *method, NumberedCorners *corners)
{
    if (method->result == LEAVES_HULL) {
        polygon_start_rightmost(&search->hull);
        corners_of_hull(hull_view(&search->hull), corners, &search->job->status);
        return;
    }
    if (method->result == LEAVES_MARKS)
        marks_send_home(search->set, &search->marks);
    marks_enumerate(search->job->topo, &search->marks, corners);
}
