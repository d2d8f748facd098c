/* One rank's part of mathull_separable, which api/ runs on processes or threads. */
#ifndef HULL_SEPARABLE_H
#define HULL_SEPARABLE_H

#include <mathull/hull.h>

mathull_code separable_run(mathull_context *context, const mathull_image *image,
                           const mathull_selection *first, const mathull_selection *second,
                           const mathull_output *output, mathull_separable_summary *summary);

#endif
