#include "job/resources.h"

#include "base/numbers.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A number after `prefix` on a line of the file: the first, or one after `skipped` others. Infinite
 * if there is none, as for "max", or if it is negative. */
static double number_in_file(const char *folder, const char *name, const char *prefix, int skipped)
{
    char path[3 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    double number = INFINITY;
    FILE *file = fopen(path, "re");
    if (!file)
        return number;
    size_t length = strlen(prefix);
    for (char line[256]; isinf(number) && fgets(line, sizeof line, file);) {
        if (strncmp(line, prefix, length) != 0)
            continue;
        char *end = line + length;
        for (int i = 0; i <= skipped; i++) {
            const char *start = end;
            long long value = strtoll(start, &end, 10);
            number = end > start && value >= 0 ? (double)value : INFINITY;
        }
    }
    fclose(file);
    return number;
}

/* Reads one limit from the folder of a control group, of either version. */
typedef double LimitReader(const char *folder);

static double memory_limit(const char *folder)
{
    return fmin(number_in_file(folder, "memory.max", "", 0),
                number_in_file(folder, "memory.limit_in_bytes", "", 0));
}

static double cpu_limit(const char *folder)
{
    double quota = number_in_file(folder, "cpu.max", "", 0);
    if (!isinf(quota))
        return quota / number_in_file(folder, "cpu.max", "", 1);
    quota = number_in_file(folder, "cpu.cfs_quota_us", "", 0);
    return isinf(quota) ? quota : quota / number_in_file(folder, "cpu.cfs_period_us", "", 0);
}

/* A batch system sets its limit on some ancestor of the process's group. Shortens `group`. */
static double least_limit_above(const char *controller, char *group, LimitReader *read_limit)
{
    double least = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        char folder[2 * PATH_MAX];
        snprintf(folder, sizeof folder, "/sys/fs/cgroup/%s%s", controller, group);
        least = fmin(least, read_limit(folder));
    }
    return least;
}

static bool list_has(char *list, const char *word)
{
    for (const char *item; (item = strsep(&list, ","));)
        if (strcmp(item, word) == 0)
            return true;
    return false;
}

/* A line is "number:controllers:group". In version 2 it names no controllers. */
static double control_group_limit(const char *controller, LimitReader *read_limit)
{
    double least = INFINITY;
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups)
        return least;
    for (char line[PATH_MAX]; fgets(line, sizeof line, groups);) {
        line[strcspn(line, "\n")] = '\0';
        char *group = line;
        strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        if (group && !*controllers)
            least = fmin(least, least_limit_above("", group, read_limit));
        else if (group && list_has(controllers, controller))
            least = fmin(least, least_limit_above(controller, group, read_limit));
    }
    fclose(groups);
    return least;
}

double usable_memory(void)
{
    return fmin(1024 * number_in_file("/proc", "meminfo", "MemAvailable:", 0),
                control_group_limit("memory", memory_limit));
}

int usable_cpus(void)
{
    cpu_set_t allowed;
    long cpus = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                                    : sysconf(_SC_NPROCESSORS_ONLN);
    return (int)fmax(fmin((double)cpus, ceil(control_group_limit("cpu", cpu_limit))), 1);
}
