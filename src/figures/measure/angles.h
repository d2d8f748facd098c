/* Angles as the columns have them. */
#ifndef FIGURES_MEASURE_ANGLES_H
#define FIGURES_MEASURE_ANGLES_H

#include <math.h>

static inline double degrees(double radians)
{
    return radians * (180 / M_PI);
}

/* Of an axis, which has two ends: from 0 up to 180. An angle that would print as 180 is 0. */
static inline double half_turn(double angle)
{
    angle -= 180 * floor(angle / 180);
    return angle < 179.9995 ? angle : 0;
}

#endif
