/* Errors of MPI that reach the library's caller. The profiling interface provokes them. */
#include "support/harness.h"

#include "job/memory.h"

/* How many more communicators this rank gets; negative for any number. */
static int supply = -1;

/* As MPI does it: through the parent's handler, which aborts unless it has been replaced. */
static int ration(int code, MPI_Comm parent, MPI_Comm *made)
{
    if (supply < 0 || supply-- > 0)
        return code;
    if (*made != MPI_COMM_NULL)
        MPI_Comm_free(made);
    MPI_Comm_call_errhandler(parent, MPI_ERR_INTERN);
    return MPI_ERR_INTERN;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): each MPI has its own */
int MPI_Comm_dup(MPI_Comm parent, MPI_Comm *made)
{
    return ration(PMPI_Comm_dup(parent, made), parent, made);
}

int MPI_Comm_split(MPI_Comm parent, int colour, int key, MPI_Comm *made)
{
    return ration(PMPI_Comm_split(parent, colour, key, made), parent, made);
}

int MPI_Comm_split_type(MPI_Comm parent, int type, int key, MPI_Info info, MPI_Comm *made)
{
    return ration(PMPI_Comm_split_type(parent, type, key, info, made), parent, made);
}

int MPI_Cart_create(MPI_Comm parent, int dimensions, const int sides[], const int wraps[],
                    int reorder, MPI_Comm *made)
{
    return ration(PMPI_Cart_create(parent, dimensions, sides, wraps, reorder, made), parent, made);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

static bool has_handler(MPI_Comm comm, MPI_Errhandler expected)
{
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    MPI_Comm_get_errhandler(comm, &handler);
    bool same = handler == expected;
    MPI_Errhandler_free(&handler);
    return same;
}

static void run_short_on(Team *team)
{
    if (team->size == 1)
        return;
    int failures = 0;
    for (mathull_code code = MATHULL_FAILED; code != MATHULL_OK && CHECK(failures < 20);) {
        supply = team->rank == team->size - 1 ? failures : -1;
        job_begin(team->job, "test");
        if (job_connect(team->job, (Grid){0, 0}))
            job_memory_budget(team->job, 1);
        code = job_end(team->job);
        supply = -1;
        if (code != MATHULL_OK) {
            failures++;
            CHECK(code == MATHULL_FAILED && strstr(mathull_message(team->job), "communicator"));
        }
    }
    CHECK(failures >= 2);

    supply = team->rank == 0 ? 0 : -1;
    CHECK(!mathull_context_create(team->comm, NULL));
    supply = -1;
    CHECK(has_handler(team->comm, MPI_ERRORS_ARE_FATAL));
}

static void any_communicator_may_be_refused(void)
{
    for_some_teams(run_short_on);
}

static void a_lenient_caller_hides_no_error(void)
{
    MPI_Comm lenient = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_COMM_WORLD, &lenient);
    MPI_Comm_set_errhandler(lenient, MPI_ERRORS_RETURN);
    Job *job = mathull_context_create(lenient, NULL);
    CHECK(has_handler(lenient, MPI_ERRORS_RETURN) &&
          has_handler(job->group.comm, MPI_ERRORS_ARE_FATAL));
    mathull_context_destroy(&job);
    MPI_Comm_free(&lenient);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(any_communicator_may_be_refused),
                                 TEST(a_lenient_caller_hides_no_error)};
    bool too_early = !mathull_context_create(MPI_COMM_WORLD, NULL);
    int failed = harness_run(argc, argv, true, tests, COUNT_OF(tests));
    bool too_late = !mathull_context_create(MPI_COMM_WORLD, NULL);
    return failed || !too_early || !too_late;
}
