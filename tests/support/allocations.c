/* The linker sends the project's own allocations here, to be counted and made to fail. */
#include "support/harness.h"

#include <glob.h>

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
void __real_free(void *memory);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *old, size_t size);
void __wrap_free(void *memory);

static _Thread_local long countdown = -1; /* allocations until one fails */
static _Thread_local long live;

static bool refuses(void)
{
    return countdown >= 0 && countdown-- == 0;
}

static void *counted(void *memory)
{
    live += memory != NULL;
    return memory;
}

void *__wrap_malloc(size_t size)
{
    return refuses() ? NULL : counted(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return refuses() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *old, size_t size)
{
    if (refuses())
        return NULL;
    return old ? __real_realloc(old, size) : counted(__real_realloc(NULL, size));
}

void __wrap_free(void *memory)
{
    live -= memory != NULL;
    __real_free(memory);
}

static bool has_litter(const Team *team)
{
    glob_t found;
    bool any = glob(team_path(team, ".mathull-*"), 0, NULL, &found) == 0;
    globfree(&found);
    team_barrier(team);
    return any;
}

/* Returns whether the job got as far as that allocation. */
static bool fail_one(Team *team, mathull_code (*attempt)(Team *), int victim, long number)
{
    harness_describe("allocation %ld fails on rank %d", number, victim);
    long before = live;
    countdown = team->rank == victim ? number : -1;
    mathull_code code = attempt(team);
    int reached = team->rank == victim && countdown < 0;
    countdown = -1;
    group_broadcast(&team->group, victim, &reached, sizeof reached);
    CHECK(code == (reached ? MATHULL_FAILED : MATHULL_OK));
    CHECK(!reached || strstr(mathull_message(team->job), "out of memory"));
    CHECK(live == before);
    return reached;
}

void check_allocation_failures(Team *team, mathull_code (*attempt)(Team *team))
{
    /* The root, an inner rank or a leaf, as the team's seed has it. */
    int victim =
        team->options.network == MATHULL_HYPERCUBE ? 0 : (int)(team->seed / 10 % 5) % team->size;
    long number = 0;
    while (fail_one(team, attempt, victim, number))
        number++;
    CHECK(number > 0);
    CHECK(!has_litter(team));
}
