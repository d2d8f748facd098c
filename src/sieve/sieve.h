/* mathull_sieve, on the ranks of one job. */
#ifndef SIEVE_SIEVE_H
#define SIEVE_SIEVE_H

#include <mathull/sieve.h>

mathull_code sieve_run(mathull_context *context, const mathull_image *image,
                       const mathull_selection *selection, const mathull_sieve_options *options,
                       mathull_sieve_summary *summary);

#endif
