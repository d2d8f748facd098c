#include "job/output_names.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

enum { MOST_LINKS = 40 }; /* that Linux follows */

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool fits(int length)
{
    if (length >= PATH_MAX)
        errno = ENAMETOOLONG;
    return length < PATH_MAX;
}

static bool name_beside(const char *path, const char *name, char result[PATH_MAX])
{
    return fits(snprintf(result, PATH_MAX, "%.*s%s", (int)(base_name(path) - path), path, name));
}

/* realpath() gives up on a link to a file that does not exist yet. */
static bool follow_links(char path[PATH_MAX])
{
    for (int i = 0; i < MOST_LINKS; i++) {
        char content[PATH_MAX];
        char next[PATH_MAX];
        ssize_t size = readlink(path, content, sizeof content - 1);
        if (size < 0)
            return errno == ENOENT || errno == EINVAL;
        content[size] = '\0';
        if (!name_beside(*content == '/' ? "" : path, content, next))
            return false;
        memcpy(path, next, strlen(next) + 1);
    }
    errno = ELOOP;
    return false;
}

bool output_target_name(const char *path, char target[PATH_MAX])
{
    if (realpath(path, target))
        return true;
    /* What exists but has no name, as a deleted file under /dev/fd, cannot be replaced. */
    if (errno != ENOENT || access(path, F_OK) == 0)
        return false;
    char last[PATH_MAX];
    char folder[PATH_MAX];
    char real_folder[PATH_MAX];
    return name_beside("", path, last) && follow_links(last) && *base_name(last) &&
           name_beside(last, ".", folder) && realpath(folder, real_folder) &&
           fits(snprintf(target, PATH_MAX, "%s/%s", real_folder[1] ? real_folder : "",
                         base_name(last)));
}

/* Another host may remember which file a name stood for, long after that was renamed. So no name
 * may come twice, from any process on any host. */
bool output_temporary_name(const char *target, char temporary[PATH_MAX])
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    uint64_t nanoseconds = (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
    uint32_t salt;
    if (getrandom(&salt, sizeof salt, GRND_NONBLOCK) != sizeof salt)
        salt = (uint32_t)getpid();
    char name[64];
    snprintf(name, sizeof name, ".mathull-%016" PRIx64 "%08" PRIx32 ".part", nanoseconds, salt);
    return name_beside(target, name, temporary);
}

/* Only endings that are added to the whole name: ids.tfw or ids.aux may belong to ids.png. */
bool output_side_name(const char *path, OutputKind kind, size_t number, char side[PATH_MAX])
{
    static const char *const of_text[] = {NULL};
    static const char *const of_images[] = {
        ".aux.xml", ".aux", ".AUX",     ".ovr",         ".OVR",     ".ovr.ovr", ".ovr.aux.xml",
        ".msk",     ".MSK", ".msk.ovr", ".msk.aux.xml", ".vat.dbf", ".vat.cpg", NULL};
    static const char *const of_databases[] = {"-wal", "-shm", "-journal", ".aux.xml", NULL};
    static const char *const *const endings[] = {[OUTPUT_TEXT] = of_text,
                                                 [OUTPUT_PICTURE] = of_images,
                                                 [OUTPUT_RASTER] = of_images,
                                                 [OUTPUT_DATABASE] = of_databases};
    const char *ending = endings[kind][number];
    if (ending && !fits(snprintf(side, PATH_MAX, "%s%s", path, ending)))
        *side = '\0'; /* the name of no file */
    return ending;
}
