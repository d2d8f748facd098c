/* The ranks that work together, how they are linked, and what went wrong last.
 *
 * Unless it says otherwise, a function that takes a context is collective: every rank calls it
 * with the same arguments and gets the same code and the same summary.
 *
 * A struct that starts with `size` may grow in later releases. Set `size` to its sizeof and leave
 * what you do not need zero, which is the default. NULL in place of such a struct means all
 * defaults, or that no summary is wanted. */
#ifndef MATHULL_CONTEXT_H
#define MATHULL_CONTEXT_H

#include <mathull/types.h>
#include <mpi.h>

enum { MATHULL_THREADS_AUTO = -1, MATHULL_MOST_THREADS = 8192, MATHULL_GRID_SQUARE = -1 };

typedef struct {
    size_t size;
    mathull_network network;
    bool dedicated_levels; /* every node of the pyramid has a rank of its own */
    int grid_rows,
        grid_cols; /* of blocks; 0 to choose them from the input, or both MATHULL_GRID_SQUARE */
    mathull_vector vector; /* the widest instructions to use, if the CPU has them */

    /* Each is called on one rank only; among threads, on the caller's. */
    void (*on_notice)(void *user, const char *text);
    void (*on_progress)(void *user, const char *phase, double fraction);
    void *user;

    /* Where each job records its communication. */
    const char *traffic_path, *report_path, *trace_path;
    const char *probe_path; /* an earlier probe's result, from which the report predicts times */

    /* What one process may keep of figures, rows and outlines: by default 1 GiB. The rest waits in
     * nameless files in the folder: by default $TMPDIR, or else /tmp or /var/tmp. */
    int64_t memory_bytes;
    const char *scratch_folder;

    /* In a context of one rank, runs each call on this many ranks, as threads that share out the
     * input. MATHULL_THREADS_AUTO takes the CPUs that the process may use, or fewer for a small
     * input. The topology of topology.h has no threads. */
    int threads;
} mathull_context_options;

typedef struct mathull_context mathull_context;

/* MPI_COMM_NULL makes a context of one rank that never calls MPI, which then need not be
 * initialised. The options' strings must outlive the context. Returns NULL on every rank if one is
 * out of memory or of communicators, if MPI is not running, or for an intercommunicator.
 *
 * A later call that cannot get a communicator fails with a status. An error of MPI while messages
 * travel ends the whole job, since the ranks that wait for them cannot be told. */
MATHULL_API mathull_context *mathull_context_create(MPI_Comm comm,
                                                    const mathull_context_options *options);

/* Accepts a NULL handle, and clears it. */
MATHULL_API void mathull_context_destroy(mathull_context **context);

/* Why the last call failed: one line, the same on every rank. Not collective. */
MATHULL_API const char *mathull_message(const mathull_context *context);

/* How many ranks, processes or threads, the last call ran on. Not collective. */
MATHULL_API int mathull_ranks(const mathull_context *context);

/* Removes the unfinished files of the running job. Not collective, and safe in the handler of a
 * signal that ends the process. */
MATHULL_API void mathull_abandon(const mathull_context *context);

/* These two are not collective. */
MATHULL_API const char *mathull_version(void);
/* "portable", "avx2" or "avx512": the path that this rank takes. */
MATHULL_API const char *mathull_vector_name(const mathull_context *context);
#endif
