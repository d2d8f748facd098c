/* The columns that are fields of Measures. */
#include "figures/columns/accumulators.h"

#include <stddef.h>

#define AT(field) offsetof(Measures, field)

enum {
    IN_PIXELS = 1 << GEOREF_NONE | 1 << GEOREF_UNITLESS,
    IN_METRES = 1 << GEOREF_PROJECTED | 1 << GEOREF_GEOGRAPHIC,
    ON_A_MAP = IN_METRES | 1 << GEOREF_UNITLESS,
    ALWAYS = IN_PIXELS | IN_METRES,

    HULL = NEED_HULL,
    CONVEXITY = HULL | NEED_CONVEXITY,
    DIAMETER = HULL | NEED_DIAMETER,
    RECTANGLE = HULL | NEED_RECTANGLE,
    CIRCLE = HULL | NEED_CIRCLE
};

const Column basic_columns[] = {
    {"id", UNIT_COUNT, AT(id), 0, ALWAYS, "1, 2, ... in reading order of first pixels"},
    {"value", UNIT_SAMPLE, 0, 0, ALWAYS, "its sample; empty by mask and by all"},
    {"pixels", UNIT_COUNT, AT(pixels), 0, ALWAYS, "area in pixels"},
    {"area_m2", UNIT_SQUARE_METRES, AT(area_m2), NEED_ROW_SIZES, IN_METRES, "area on the ground"},
    {"perimeter_px", UNIT_COUNT, AT(perimeter), 0, IN_PIXELS, "along pixel edges, holes included"},
    {"perimeter_m", UNIT_METRES, AT(perimeter_m), NEED_ROW_SIZES, IN_METRES, NULL},
    {"holes", UNIT_HOLES, AT(holes), 0, ALWAYS, "1 minus the Euler number; empty by value and all"},
    {"min_col", UNIT_COUNT, AT(min_col), 0, ALWAYS, "bounding box, in inclusive pixel indices"},
    {"min_row", UNIT_COUNT, AT(min_row), 0, ALWAYS, NULL},
    {"max_col", UNIT_COUNT, AT(max_col), 0, ALWAYS, NULL},
    {"max_row", UNIT_COUNT, AT(max_row), 0, ALWAYS, NULL},
    {"min_x", UNIT_MAP, AT(least_map.x), NEED_POSE, 0, "a box around that one, on the map"},
    {"min_y", UNIT_MAP, AT(least_map.y), NEED_POSE, 0, NULL},
    {"max_x", UNIT_MAP, AT(most_map.x), NEED_POSE, 0, NULL},
    {"max_y", UNIT_MAP, AT(most_map.y), NEED_POSE, 0, NULL},
    {"centroid_col", UNIT_PIXELS, AT(centroid.x), 0, ALWAYS, "mean of the pixel centres"},
    {"centroid_row", UNIT_PIXELS, AT(centroid.y), 0, ALWAYS, NULL},
    {"centroid_x", UNIT_MAP, AT(centroid_map.x), 0, ON_A_MAP, "the same in the image's CRS"},
    {"centroid_y", UNIT_MAP, AT(centroid_map.y), 0, ON_A_MAP, NULL},
    {"centroid_lon", UNIT_LONLAT, AT(centroid_lonlat.x), 0, 0, "the same on WGS 84"},
    {"centroid_lat", UNIT_LONLAT, AT(centroid_lonlat.y), 0, 0, NULL},
    {"extreme_count", UNIT_COUNT, AT(hull.extreme_count), HULL, ALWAYS,
     "corners of the hull of the pixel centres"},
    {"extreme_points", UNIT_EXTREMES, 0, HULL, 0,
     "those corners, counter-clockwise from the right"},
    {"hull_pixels", UNIT_COUNT, AT(hull.hull_pixels), CONVEXITY, ALWAYS,
     "pixels in or on that hull"},
    {"convex", UNIT_COUNT, AT(convex), CONVEXITY, ALWAYS, "1 if hull_pixels equals pixels"},
    {"straight", UNIT_COUNT, AT(straight), CONVEXITY, ALWAYS, "1 for a digital straight segment"},
    {"solidity", UNIT_RATIO, AT(solidity), HULL, 0, "area over that of the whole pixels' hull"},
    {"hull_area_px", UNIT_PIXELS, AT(hull.px.area), HULL, IN_PIXELS, "area of the hull"},
    {"hull_area_m2", UNIT_SQUARE_METRES, AT(hull.m.area), HULL, IN_METRES, NULL},
    {"diameter_px", UNIT_PIXELS, AT(hull.px.diameter), DIAMETER, IN_PIXELS,
     "largest distance within the hull"},
    {"diameter_m", UNIT_METRES, AT(hull.m.diameter), DIAMETER, IN_METRES, NULL},
    {"least_width_px", UNIT_PIXELS, AT(hull.px.rectangle.least_width), RECTANGLE, 0,
     "of the narrowest strip that holds the hull"},
    {"least_width_m", UNIT_METRES, AT(hull.m.rectangle.least_width), RECTANGLE, 0, NULL},
    {"rect_area_px", UNIT_PIXELS, AT(hull.px.rectangle.area), RECTANGLE, IN_PIXELS,
     "the enclosing rectangle of least area"},
    {"rect_area_m2", UNIT_SQUARE_METRES, AT(hull.m.rectangle.area), RECTANGLE, IN_METRES, NULL},
    {"rect_length_px", UNIT_PIXELS, AT(hull.px.rectangle.length), RECTANGLE, IN_PIXELS,
     "its long side"},
    {"rect_length_m", UNIT_METRES, AT(hull.m.rectangle.length), RECTANGLE, IN_METRES, NULL},
    {"rect_width_px", UNIT_PIXELS, AT(hull.px.rectangle.width), RECTANGLE, 0, "its short side"},
    {"rect_width_m", UNIT_METRES, AT(hull.m.rectangle.width), RECTANGLE, 0, NULL},
    {"rect_angle_deg", UNIT_ANGLE, AT(rect_angle), RECTANGLE | NEED_POSE, 0,
     "of its long side, counter-clockwise from a row"},
    {"rect_bearing_deg", UNIT_ANGLE, AT(rect_bearing), RECTANGLE | NEED_POSE | NEED_METRES, 0,
     "of its long side, clockwise from grid north"},
    {"circle_radius_px", UNIT_PIXELS, AT(hull.px.circle.radius), CIRCLE, IN_PIXELS,
     "the smallest enclosing circle"},
    {"circle_radius_m", UNIT_METRES, AT(hull.m.circle.radius), CIRCLE, IN_METRES, NULL},
    {"circle_col", UNIT_PIXELS, AT(circle_centre.x), CIRCLE | NEED_POSE, 0, "its centre"},
    {"circle_row", UNIT_PIXELS, AT(circle_centre.y), CIRCLE | NEED_POSE, 0, NULL},
    {"circle_x", UNIT_MAP, AT(circle_map.x), CIRCLE | NEED_POSE | NEED_METRES, 0,
     "its centre in the image's CRS"},
    {"circle_y", UNIT_MAP, AT(circle_map.y), CIRCLE | NEED_POSE | NEED_METRES, 0, NULL},
    {"touches_border", UNIT_COUNT, AT(touches_border), 0, 0, "1 if it reaches the image's edge"},
    {"wkt", UNIT_WKT, 0, NEED_SHAPE, 0, "the shape that --geometry names, as well-known text"},
};

const size_t basic_column_count = COUNT_OF(basic_columns);
