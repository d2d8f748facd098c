#include "output/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <strings.h>
#include <unistd.h>

/* Only the start is compared, so that .tif covers .tiff. */
bool outfile_check_extension(const char *path, const char *extension, Status *status)
{
    const char *dot = strrchr(path, '.');
    return !dot || strchr(dot, '/') || strncasecmp(dot, extension, strlen(extension)) == 0 ||
           status_misuse(status, "%s: the name must end in %s", path, extension);
}

bool outfile_open(OutFile *file, Job *job, const char *path, bool may_stream)
{
    *file = (OutFile){job, path ? path : "standard output", NULL, true, -1};
    if (!path)
        return job_agree(job);
    file->path = job_stage(job, path, may_stream);
    file->is_stream = file->path == path;
    return file->path;
}

static bool reach_file(OutFile *file)
{
    if (file->descriptor < 0)
        file->descriptor = file->path ? open(file->path, O_WRONLY | O_CLOEXEC) : STDOUT_FILENO;
    if (file->descriptor < 0 && errno == ENOENT && !job_is_root(file->job))
        return status_fail(&file->job->status,
                           "%s: rank %d cannot see this folder; write to a shared file system, "
                           "or to standard output",
                           file->name, file->job->rank);
    return file->descriptor >= 0 || fail_to_write(&file->job->status, file->name);
}

void outfile_write(OutFile *file, int64_t offset, const void *data, size_t size)
{
    if (!size || !job_ok(file->job) || !reach_file(file))
        return;
    ledger_activity(&file->job->ledger, LEDGER_IO);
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
    ledger_activity(&file->job->ledger, LEDGER_COMPUTING);
}

/* Network file systems report a full disk only now. */
void outfile_close(OutFile *file)
{
    if (file->path && file->descriptor >= 0 && close(file->descriptor) != 0)
        fail_to_write(&file->job->status, file->name);
    file->descriptor = -1;
}
