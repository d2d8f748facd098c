/* The one way by which bytes reach a staged file or standard output. Any ranks may write any
 * pieces of a file, of any size and alignment, so long as no two ranks write the same byte. */
#ifndef JOB_OUTFILE_H
#define JOB_OUTFILE_H

#include "job/job.h"

typedef struct {
    Job *job;
    const char *name;   /* the user's, for messages */
    const char *path;   /* to open; NULL for standard output */
    const char *target; /* the final name, with links resolved; on the root, unless a stream */
    bool is_stream;     /* only the root writes, and in order */
    int descriptor;     /* -1 until this rank first writes */
    bool writes_through;

    /* On a remote file system, adjacent pieces are joined, up to the next multiple of `stripe`. */
    int64_t stripe; /* the same on all ranks; 0 on a local disk */
    Buffer joined;
    int64_t joined_offset;
} OutFile;

/* Refuses a name that promises another format. One without an extension passes. Not collective. */
bool outfile_check_extension(const char *path, const char *extension, Status *status);

/* Collective. Stages `path`, or takes standard output if it is NULL. False on all ranks if any has
 * failed. */
bool outfile_open(OutFile *file, Job *job, const char *path, OutputKind kind);

/* The same on the root alone, without a message, for a file that no other rank will write. */
void outfile_open_on_root(OutFile *file, Job *job, const char *path, OutputKind kind);

/* Bytes of a spool, and where in a file they belong. */
typedef struct {
    uint64_t start, size;
    int64_t offset;
} FilePiece;

/* Not collective. */
void outfile_write_piece(OutFile *file, Spool *spool, FilePiece piece);

/* Collective; not for streams. Writes each piece. Where small writes
 * are dear, the blocks of a grid row first trade pieces, so that each writes whole stripes. */
void outfile_write_together(OutFile *file, Spool *spool, const FilePiece *pieces, size_t count);

/* Not collective. Does nothing once the job has failed. A stream ignores the offset. */
void outfile_write(OutFile *file, int64_t offset, const void *data, size_t size);

/* Not collective, but every rank that wrote must call it before job_end. If the job is still fine
 * afterwards, the file system has accepted this rank's bytes for good. */
void outfile_close(OutFile *file);

#endif
