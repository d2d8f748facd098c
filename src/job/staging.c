#include "job/staging.h"

#include "job/file_system.h"
#include "job/output_names.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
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

static void free_names(StagedFile *file)
{
    free(file->temporary);
    free(file->path);
    free(file->target);
}

/* Takes over the file's names. */
static const StagedFile *add_file(Staging *staging, StagedFile file, Status *status)
{
    if (staging->count == STAGING_MOST_FILES)
        status_misuse(status, "a job writes at most %d files", STAGING_MOST_FILES);
    if (!status_ok(status)) {
        free_names(&file);
        return NULL;
    }
    staging->files[staging->count] = file;
    atomic_signal_fence(memory_order_release);
    return &staging->files[staging->count++];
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

static bool spares_inputs(const Staging *staging, const char *path, OutputKind kind, Status *status)
{
    char side[PATH_MAX];
    struct stat file;
    for (size_t i = 0; output_side_name(path, kind, i, side); i++)
        if (stat(side, &file) == 0 && is_an_input(staging, &file))
            return status_misuse(status,
                                 "%s: is an input, and would be removed as a side file of the "
                                 "output; choose another name for the output",
                                 side);
    return true;
}

/* `old` is the file that it will replace, or NULL. */
static bool create_temporary(StagedFile *file, const struct stat *old)
{
    int descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return false;
    if (old)
        fchmod(descriptor, old->st_mode & 0777);
    file->is_remote = file_system_of(descriptor) != FILE_SYSTEM_LOCAL;
    return close(descriptor) == 0;
}

const StagedFile *staging_create(Staging *staging, const char *path, OutputKind kind,
                                 Status *status)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;
    bool may_stream = kind == OUTPUT_TEXT || kind == OUTPUT_PICTURE;
    if (exists && may_stream && (S_ISCHR(old.st_mode) || S_ISFIFO(old.st_mode)))
        return NULL;
    if (exists && !may_replace(staging, path, &old, status))
        return NULL;
    char target[PATH_MAX];
    char temporary[PATH_MAX];
    if (!output_target_name(path, target) || !output_temporary_name(target, temporary)) {
        fail_to_write(status, path);
        return NULL;
    }
    if (!is_new_target(staging, path, target, status) ||
        !spares_inputs(staging, path, kind, status) ||
        !spares_inputs(staging, target, kind, status))
        return NULL;

    /* It is listed before it exists, so that a signal at any moment finds it. */
    StagedFile names = {.temporary = memory_copy_text(temporary, status),
                        .path = memory_copy_text(path, status),
                        .target = memory_copy_text(target, status),
                        .kind = kind};
    if (!add_file(staging, names, status))
        return NULL;
    StagedFile *file = &staging->files[staging->count - 1];
    return create_temporary(file, exists ? &old : NULL) || fail_to_write(status, path) ? file
                                                                                       : NULL;
}

const StagedFile *staging_learn(Staging *staging, const char *temporary, bool is_remote,
                                Status *status)
{
    StagedFile file = {.temporary = memory_copy_text(temporary, status), .is_remote = is_remote};
    return add_file(staging, file, status);
}

static void remove_side_files(const char *path, OutputKind kind, Status *status)
{
    char side[PATH_MAX];
    struct stat file;
    for (size_t i = 0; status_ok(status) && output_side_name(path, kind, i, side); i++)
        if (lstat(side, &file) == 0 && !S_ISDIR(file.st_mode) && unlink(side) != 0 &&
            errno != ENOENT)
            status_fail(status, "%s: describes the earlier file, and cannot be removed: %s", side,
                        strerror(errno));
}

/* Programs look for side files under the name that they opened, which may be a link's. */
void staging_commit(Staging *staging, Status *status)
{
    const StagedFile *files = staging->files;
    for (int i = 0; i < staging->count; i++) {
        remove_side_files(files[i].path, files[i].kind, status);
        remove_side_files(files[i].target, files[i].kind, status);
    }
    for (int i = 0; i < staging->count && status_ok(status); i++)
        if (rename(files[i].temporary, files[i].target) != 0)
            fail_to_write(status, files[i].target);
}

void staging_attach(Staging *first, Staging *other)
{
    other->next = first->next;
    first->next = other;
}

void staging_detach(Staging *first, const Staging *other)
{
    while (first->next != other)
        first = first->next;
    first->next = other->next;
}

void staging_remove(const Staging *staging)
{
    for (; staging; staging = staging->next)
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
    for (int i = 0; i < count; i++)
        free_names(&staging->files[i]);
    array_free(&staging->inputs);
}
