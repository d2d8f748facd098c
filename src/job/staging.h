/* Outputs are written under temporary names, so a file under its final name is always whole. */
#ifndef JOB_STAGING_H
#define JOB_STAGING_H

#include "base/buffer.h"

#include <signal.h>

enum { STAGING_MOST_FILES = 12 };

/* Decides whether a pipe will do, and which side files other programs keep beside the file. */
typedef enum { OUTPUT_TEXT, OUTPUT_PICTURE, OUTPUT_RASTER, OUTPUT_DATABASE } OutputKind;

typedef struct {
    char *temporary;
    bool is_remote; /* not on a local disk of the rank that created it */

    /* Only that rank has these. */
    char *path;   /* as given */
    char *target; /* with links resolved */
    OutputKind kind;
} StagedFile;

/* The files are a fixed array because a signal handler may read them at any moment. */
typedef struct Staging {
    StagedFile files[STAGING_MOST_FILES];
    volatile sig_atomic_t count;
    ARRAY(const char *) inputs;
    struct Staging *volatile next; /* of the other jobs that are open on the same context */
} Staging;

/* Creates the temporary file. NULL after a failure, and if `path` is a device or pipe that this
 * kind can be streamed to. */
const StagedFile *staging_create(Staging *staging, const char *path, OutputKind kind,
                                 Status *status);

/* Records a temporary file that another rank made. NULL after a failure. */
const StagedFile *staging_learn(Staging *staging, const char *temporary, bool is_remote,
                                Status *status);

/* Removes the side files of whatever had the final names, then renames. */
void staging_commit(Staging *staging, Status *status);

/* From the one call to the other, staging_remove(first) covers `other` too. */
void staging_attach(Staging *first, Staging *other);
void staging_detach(Staging *first, const Staging *other);

/* Removes the temporary files that remain. Safe in a signal handler. */
void staging_remove(const Staging *staging);

/* Removes its own, and frees everything. */
void staging_clear(Staging *staging);

/* Records "path: cannot write: <errno's text>", and yields false. */
bool fail_to_write(Status *status, const char *path);

#endif
