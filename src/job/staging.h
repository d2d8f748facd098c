/* Outputs are written under temporary names, so a file under its final name is always whole. */
#ifndef JOB_STAGING_H
#define JOB_STAGING_H

#include "base/buffer.h"

#include <signal.h>

enum { STAGING_MOST_FILES = 12 };

typedef struct {
    char *temporary;
    char *target; /* with links resolved; NULL on ranks that did not create the file */
} StagedFile;

/* The files are a fixed array because a signal handler may read them at any moment. */
typedef struct {
    StagedFile files[STAGING_MOST_FILES];
    volatile sig_atomic_t count;
    ARRAY(const char *) inputs;
} Staging;

/* Creates the temporary file and puts its name, with the terminator, in `name`. That stays empty
 * if `path` is a device or pipe and `may_stream`. */
void staging_create(Staging *staging, const char *path, bool may_stream, Buffer *name,
                    Status *status);

/* Records a temporary file that another rank made. */
void staging_learn(Staging *staging, const char *temporary, Status *status);

void staging_commit(Staging *staging, Status *status);

/* Removes the temporary files that remain. Safe in a signal handler. */
void staging_remove(const Staging *staging);

/* Removes them, and frees everything. */
void staging_clear(Staging *staging);

/* Records "path: cannot write: <errno's text>", and yields false. */
bool fail_to_write(Status *status, const char *path);

#endif
