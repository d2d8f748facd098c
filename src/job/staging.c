#include "job/staging.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

bool fail_to_write(Status *status, const char *path)
{
    return status_fail(status, "%s: cannot write: %s", path, strerror(errno));
}

static bool is_an_input(const Staging *staging, const struct stat *file)
{
    struct stat input;
    for (size_t i = 0; i < staging->inputs.count; i++)
        if (stat(staging->inputs.items[i], &input) == 0 && input.st_dev == file->st_dev &&
            input.st_ino == file->st_ino)
            return true;
    return false;
}

/* The absolute name of the file to replace, so that a link keeps pointing to it. */
static bool resolve_target(const char *path, char target[PATH_MAX])
{
    if (realpath(path, target))
        return true;
    const char *slash = strrchr(path, '/');
    const char *base = slash ? slash + 1 : path;
    char folder[PATH_MAX];
    if (errno != ENOENT || !*base)
        return false;
    snprintf(folder, sizeof folder, "%.*s.", (int)(base - path), path);
    if (!realpath(folder, target))
        return false;
    size_t length = strlen(target);
    errno = ENAMETOOLONG;
    return (size_t)snprintf(target + length, PATH_MAX - length, "/%s", base) < PATH_MAX - length;
}

static bool add_file(Staging *staging, const char *temporary, const char *target, Status *status)
{
    if (staging->count == STAGING_MOST_FILES)
        return status_misuse(status, "a job writes at most %d files", STAGING_MOST_FILES);
    StagedFile file = {memory_copy_text(temporary, status),
                       target ? memory_copy_text(target, status) : NULL};
    if (!status_ok(status)) {
        free(file.temporary);
        free(file.target);
        return false;
    }
    staging->files[staging->count] = file;
    staging->count++;
    return true;
}

/* Hidden, so that a pattern such as *.csv never matches an unfinished file. */
static int open_temporary(const char *target, char temporary[PATH_MAX])
{
    const char *base = strrchr(target, '/') + 1;
    for (unsigned attempt = 0;; attempt++) {
        snprintf(temporary, PATH_MAX, "%.*s.mathull-%ld-%u.part", (int)(base - target), target,
                 (long)getpid(), attempt);
        int file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0 || errno != EEXIST || attempt > 10000)
            return file;
    }
}

static bool may_replace(const Staging *staging, const char *path, const struct stat *old,
                        Status *status)
{
    if (is_an_input(staging, old))
        return status_misuse(status, "%s: is an input too; choose another name for the output",
                             path);
    if (!S_ISREG(old->st_mode))
        return status_fail(status, "%s: cannot write: %s", path,
                           S_ISDIR(old->st_mode) ? "it is a folder" : "not a regular file");
    return access(path, W_OK) == 0 || fail_to_write(status, path);
}

static bool is_new_target(const Staging *staging, const char *path, const char *target,
                          Status *status)
{
    for (int i = 0; i < staging->count; i++)
        if (strcmp(staging->files[i].target, target) == 0)
            return status_misuse(status, "%s: is named for two outputs", path);
    return true;
}

void staging_create(Staging *staging, const char *path, bool may_stream, Buffer *name,
                    Status *status)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && may_stream && (S_ISCHR(old.st_mode) || S_ISFIFO(old.st_mode)))
        return;
    if (exists && !may_replace(staging, path, &old, status))
        return;
    char target[PATH_MAX];
    char temporary[PATH_MAX];
    int file = resolve_target(path, target) ? open_temporary(target, temporary) : -1;
    if (file < 0) {
        fail_to_write(status, path);
        return;
    }
    if (exists)
        fchmod(file, old.st_mode & 0777);
    close(file);
    if (is_new_target(staging, path, target, status) &&
        add_file(staging, temporary, target, status))
        buffer_append(name, temporary, strlen(temporary) + 1, status);
    else
        unlink(temporary);
}

void staging_learn(Staging *staging, const char *temporary, Status *status)
{
    add_file(staging, temporary, NULL, status);
}

void staging_commit(Staging *staging, Status *status)
{
    for (int i = 0; i < staging->count && status_ok(status); i++)
        if (rename(staging->files[i].temporary, staging->files[i].target) != 0)
            fail_to_write(status, staging->files[i].target);
}

void staging_remove(const Staging *staging)
{
    for (int i = 0; i < staging->count; i++)
        unlink(staging->files[i].temporary);
}

void staging_clear(Staging *staging)
{
    int count = staging->count;
    for (int i = 0; i < count; i++)
        if (staging->files[i].target)
            unlink(staging->files[i].temporary);
    staging->count = 0;
    for (int i = 0; i < count; i++) {
        free(staging->files[i].temporary);
        free(staging->files[i].target);
    }
    array_free(&staging->inputs);
}
