/* CUnit on many ranks: one launch tries many rank counts on sub-communicators.
 *
 * With MATHULL_TEST_THREADS=N in the environment, the ranks are N threads and need no launcher. For
 * that a test calls no MPI, and its static variables are _Thread_local. */
#ifndef SUPPORT_HARNESS_H
#define SUPPORT_HARNESS_H

#include "job/job.h"

#include <CUnit/CUnit.h>

typedef struct {
    const char *name;
    void (*run)(void);
} Test;

#define TEST(function)      \
    {                       \
#function, function \
    }

/* Runs the tests, or those whose name contains argv[1], and returns the exit status. Starts MPI
 * if `parallel`. Any rank's failed assertion fails the program. */
int harness_run(int argc, char **argv, bool parallel, const Test *tests, size_t count);

/* Says on standard error where a failed check was: the team, and the case described last. */
#define CHECK(condition) harness_check((condition), #condition, __FILE__, __LINE__)
bool harness_check(bool holds, const char *condition, const char *file, int line);
void harness_describe(const char *format, ...) PRINTF_LIKE(1);

/* Some of the launched ranks, and a layout for them. */
typedef struct {
    Group group;
    MPI_Comm comm; /* the group's: MPI_COMM_NULL for threads */
    int rank, size;
    mathull_context_options options;
    Job *job;      /* a context with those options */
    uint64_t seed; /* differs from team to team */
} Team;

typedef void TeamTest(Team *team);

/* 1 to 17 and 21 ranks on every topology, and dedicated pyramids of 5 and 21. */
void for_every_team(TeamTest *test);
/* 1, 4, 6 and 7 ranks on every topology, and a dedicated pyramid of 5. */
void for_some_teams(TeamTest *test);
/* One rank without MPI. Works in unit tests too. */
void for_one_rank(TeamTest *test);

/* Collective. A path in a folder that only this team uses, and that is removed at the end. It lasts
 * for the next seven calls. */
const char *team_path(const Team *team, const char *name);
void team_barrier(const Team *team);
int64_t team_sum(const Team *team, int64_t value);
int64_t team_max(const Team *team, int64_t value);
/* Collective. Another context on the same ranks. */
mathull_context *team_context(const Team *team, const mathull_context_options *options);

/* Collective. Runs `attempt` again and again, failing each allocation of the project's code in turn
 * on one rank. Every rank must get the same failure, and nothing may leak or be left half written.
 * `attempt` frees all that it makes. */
void check_allocation_failures(Team *team, mathull_code (*attempt)(Team *team));

/* The whole file with a terminator, to be freed; NULL if it cannot be read. */
char *read_whole_file(const char *path, size_t *size);
void check_same_file(const char *path, const char *other_path);
void write_whole_file(const char *path, const void *bytes, size_t size);

/* SplitMix64. A seed gives the same numbers on every rank. */
static inline uint64_t random_next(uint64_t *state)
{
    return hash_mix(*state += 0x9e3779b97f4a7c15U);
}

static inline int64_t random_between(uint64_t *state, int64_t least, int64_t most)
{
    return least + (int64_t)(random_next(state) % (uint64_t)(most - least + 1));
}

#endif
