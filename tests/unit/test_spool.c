/* Spools beside plain arrays, with so little memory that nearly every page is spilled. */
#include "base/sort.h"
#include "base/spool.h"
#include "support/harness.h"

#include <signal.h>
#include <sys/resource.h>

enum { PAGES = 60, BYTES = PAGES * SPOOL_PAGE, WORDS = BYTES / 8 };

static Scratch tight_scratch(Team *team, Status *status)
{
    return (Scratch){status, .folder = team_path(team, ".")};
}

static void words_on(Team *team)
{
    Status status = {0};
    Scratch scratch = tight_scratch(team, &status);
    Spool spools[2] = {{.scratch = &scratch}, {.scratch = &scratch}};
    uint64_t *plain = calloc(2 * WORDS, sizeof *plain);
    int wrong = 0;
    for (int step = 0; step < 4000; step++) {
        int which = (int)random_between(&team->seed, 0, 1);
        uint64_t index = (uint64_t)random_between(&team->seed, 0, WORDS - 1) / 999 * 999;
        wrong += spool_word(&spools[which], index) != plain[which * WORDS + index];
        if (step % 3)
            spool_set_word(&spools[which], index, plain[which * WORDS + index] = (uint64_t)step);
        if (step == 3000) { /* its pages and places are used again, and must read as zeros */
            spool_free(&spools[1]);
            memset(plain + WORDS, 0, BYTES);
        }
    }
    CHECK(!wrong && status_ok(&status));
    CHECK(scratch.frames.count < PAGES / 2 && scratch.places > PAGES &&
          scratch.places <= 2 * PAGES);
    spool_free(&spools[0]);
    spool_free(&spools[1]);
    scratch_free(&scratch);
    free(plain);
}

static void words_in_any_order(void)
{
    for_one_rank(words_on);
}

static void entries_on(Team *team)
{
    Status status = {0};
    Scratch scratch = tight_scratch(team, &status);
    Spool spool = {.scratch = &scratch};
    uint8_t *plain = malloc(BYTES);
    for (size_t i = 0; i < BYTES; i++)
        plain[i] = (uint8_t)random_next(&team->seed);
    KeyedArray entries = {0}; /* offset and size */
    while (spool.size < BYTES - 4 * SPOOL_PAGE) {
        size_t size =
            (size_t)random_between(&team->seed, 0, entries.count % 500 ? 300 : 3 * SPOOL_PAGE);
        array_push(&entries, ((Keyed){spool.size, size}), &status);
        uint8_t *room = spool_begin_entry(&spool, size + entries.count % 7);
        spool_end_entry(&spool, memcpy(room, plain + spool.size, size), size);
    }
    Spool moved = {.scratch = &scratch};
    spool_move(&moved, &spool);
    int wrong = 0;
    for (size_t i = 0; i < entries.count; i++) {
        Keyed entry = entries.items[i % 9 ? i
                                          : (size_t)random_between(&team->seed, (int64_t)i,
                                                                   (int64_t)entries.count - 1)];
        size_t size = 0;
        const uint8_t *bytes = spool_entry(&moved, entry.key, &size);
        wrong += !bytes || size != entry.value || memcmp(bytes, plain + entry.key, size) != 0;
        spool_drop_before(&moved, entries.items[i].key);
    }
    CHECK(!wrong && status_ok(&status) && scratch.places);
    array_free(&entries);
    spool_free(&moved);
    scratch_free(&scratch);
    free(plain);
}

static void entries_of_any_size(void)
{
    for_one_rank(entries_on);
}

static void full_disk_on(Team *team)
{
    Status status = {0};
    Scratch scratch = tight_scratch(team, &status);
    Spool spool = {.scratch = &scratch};
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){5 * SPOOL_PAGE / 2, limit.rlim_max});
    for (uint64_t page = 0; page < PAGES; page++)
        spool_set_word(&spool, page * SPOOL_PAGE / 8, page + 1);
    for (uint64_t page = 0; page < PAGES; page++)
        CHECK(spool_word(&spool, page * SPOOL_PAGE / 8) == page + 1);
    setrlimit(RLIMIT_FSIZE, &limit);
    CHECK(status.code == MATHULL_FAILED &&
          strstr(status.message, scratch.folder) == status.message);
    spool_free(&spool);
    scratch_free(&scratch);
}

static void a_full_disk_fails_the_job_and_spoils_nothing(void)
{
    for_one_rank(full_disk_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(words_in_any_order), TEST(entries_of_any_size),
                                 TEST(a_full_disk_fails_the_job_and_spoils_nothing)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
