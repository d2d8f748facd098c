/* One rank's part of mathull_synth, which api/ runs on processes or threads. */
#ifndef SYNTH_SYNTH_H
#define SYNTH_SYNTH_H

#include <mathull/synth.h>

mathull_code synth_run(mathull_context *context, const mathull_synth_options *options,
                       const char *path, mathull_synth_summary *summary);

/* The size of the scene. `options` may be NULL. */
double synth_pixels(const mathull_synth_options *options);

#endif
