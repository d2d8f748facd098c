/* Pieces of one file from many ranks, and the file's way to its final name. */
#include "job/outfile.h"
#include "support/harness.h"

#include <errno.h>
#include <glob.h>
#include <mathull/topology.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

enum { FILE_SIZE = 20000, NFS_MAGIC = 0x6969 };

/* The two functions below take the place of the C library's. */
static _Thread_local bool is_on_nfs, is_full;

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int fstatfs(int descriptor, struct statfs *volume)
{
    int result = (int)syscall(SYS_fstatfs, descriptor, volume);
    if (is_on_nfs)
        volume->f_type = NFS_MAGIC;
    return result;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int fsync(int descriptor)
{
    (void)descriptor;
    errno = ENOSPC;
    return is_full ? -1 : 0;
}

static void fill(uint8_t *bytes, uint64_t seed)
{
    for (size_t i = 0; i < FILE_SIZE; i++)
        bytes[i] = (uint8_t)random_next(&seed);
}

/* Cuts the file at random, mostly finely, and deals the pieces to the ranks. */
static size_t deal(const Team *team, FilePiece *pieces)
{
    uint64_t seed = team->seed;
    size_t count = 0;
    for (size_t at = 0, size; at < FILE_SIZE; at += size) {
        size = (size_t)random_between(&seed, 0, random_between(&seed, 0, 9) ? 40 : 700);
        size = MIN(size, FILE_SIZE - at);
        if (random_between(&seed, 0, team->size - 1) == team->rank)
            pieces[count++] = (FilePiece){at, size, (int64_t)at};
    }
    return count;
}

static mathull_code write_pieces(Team *team, const char *path, int64_t stripe, bool together)
{
    static _Thread_local uint8_t bytes[FILE_SIZE];
    static _Thread_local FilePiece pieces[FILE_SIZE];
    fill(bytes, team->seed);
    size_t count = deal(team, pieces);
    OutFile file;
    job_begin(team->job, "test");
    if (job_connect(team->job, (Grid){0}) && outfile_open(&file, team->job, path, OUTPUT_TEXT)) {
        CHECK(file.stripe || !is_on_nfs);
        file.stripe = stripe;
        Spool spool = {.scratch = &team->job->scratch};
        spool_append(&spool, bytes, FILE_SIZE);
        if (together)
            outfile_write_together(&file, &spool, pieces, count);
        for (size_t i = 0; i < count && !together; i++)
            outfile_write(&file, pieces[i].offset, bytes + pieces[i].start, pieces[i].size);
        spool_free(&spool);
        outfile_close(&file);
    }
    return job_end(team->job);
}

static void check_contents(const char *path, const void *expected, size_t expected_size)
{
    size_t size = 0;
    char *found = read_whole_file(path, &size);
    CHECK(found && size == expected_size && memcmp(found, expected, size) == 0);
    free(found);
}

static void pieces_on(Team *team)
{
    static const int64_t stripes[] = {0, 100, 4096};
    uint8_t expected[FILE_SIZE];
    fill(expected, team->seed);
    const char *path = team_path(team, "pieces");
    for (size_t i = 0; i < 2 * COUNT_OF(stripes); i++) {
        harness_describe("stripe %d, together %d", (int)stripes[i / 2], (int)(i % 2));
        CHECK(write_pieces(team, path, stripes[i / 2], i % 2) == MATHULL_OK);
        if (team->rank == 0)
            check_contents(path, expected, sizeof expected);
    }
}

static void any_pieces_make_the_file(void)
{
    for_some_teams(pieces_on);
}

static size_t count_temporary_files(const Team *team)
{
    glob_t found;
    size_t count = glob(team_path(team, ".mathull-*"), 0, NULL, &found) ? 0 : found.gl_pathc;
    globfree(&found);
    team_barrier(team);
    return count;
}

static void full_volume_on(Team *team)
{
    const char *path = team_path(team, "kept");
    if (team->rank == 0)
        write_whole_file(path, "earlier", 7);
    is_on_nfs = true;
    is_full = team->rank == team->size - 1;
    CHECK(write_pieces(team, path, 4096, false) == MATHULL_FAILED);
    is_on_nfs = is_full = false;
    CHECK(strstr(mathull_message(team->job), "kept: cannot write: No space"));
    team_barrier(team);
    check_contents(path, "earlier", 7);
    CHECK(count_temporary_files(team) == 0);
}

static void one_ranks_late_error_keeps_the_earlier_file(void)
{
    for_some_teams(full_volume_on);
}

static void names_on(Team *team)
{
    char *names[2] = {0};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        OutFile file;
        job_begin(team->job, "test");
        if (job_connect(team->job, (Grid){0}) &&
            outfile_open(&file, team->job, team_path(team, "twice"), OUTPUT_TEXT))
            names[i] = memory_copy_text(file.path, &team->job->status);
        job_end(team->job);
    }
    CHECK(names[0] && names[1] && strcmp(names[0], names[1]) != 0);
    free(names[0]);
    free(names[1]);
}

static void no_temporary_name_comes_twice(void)
{
    for_one_rank(names_on);
}

static void abandon_on(Team *team)
{
    mathull_topology *topologies[3];
    team->job->options.traffic_path = team_path(team, "traffic.csv");
    team->job->options.report_path = team_path(team, "report.json");
    for (size_t i = 0; i < COUNT_OF(topologies); i++)
        CHECK(mathull_topology_open(team->job, &topologies[i]) == MATHULL_OK);
    CHECK(mathull_topology_close(&topologies[1]) == MATHULL_OK);
    CHECK(count_temporary_files(team) == 4);
    mathull_abandon(team->job);
    CHECK(count_temporary_files(team) == 0);
    CHECK(mathull_topology_close(&topologies[0]) == MATHULL_FAILED);
    CHECK(mathull_topology_close(&topologies[2]) == MATHULL_FAILED);
}

static void abandoning_covers_open_topologies(void)
{
    for_one_rank(abandon_on);
}

static mathull_code write_in_stripes(Team *team)
{
    return write_pieces(team, team_path(team, "stripes"), 4096, true);
}

static void allocations_on(Team *team)
{
    if (team->size == 4)
        check_allocation_failures(team, write_in_stripes);
}

static void every_allocation_may_fail(void)
{
    for_some_teams(allocations_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {
        TEST(any_pieces_make_the_file), TEST(one_ranks_late_error_keeps_the_earlier_file),
        TEST(no_temporary_name_comes_twice), TEST(abandoning_covers_open_topologies),
        TEST(every_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
