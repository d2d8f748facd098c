/* One rank's part of mathull_hull_of_*, which api/ runs on processes or threads. */
#ifndef HULL_HULL_H
#define HULL_HULL_H

#include <mathull/hull.h>

mathull_code hull_run_on_pixels(mathull_context *context, const mathull_image *image,
                                const mathull_selection *selection,
                                const mathull_hull_options *options, const mathull_output *output,
                                mathull_hull_summary *summary);
mathull_code hull_run_on_points(mathull_context *context, const mathull_points *points,
                                const mathull_hull_options *options, const mathull_output *output,
                                mathull_hull_summary *summary);

#endif
