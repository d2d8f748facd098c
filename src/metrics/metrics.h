/* One rank's part of mathull_metrics, which api/ runs on processes or threads. */
#ifndef METRICS_METRICS_H
#define METRICS_METRICS_H

#include <mathull/metrics.h>

mathull_code metrics_run(mathull_context *context, const mathull_image *image,
                         const mathull_selection *selection, const mathull_metrics_options *options,
                         const mathull_output *output, mathull_metrics_summary *summary);

#endif
