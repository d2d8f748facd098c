/* One rank's part of mathull_union*, which api/ runs on processes or threads. */
#ifndef UNION_UNION_H
#define UNION_UNION_H

#include <mathull/union.h>

mathull_code union_run_on_csv(mathull_context *context, const char *path,
                              const mathull_union_options *options, const mathull_output *output,
                              mathull_union_summary *summary);
mathull_code union_run(mathull_context *context, const mathull_rectangles *rectangles,
                       const mathull_union_options *options, const mathull_output *output,
                       mathull_union_summary *summary);

#endif
