/* One rank's part of mathull_probe, which api/ runs on processes or threads. */
#ifndef PROBE_PROBE_H
#define PROBE_PROBE_H

#include <mathull/probe.h>

mathull_code probe_run(mathull_context *context, const mathull_probe_options *options,
                       const mathull_output *output, mathull_probe_summary *summary);

#endif
