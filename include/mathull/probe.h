/* Latency and bandwidth of the topology's links. */
#ifndef MATHULL_PROBE_H
#define MATHULL_PROBE_H

#include <mathull/output.h>

typedef struct {
    size_t size;
    int64_t largest_bytes; /* of a message: from 16 to 2^30; by default 2^20 */
    int links;             /* how many to try within hosts, and between them: to 1024; default 4 */
} mathull_probe_options;

/* A message of n bytes takes start_up_seconds + n * seconds_per_byte. */
typedef struct {
    int links; /* that were tried. If there was none of this kind, all is zero. */
    double start_up_seconds, seconds_per_byte;
    double error; /* of that line, relative, as a root mean square over the sizes */
} mathull_probe_fit;

typedef struct {
    size_t size;
    mathull_probe_fit within_host, between_hosts;
} mathull_probe_summary;

/* Sends messages of rising size back and forth, on one link at a time. A row has the columns scope,
 * links, bytes, time_us, least_us, most_us, bandwidth_mb_s, fitted_us, start_up_us, per_byte_ns and
 * fit_error. A path that ends in .json gets a file for a context's `probe_path` instead. */
MATHULL_API mathull_code mathull_probe(mathull_context *context,
                                       const mathull_probe_options *options,
                                       const mathull_output *output,
                                       mathull_probe_summary *summary);

#endif
