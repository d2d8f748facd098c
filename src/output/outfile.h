/* The one way by which bytes reach a staged file or standard output. */
#ifndef OUTPUT_OUTFILE_H
#define OUTPUT_OUTFILE_H

#include "job/job.h"

typedef struct {
    Job *job;
    const char *name; /* the user's, for messages */
    const char *path; /* to open; NULL for standard output */
    bool is_stream;   /* only the root writes, and in order */
    int descriptor;   /* -1 until this rank first writes */
} OutFile;

/* Refuses a name that promises another format. One without an extension passes. Not collective. */
bool outfile_check_extension(const char *path, const char *extension, Status *status);

/* Collective. Stages `path`, or takes standard output if it is NULL. False on all ranks if any has
 * failed. */
bool outfile_open(OutFile *file, Job *job, const char *path, bool may_stream);

/* The rest is not collective. Writing does nothing once the job has failed, and a stream ignores
 * the offset. */
void outfile_write(OutFile *file, int64_t offset, const void *data, size_t size);
void outfile_close(OutFile *file);

#endif
