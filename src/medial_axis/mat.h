/* One rank's part of mathull_mat, which api/ runs on processes or threads. */
#ifndef MEDIAL_AXIS_MAT_H
#define MEDIAL_AXIS_MAT_H

#include <mathull/mat.h>

mathull_code mat_run(mathull_context *context, const mathull_image *image,
                     const mathull_selection *selection, const mathull_mat_options *options,
                     const mathull_output *output, mathull_mat_summary *summary);

#endif
