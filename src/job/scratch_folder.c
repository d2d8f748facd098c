#include "job/scratch_folder.h"

#include <errno.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

bool folder_is_in_memory(const char *folder)
{
    struct statfs about;
    return statfs(folder, &about) == 0 &&
           (about.f_type == TMPFS_MAGIC || about.f_type == RAMFS_MAGIC);
}

static bool is_usable(const char *folder)
{
    struct stat about;
    errno = ENOTDIR;
    return stat(folder, &about) == 0 && S_ISDIR(about.st_mode) && access(folder, W_OK | X_OK) == 0;
}

static const char *default_folder(void)
{
    const char *named = getenv("TMPDIR");
    if (named && is_usable(named))
        return named;
    return folder_is_in_memory("/tmp") && is_usable("/var/tmp") ? "/var/tmp" : "/tmp";
}

void scratch_prepare(Scratch *scratch, const char *folder, size_t allowance, Status *status)
{
    *scratch = (Scratch){status, allowance, .folder = folder ? folder : default_folder()};
    if (folder && !is_usable(folder))
        status_fail(status, "%s: cannot keep scratch data here: %s", folder, strerror(errno));
}
