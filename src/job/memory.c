#include "job/memory.h"

#include "topo/communicators.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <sys/resource.h>

/* The number after `prefix` on a line of the file. Infinite if there is none, as for "max". */
static double number_in_file(const char *path, const char *prefix)
{
    double number = INFINITY;
    FILE *file = fopen(path, "re");
    if (!file)
        return number;
    size_t length = strlen(prefix);
    for (char line[256]; isinf(number) && fgets(line, sizeof line, file);) {
        if (strncmp(line, prefix, length) != 0)
            continue;
        char *end = NULL;
        unsigned long long value = strtoull(line + length, &end, 10);
        if (end > line + length)
            number = (double)value;
    }
    fclose(file);
    return number;
}

/* A batch system sets its limit on some ancestor of the process's group. Shortens `group`. */
static double least_limit_above(const char *mount, char *group, const char *file)
{
    double least = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        char path[2 * PATH_MAX];
        snprintf(path, sizeof path, "%s%s/%s", mount, group, file);
        least = fmin(least, number_in_file(path, ""));
    }
    return least;
}

static double control_group_limit(void)
{
    static const struct {
        const char *controller, *mount, *file;
    } versions[] = {{"::", "/sys/fs/cgroup", "memory.max"},
                    {":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"}};
    double least = INFINITY;
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups)
        return least;
    for (char line[PATH_MAX]; fgets(line, sizeof line, groups);) {
        line[strcspn(line, "\n")] = '\0';
        char *name = line + strspn(line, "0123456789");
        for (size_t i = 0; i < COUNT_OF(versions); i++) {
            size_t length = strlen(versions[i].controller);
            if (strncmp(name, versions[i].controller, length) == 0)
                least = fmin(least,
                             least_limit_above(versions[i].mount, name + length, versions[i].file));
        }
    }
    fclose(groups);
    return least;
}

static MemoryBudget machine_budget(Job *job, double bytes)
{
    double free_bytes = 1024 * number_in_file("/proc/meminfo", "MemAvailable:");
    MemoryBudget budget = {bytes, fmin(free_bytes, control_group_limit()), 1};
    MPI_Comm machine = job->size > 1 ? comm_of_machine(job->comm, &job->status) : MPI_COMM_NULL;
    if (machine != MPI_COMM_NULL) {
        MPI_Comm_size(machine, &budget.ranks);
        MPI_Allreduce(&bytes, &budget.needed, 1, MPI_DOUBLE, MPI_SUM, machine);
        comm_free(&machine);
    }
    return budget;
}

MemoryBudget job_memory_budget(Job *job, double bytes)
{
    MemoryBudget machine = machine_budget(job, bytes);
    MemoryBudget own = {bytes, INFINITY, 1};
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        own.available = (double)limit.rlim_cur;
    return own.needed / own.available > machine.needed / machine.available ? own : machine;
}
