/* Areas and lengths on an ellipsoid of revolution, in metres. Angles are in degrees, and latitudes
 * beyond a pole count as the pole. Only arithmetic and square roots are used, which every CPU
 * rounds alike; the C library's sine does not. */
#ifndef GEO_ELLIPSOID_H
#define GEO_ELLIPSOID_H

#include "geometry/point.h"

#define RADIANS_PER_DEGREE 0.017453292519943295
#define WGS84_RADIUS 6378137.0
#define WGS84_INVERSE_FLATTENING 298.257223563

typedef struct {
    double radius; /* of the equator */
    double e2;     /* the square of the eccentricity */
} Ellipsoid;

/* An inverse flattening of 0 makes a sphere. */
Ellipsoid ellipsoid_make(double radius, double inverse_flattening);

/* The length of a degree of longitude (x) and of latitude (y). */
Spot ellipsoid_degree(Ellipsoid ellipsoid, double latitude);

/* How far a parallel is from the axis (x), and from the plane of the equator (y). */
Spot ellipsoid_section(Ellipsoid ellipsoid, double latitude);

/* The area, for each degree of longitude, from `latitude` to `latitude + rise`. It has the sign of
 * the rise, and is as accurate for a thin strip as for a wide one. */
double ellipsoid_strip(Ellipsoid ellipsoid, double latitude, double rise);

/* The length of a line that is straight in longitude and latitude, and advances by `step`. */
double ellipsoid_line(Ellipsoid ellipsoid, double latitude, Spot step);

/* The signed area between such a line, which starts `rise` above the parallel `base`, and that
 * parallel. Summed round a ring, it gives the ring's area by Green's theorem. */
double ellipsoid_under_line(Ellipsoid ellipsoid, double base, double rise, Spot step);

/* The area in space of the parallelogram that two places span from the first. */
double ellipsoid_parallelogram(Ellipsoid ellipsoid, const Spot lonlats[3]);

static inline double latitude_clamp(double latitude)
{
    return MAX(-90, MIN(90, latitude));
}

#endif
