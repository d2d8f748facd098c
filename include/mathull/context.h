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

/* A program that defines this needs no MPI to compile, and lacks only mathull_context_create. */
#ifndef MATHULL_NO_MPI
#include <mpi.h>
#endif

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

/* A context of one process, which never calls MPI. The options' strings must outlive the context.
 * NULL if there is no memory. */
MATHULL_API mathull_context *mathull_context_create_local(const mathull_context_options *options);

#ifndef MATHULL_NO_MPI
/* The same on a communicator's processes, or local for MPI_COMM_NULL. Returns NULL on every rank if
 * one is out of memory or of communicators, if MPI is not running, or for an intercommunicator.
 *
 * A later call that cannot get a communicator fails with a status. An error of MPI while messages
 * travel ends the whole job, since the ranks that wait for them cannot be told. */
MATHULL_API mathull_context *mathull_context_create(MPI_Comm comm,
                                                    const mathull_context_options *options);
#endif

/* The same for what MPI_Comm_c2f gives, which is how other languages name a communicator. It must
 * come from the MPI of mathull_mpi_name. */
MATHULL_API mathull_context *mathull_context_create_fortran(int comm,
                                                            const mathull_context_options *options);

/* Accepts a NULL handle, and clears it. */
MATHULL_API void mathull_context_destroy(mathull_context **context);

/* Why the last call failed: one line, the same on every rank. Not collective. */
MATHULL_API const char *mathull_message(const mathull_context *context);

/* How many ranks, processes or threads, the last call ran on. Not collective. */
MATHULL_API int mathull_ranks(const mathull_context *context);

/* Makes the running call end soon with MATHULL_CANCELLED on every rank, or the next call if it is
 * too late for that. Files are left as after any failure. Not collective, and safe from any thread,
 * a callback or a signal handler. */
MATHULL_API void mathull_cancel(mathull_context *context);

/* Removes the unfinished files of the running job. Not collective, and safe in the handler of a
 * signal that ends the process. */
MATHULL_API void mathull_abandon(const mathull_context *context);

/* Shortens a text by the users, passwords and queries of its addresses, as has been done to every
 * message. Not collective. */
MATHULL_API void mathull_hide_secrets(char *text);

/* These three are not collective. */
MATHULL_API const char *mathull_version(void);
/* "Open MPI", "MPICH", which stands for its relatives too, or "other". */
MATHULL_API const char *mathull_mpi_name(void);
/* "portable", "avx2" or "avx512": the path that this rank takes. */
MATHULL_API const char *mathull_vector_name(const mathull_context *context);
#endif
