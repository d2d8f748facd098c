#include "job/memory.h"

#include "job/resources.h"

#include <math.h>
#include <sys/resource.h>

MemoryBudget job_memory_budget(Job *job, double bytes)
{
    MemoryBudget machine = {.available = usable_memory()};
    machine.needed = group_sum_on_machine(&job->group, bytes, &machine.ranks, &job->status);
    MemoryBudget process = job->group.mailboxes ? machine : (MemoryBudget){bytes, 0, 1};
    struct rlimit limit;
    bool is_limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    process.available = is_limited ? (double)limit.rlim_cur : INFINITY;
    return process.needed / process.available > machine.needed / machine.available ? process
                                                                                   : machine;
}
