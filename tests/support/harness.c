#include "support/harness.h"

#include <CUnit/Basic.h>
#include <ftw.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static char folder[256];
static char team_name[64];
static char description[256];
static int world_rank, world_size = 1;
static int teams_formed;

void harness_describe(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(description, sizeof description, format, arguments);
    va_end(arguments);
}

bool harness_check(bool holds, const char *condition, const char *file, int line)
{
    if (!holds && CU_get_number_of_failures() < 5)
        fprintf(stderr, "%s:%d: failed: %s [%s] %s\n", file, line, condition, team_name,
                description);
    return CU_assertImplementation(holds, (unsigned)line, condition, file, "", CU_FALSE);
}

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *walk)
{
    (void)file, (void)kind, (void)walk;
    return remove(path);
}

static void make_folder(bool parallel)
{
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/mathull-test-XXXXXX", parent ? parent : "/tmp");
    if (world_rank == 0 && !mkdtemp(folder))
        abort();
    if (parallel)
        MPI_Bcast(folder, sizeof folder, MPI_CHAR, 0, MPI_COMM_WORLD);
}

int harness_run(int argc, char **argv, bool parallel, const Test *tests, size_t count)
{
    if (parallel) {
        MPI_Init(&argc, &argv);
        MPI_Comm_rank(MPI_COMM_WORLD, &world_rank);
        MPI_Comm_size(MPI_COMM_WORLD, &world_size);
    }
    make_folder(parallel);
    CU_initialize_registry();
    CU_pSuite suite = CU_add_suite("mathull", NULL, NULL);
    for (size_t i = 0; i < count; i++)
        if (argc < 2 || strstr(tests[i].name, argv[1]))
            CU_add_test(suite, tests[i].name, tests[i].run);
    if (world_rank == 0)
        CU_basic_run_tests();
    else
        CU_run_all_tests();
    int failures = (int)CU_get_number_of_failures();
    CU_cleanup_registry();
    if (parallel) {
        MPI_Allreduce(MPI_IN_PLACE, &failures, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
        MPI_Finalize();
    }
    if (world_rank == 0)
        nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return failures > 0;
}

static void run_team(TeamTest *test, MPI_Comm comm, int size, mathull_network network,
                     bool dedicated)
{
    Team team = {.comm = comm, .rank = comm == MPI_COMM_NULL ? 0 : world_rank, .size = size};
    team.seed = (uint64_t)size * 100 + (uint64_t)network * 10 + dedicated;
    team.options = (mathull_context_options){
        .size = sizeof team.options, .network = network, .dedicated_levels = dedicated};
    snprintf(team_name, sizeof team_name, "rank %d of %d, %s%s", team.rank, size,
             dedicated ? "dedicated " : "", topo_network_name(network));
    description[0] = '\0';
    team.job = mathull_context_create(comm, &team.options);
    test(&team);
    mathull_context_destroy(&team.job);
}

/* Ranks that are in no team sleep, to leave the cores to those that are. */
static void wait_for_world(void)
{
    MPI_Request request;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done;)
        usleep(2000);
}

static void for_teams_of(TeamTest *test, const int *sizes, size_t count)
{
    for (size_t i = 0; i < count && sizes[i] <= world_size; i++) {
        int size = sizes[i];
        MPI_Comm comm = MPI_COMM_NULL;
        MPI_Comm_split(MPI_COMM_WORLD, world_rank < size ? 0 : MPI_UNDEFINED, world_rank, &comm);
        for (int variant = 0; variant < 4; variant++) {
            bool dedicated = variant == 3;
            bool wanted = dedicated ? size == 5 || size == 21 : size != 5 || count > 5;
            teams_formed++;
            if (wanted && comm != MPI_COMM_NULL)
                run_team(test, comm, size, dedicated ? MATHULL_PYRAMID : (mathull_network)variant,
                         dedicated);
        }
        if (comm != MPI_COMM_NULL)
            MPI_Comm_free(&comm);
        wait_for_world();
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
    if (world_rank == 0)
        run_team(test, MPI_COMM_NULL, 1, MATHULL_HYPERCUBE, false);
}

void team_barrier(const Team *team)
{
    if (team->comm != MPI_COMM_NULL)
        MPI_Barrier(team->comm);
}

const char *team_path(const Team *team, const char *name)
{
    static char paths[8][PATH_MAX];
    static int next;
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
