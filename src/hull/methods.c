/* The table of methods. */
#include "hull/methods.h"

const HullMethod *hull_method(mathull_hull_method number)
{
    static const HullMethod methods[] = {
        [MATHULL_HULL_MERGE] = {"merge", find_by_merging, false},
        [MATHULL_HULL_CONVEX_FIGURE] = {"convex-figure", find_convex_figure, true},
        [MATHULL_HULL_SLOPE_SEARCH] = {"slope-search", find_by_slope_search, true},
        [MATHULL_HULL_SLOPE_BANKS] = {"slope-banks", find_by_slope_banks, true},
        [MATHULL_HULL_QUICKGRAHAM] = {"quickgraham", find_by_quickgraham, true},
        [MATHULL_HULL_CORNER_SCAN] = {"corner-scan", find_by_corner_scan, false},
    };
    return (size_t)number < COUNT_OF(methods) ? &methods[number] : NULL;
}
