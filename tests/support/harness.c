#include "support/harness.h"

#include "topo/mailboxes.h"

#include <CUnit/Basic.h>
#include <ftw.h>
#include <limits.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_RANKS = 64, PRETENDED_CPUS = 1 /* so that the larger teams take turns */ };

static char folder[256];
static pthread_mutex_t cunit_lock = PTHREAD_MUTEX_INITIALIZER;

static _Thread_local Group world;
static _Thread_local char team_name[64];
static _Thread_local char description[256];
static _Thread_local int teams_formed;

void harness_describe(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(description, sizeof description, format, arguments);
    va_end(arguments);
}

bool harness_check(bool holds, const char *condition, const char *file, int line)
{
    pthread_mutex_lock(&cunit_lock);
    if (!holds && CU_get_number_of_failures() < 5)
        fprintf(stderr, "%s:%d: failed: %s [%s] %s\n", file, line, condition, team_name,
                description);
    CU_assertImplementation(holds, (unsigned)line, condition, file, "", CU_FALSE);
    pthread_mutex_unlock(&cunit_lock);
    return holds;
}

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *walk)
{
    (void)file, (void)kind, (void)walk;
    return remove(path);
}

static void make_folder(void)
{
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/mathull-test-XXXXXX", parent ? parent : "/tmp");
    if (world.rank == 0 && !mkdtemp(folder))
        abort();
    group_broadcast(&world, 0, folder, sizeof folder);
}

/* CUnit runs on one thread, so each of its tests starts the other ranks anew. */
typedef struct {
    Group world;
    int teams_formed;
    void (*run)(void);
} RankStart;

static const Test *all_tests;
static int thread_count;

static void *run_as_rank(void *argument)
{
    const RankStart *start = argument;
    world = start->world;
    teams_formed = start->teams_formed;
    mailboxes_enter(world.mailboxes);
    start->run();
    mailboxes_leave(world.mailboxes);
    return NULL;
}

static void run_current_test_on_threads(void)
{
    const Test *test = all_tests;
    while (strcmp(test->name, CU_get_current_test()->pName) != 0)
        test++;
    Mailboxes *mailboxes = mailboxes_create(thread_count, (thread_count + 1) / 2, &(Status){0});
    RankStart starts[MOST_RANKS] = {0};
    pthread_t threads[MOST_RANKS] = {0};
    for (int rank = 1; rank < thread_count; rank++) {
        starts[rank] = (RankStart){group_of_threads(mailboxes, rank), teams_formed, test->run};
        if (pthread_create(&threads[rank], NULL, run_as_rank, &starts[rank]) != 0)
            abort();
    }
    run_as_rank(&(RankStart){group_of_threads(mailboxes, 0), teams_formed, test->run});
    for (int rank = 1; rank < thread_count; rank++)
        pthread_join(threads[rank], NULL);
    mailboxes_destroy(&mailboxes);
}

int harness_run(int argc, char **argv, bool parallel, const Test *tests, size_t count)
{
    const char *threads = getenv("MATHULL_TEST_THREADS");
    thread_count = parallel && threads ? MIN((int)strtol(threads, NULL, 10), MOST_RANKS) : 0;
    all_tests = tests;
    bool uses_mpi = parallel && !thread_count;
    if (uses_mpi)
        MPI_Init(&argc, &argv);
    world = group_of_processes(uses_mpi ? MPI_COMM_WORLD : MPI_COMM_NULL);
    make_folder();
    CU_initialize_registry();
    CU_pSuite suite = CU_add_suite("mathull", NULL, NULL);
    for (size_t i = 0; i < count; i++)
        if (argc < 2 || strstr(tests[i].name, argv[1]))
            CU_add_test(suite, tests[i].name,
                        thread_count ? run_current_test_on_threads : tests[i].run);
    if (world.rank == 0)
        CU_basic_run_tests();
    else
        CU_run_all_tests();
    int64_t failures = CU_get_number_of_failures();
    CU_cleanup_registry();
    if (uses_mpi) {
        failures = group_sum(&world, failures);
        MPI_Finalize();
    }
    if (world.rank == 0)
        nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return failures > 0;
}

mathull_context *team_context(const Team *team, const mathull_context_options *options)
{
    Job *job = mathull_context_create(team->comm, options);
    if (job && team->group.mailboxes)
        *job = job_like(job, team->group);
    return job;
}

static void run_team(TeamTest *test, Group group, mathull_network network, bool dedicated)
{
    Team team = {group, group.comm, group.rank, group.size, .options.size = sizeof team.options};
    team.seed = (uint64_t)team.size * 100 + (uint64_t)network * 10 + dedicated;
    team.options.network = network;
    team.options.dedicated_levels = dedicated;
    snprintf(team_name, sizeof team_name, "rank %d of %d, %s%s", team.rank, team.size,
             dedicated ? "dedicated " : "", topo_network_name(network));
    description[0] = '\0';
    team.job = team_context(&team, &team.options);
    test(&team);
    mathull_context_destroy(&team.job);
}

/* The first `size` ranks of the world. Only they may use the result. */
static Group group_begin(int size)
{
    if (!world.mailboxes) {
        MPI_Comm comm = MPI_COMM_NULL;
        MPI_Comm_split(world.comm, world.rank < size ? 0 : MPI_UNDEFINED, world.rank, &comm);
        return group_of_processes(comm);
    }
    void *mailboxes = world.rank ? NULL : mailboxes_create(size, PRETENDED_CPUS, &(Status){0});
    group_broadcast(&world, 0, &mailboxes, sizeof mailboxes);
    if (world.rank < size)
        mailboxes_enter(mailboxes);
    return group_of_threads(mailboxes, world.rank);
}

/* Ranks that are in no team sleep, to leave the cores to those that are. */
static void group_end(Group *group)
{
    if (group->mailboxes) {
        if (group->rank < group->size)
            mailboxes_leave(group->mailboxes);
        group_sum(&world, 0);
        if (world.rank == 0)
            mailboxes_destroy(&group->mailboxes);
        return;
    }
    group_free(group);
    MPI_Request request;
    MPI_Ibarrier(world.comm, &request);
    for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done;)
        usleep(2000);
}

static void for_teams_of(TeamTest *test, const int *sizes, size_t count)
{
    for (size_t i = 0; i < count && sizes[i] <= world.size; i++) {
        int size = sizes[i];
        Group group = group_begin(size);
        for (int variant = 0; variant < 4; variant++) {
            bool dedicated = variant == 3;
            bool wanted = dedicated ? size == 5 || size == 21 : size != 5 || count > 5;
            teams_formed++;
            if (wanted && world.rank < size)
                run_team(test, group, dedicated ? MATHULL_PYRAMID : (mathull_network)variant,
                         dedicated);
        }
        group_end(&group);
    }
}

void for_every_team(TeamTest *test)
{
    static const int sizes[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 21};
    for_teams_of(test, sizes, COUNT_OF(sizes));
}

void for_some_teams(TeamTest *test)
{
    static const int sizes[] = {1, 4, 5, 6, 7};
    for_teams_of(test, sizes, COUNT_OF(sizes));
}

void for_one_rank(TeamTest *test)
{
    teams_formed++;
    if (world.rank == 0)
        run_team(test, group_of_processes(MPI_COMM_NULL), MATHULL_HYPERCUBE, false);
}

void team_barrier(const Team *team)
{
    group_sum(&team->group, 0);
}

int64_t team_sum(const Team *team, int64_t value)
{
    return group_sum(&team->group, value);
}

int64_t team_max(const Team *team, int64_t value)
{
    int64_t values[MOST_RANKS] = {value};
    group_gather(&team->group, values, sizeof value, NULL, NULL);
    for (int rank = 0; rank < team->size; rank++)
        value = MAX(value, values[rank]);
    group_broadcast(&team->group, 0, &value, sizeof value);
    return value;
}

const char *team_path(const Team *team, const char *name)
{
    static _Thread_local char paths[8][PATH_MAX];
    static _Thread_local int next;
    char *path = paths[next++ % 8];
    int length = snprintf(path, PATH_MAX, "%s/%d/", folder, teams_formed);
    if (team->rank == 0)
        mkdir(path, 0777);
    snprintf(path + length, PATH_MAX - (size_t)length, "%s", name);
    team_barrier(team);
    return path;
}

char *read_whole_file(const char *path, size_t *size)
{
    struct stat about;
    FILE *file = stat(path, &about) == 0 ? fopen(path, "rb") : NULL;
    if (!file)
        return NULL;
    char *bytes = calloc((size_t)about.st_size + 1, 1);
    size_t count = fread(bytes, 1, (size_t)about.st_size, file);
    fclose(file);
    if (size)
        *size = count;
    return bytes;
}

void write_whole_file(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        abort();
}

void check_same_file(const char *path, const char *other_path)
{
    size_t size = 0;
    size_t other_size = 0;
    char *bytes = read_whole_file(path, &size);
    char *other = read_whole_file(other_path, &other_size);
    CHECK(bytes && other && size == other_size && memcmp(bytes, other, size) == 0);
    free(bytes);
    free(other);
}
