/* One rank's part of mathull_figures, which api/ runs on processes or threads. */
#ifndef FIGURES_FIGURES_H
#define FIGURES_FIGURES_H

#include <mathull/figures.h>

mathull_code figures_run(mathull_context *context, const mathull_image *image,
                         const mathull_selection *selection, const mathull_figures_options *options,
                         const mathull_output *output, mathull_figures_summary *summary);

#endif
