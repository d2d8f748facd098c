#include "job/outfile.h"

#include "job/file_system.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum { STRIPE_BYTES = 4 << 20 }; /* a multiple of the usual stripes of Lustre and blocks of GPFS */

/* Only the start is compared, so that .tif covers .tiff. */
bool outfile_check_extension(const char *path, const char *extension, Status *status)
{
    const char *dot = strrchr(path, '.');
    return !dot || strchr(dot, '/') || strncasecmp(dot, extension, strlen(extension)) == 0 ||
           status_misuse(status, "%s: the name must end in %s", path, extension);
}

static OutFile describe(Job *job, const char *path, const StagedFile *staged)
{
    return (OutFile){.job = job,
                     .name = path ? path : "standard output",
                     .path = staged ? staged->temporary : path,
                     .target = staged ? staged->target : NULL,
                     .is_stream = !staged,
                     .descriptor = -1,
                     .stripe = staged && staged->is_remote ? STRIPE_BYTES : 0};
}

bool outfile_open(OutFile *file, Job *job, const char *path, OutputKind kind)
{
    const StagedFile *staged = NULL;
    bool fine = path ? job_stage(job, path, kind, &staged) : job_agree(job);
    *file = describe(job, path, staged);
    return fine;
}

void outfile_open_on_root(OutFile *file, Job *job, const char *path, OutputKind kind)
{
    *file = describe(job, path, staging_create(&job->staging, path, kind, &job->status));
}

/* An NFS client widens a write to the whole page of its cache, and so wipes out what another host
 * wrote there. Linux sends just the given bytes if the file was opened with O_DSYNC. Aligning the
 * pieces would not do, since a cached page can be megabytes long. */
static int open_for_pieces(OutFile *file)
{
    file->writes_through =
        !file->is_stream && file->job->size > 1 && file_system_at(file->path) == FILE_SYSTEM_LOOSE;
    return open(file->path, O_WRONLY | O_CLOEXEC | (file->writes_through ? O_DSYNC : 0));
}

static bool reach_file(OutFile *file)
{
    if (file->descriptor < 0)
        file->descriptor = file->path ? open_for_pieces(file) : STDOUT_FILENO;
    if (file->descriptor < 0 && errno == ENOENT && !job_is_root(file->job))
        return status_fail(&file->job->status,
                           "%s: rank %d cannot see this folder; write to a shared file system, "
                           "or to standard output",
                           file->name, file->job->rank);
    return file->descriptor >= 0 || fail_to_write(&file->job->status, file->name);
}

static void write_now(OutFile *file, int64_t offset, const void *data, size_t size)
{
    if (!size || !job_ok(file->job) || !reach_file(file))
        return;
    counters_activity(&file->job->counters, ACTIVITY_IO);
    for (size_t done = 0; done < size && job_ok(file->job);) {
        const char *rest = (const char *)data + done;
        ssize_t written = file->is_stream
                              ? write(file->descriptor, rest, size - done)
                              : pwrite(file->descriptor, rest, size - done, offset + (off_t)done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = file->descriptor, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            fail_to_write(&file->job->status, file->name);
    }
    counters_activity(&file->job->counters, ACTIVITY_COMPUTING);
}

static void write_joined(OutFile *file)
{
    write_now(file, file->joined_offset, file->joined.items, file->joined.count);
    file->joined.count = 0;
}

static void join(OutFile *file, int64_t offset, const uint8_t *bytes, size_t size)
{
    if (offset != file->joined_offset + (int64_t)file->joined.count || offset % file->stripe == 0)
        write_joined(file);
    if (!file->joined.count)
        file->joined_offset = offset;
    buffer_append(&file->joined, bytes, size, &file->job->status);
}

void outfile_write(OutFile *file, int64_t offset, const void *data, size_t size)
{
    if (!file->stripe) {
        write_now(file, offset, data, size);
        return;
    }
    for (size_t done = 0, part; done < size && job_ok(file->job); done += part) {
        int64_t at = offset + (int64_t)done;
        part = MIN(size - done, (size_t)(file->stripe - at % file->stripe));
        join(file, at, (const uint8_t *)data + done, part);
    }
}

/* A remote file system reports a full volume or a spent quota only now. A local one has done so
 * already, and waiting for its disk would cost much: docs/storage.md has the figures. */
static void confirm_stored(OutFile *file)
{
    struct stat facts;
    if (fstat(file->descriptor, &facts) != 0 || !S_ISREG(facts.st_mode) ||
        file_system_of(file->descriptor) == FILE_SYSTEM_LOCAL)
        return;
    counters_activity(&file->job->counters, ACTIVITY_IO);
    if (fsync(file->descriptor) != 0 && errno != EINVAL) /* EINVAL: it has no such operation */
        fail_to_write(&file->job->status, file->name);
    /* This host's cached pages have zeros where others wrote, and a reader here might get them. */
    if (file->writes_through)
        posix_fadvise(file->descriptor, 0, 0, POSIX_FADV_DONTNEED);
    counters_activity(&file->job->counters, ACTIVITY_COMPUTING);
}

void outfile_close(OutFile *file)
{
    write_joined(file);
    array_free(&file->joined);
    if (file->descriptor < 0)
        return;
    if (job_ok(file->job))
        confirm_stored(file);
    if (file->path && close(file->descriptor) != 0)
        fail_to_write(&file->job->status, file->name);
    file->descriptor = -1;
}
