/* Every operation of every topology, against what it is defined to deliver. */
#include "support/harness.h"

static size_t length_between(int from, int to)
{
    return (size_t)((from * 7 + to * 3) % 11);
}

static void check_links(const Topology *topo)
{
    for (int i = 0; i < topo->link_count; i++) {
        int other = topo->links[i].rank;
        int cols = layout_shape(&topo->layout).cols;
        if (topo->layout.network == MATHULL_HYPERCUBE)
            CHECK(__builtin_popcount((unsigned)(other ^ topo->rank)) == 1);
        if (topo->layout.network == MATHULL_MESH)
            CHECK(abs(other / cols - topo->rank / cols) + abs(other % cols - topo->rank % cols) ==
                  1);
    }
}

static void check_shifts(Topology *topo)
{
    Buffer in = {0};
    for (int direction = NORTH; direction <= EAST; direction++) {
        topo_shift(topo, (Direction)direction, &topo->block, sizeof topo->block, &in);
        int behind = topo_adjacent_block(topo, (Direction)(direction ^ 1));
        CHECK(behind == TOPO_NONE ? in.count == 0 : in.count == 4 && *(int *)in.items == behind);
    }
    array_free(&in);
}

/* Composes maps x -> a x + b, which does not commute. */
static void compose(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    uint64_t *first = into;
    const uint64_t *second = later;
    first[1] = first[1] * second[0] + second[1];
    first[0] *= second[0];
}

static void check_scan(Topology *topo, Direction direction)
{
    Grid grid = topo->layout.grid;
    uint64_t value[2] = {3, (uint64_t)topo->block + 1};
    topo_scan(topo, direction, value, topo->block == TOPO_NONE ? 0 : sizeof value, compose, NULL);
    if (topo->block == TOPO_NONE)
        return;
    int steps[] = {-grid.cols, grid.cols, -1, 1};
    int behind[] = {grid.rows - 1 - topo->row, topo->row, grid.cols - 1 - topo->col, topo->col};
    uint64_t expected = 0;
    for (int i = behind[direction]; i > 0; i--)
        expected = expected * 3 + (uint64_t)(topo->block - i * steps[direction]) + 1;
    CHECK(value[1] == expected);
}

/* The volume decides on which level a pyramid routes. */
static void check_route(Topology *topo, size_t scale)
{
    int blocks = topo->layout.grid.rows * topo->layout.grid.cols;
    Buffer mail = {0};
    for (int to = 0; to < blocks && topo->block != TOPO_NONE; to++) {
        size_t size = scale * length_between(topo->block, to);
        memset(mail_add(&mail, to, size, topo->status), topo->block + to, size);
    }
    topo_route(topo, &mail);
    uint64_t senders = 0;
    for (Parcel *p = mail_next(&mail, NULL); p; p = mail_next(&mail, p)) {
        senders += 1ULL << p->from;
        CHECK(p->size == scale * length_between(p->from, topo->block));
        CHECK(!p->size || ((uint8_t *)parcel_data(p))[p->size - 1] == p->from + topo->block);
    }
    CHECK(senders == (topo->block == TOPO_NONE ? 0 : (1ULL << blocks) - 1));
    array_free(&mail);
}

static void append(Buffer *into, const Buffer *child, void *status)
{
    buffer_append(into, child->items, child->count, status);
}

static void check_tree(Topology *topo)
{
    Buffer data = {0};
    array_push(&data, (uint8_t)topo->rank, topo->status);
    topo_reduce(topo, &data, append, topo->status);
    topo_broadcast(topo, &data);
    int64_t sum = 0;
    for (size_t i = 0; i < data.count; i++)
        sum += 1LL << data.items[i];
    int64_t bit = 1LL << topo->rank;
    CHECK(topo_sum(topo, &bit, 1) && bit == (1LL << topo->size) - 1 && sum == bit);
    array_free(&data);
}

static void expect_next(const Segment *segment, void *user)
{
    int *next = user;
    CHECK(*(const int *)(const void *)segment->data == (*next)++);
}

static void check_stream(Topology *topo)
{
    enum { KEYS = 5, WORDS = 30000 };
    static _Thread_local int data[KEYS][WORDS];
    int blocks = topo->layout.grid.rows * topo->layout.grid.cols;
    Segment segments[KEYS];
    for (int key = 0; key < KEYS; key++) {
        data[key][0] = key * blocks + topo->block;
        segments[key] = (Segment){(uint64_t)key, (uint8_t *)data[key], key % 2 ? 4 : 4 * WORDS};
    }
    int next = 0;
    topo_stream(topo, segments, topo->block == TOPO_NONE ? 0 : KEYS, expect_next, &next);
    CHECK(next == (topo->rank == TOPO_ROOT ? KEYS * blocks : 0));
}

static void operate_on(Team *team, Layout layout)
{
    Status *status = &team->job->status;
    Topology *topo = topo_create(&team->job->group, layout, &(Counters){0}, status);
    if (!CHECK(topo))
        return;
    check_links(topo);
    check_shifts(topo);
    for (int direction = NORTH; direction <= EAST; direction++)
        check_scan(topo, (Direction)direction);
    for (size_t scale = 1; scale <= 2500; scale *= 50)
        check_route(topo, scale);
    check_tree(topo);
    check_stream(topo);
    CHECK(topo_agree(topo));
    topo_destroy(&topo);
}

/* Each on a network of its own shape, and on a square one. */
static void operate_on_every_grid(Team *team)
{
    Layout layout = job_layout(team->job);
    int blocks = topo_block_count(layout, team->size, &team->job->status);
    for (int cols = 1; cols <= blocks; cols++) {
        if (blocks % cols || (layout.dedicated && cols * cols != blocks))
            continue;
        harness_describe("%d columns", cols);
        layout.grid = (Grid){blocks / cols, cols};
        operate_on(team, layout);
        Layout squared = layout_squared(layout);
        if (!layout_follows_grid(&squared))
            operate_on(team, squared);
    }
}

static void operations_deliver(void)
{
    for_every_team(operate_on_every_grid);
}

static void ignore(const Segment *segment, void *user)
{
    (void)segment, (void)user;
}

static mathull_code use_everything(Team *team)
{
    Job *job = team->job;
    job_begin(job, "test");
    if (job_connect(job, (Grid){0})) {
        Topology *topo = job->topo;
        bool has_block = topo->block != TOPO_NONE;
        Buffer data = {0};
        int64_t value = 1;
        if (has_block)
            mail_post(&data, 0, &value, sizeof value, &job->status);
        topo_route(topo, &data);
        topo_scan(topo, SOUTH, &value, has_block ? sizeof value : 0, topo_add_int64, NULL);
        topo_shift(topo, EAST, &value, sizeof value, &data);
        topo_reduce(topo, &data, append, &job->status);
        topo_broadcast(topo, &data);
        topo_stream(topo, &(Segment){0, (uint8_t *)&value, sizeof value}, 1, ignore, NULL);
        array_free(&data);
    }
    return job_end(job);
}

static void fail_allocations(Team *team)
{
    check_allocation_failures(team, use_everything);
}

static void failures_end_every_rank(void)
{
    for_some_teams(fail_allocations);
}

/* Untouched pages cost nothing, so only the receiver needs the memory. */
static void send_beyond_two_gibibytes(Team *team)
{
    if (team->size != 4 || team->options.network != MATHULL_MESH)
        return;
    Job *job = team->job;
    size_t size = ((size_t)1 << 31) + 12345;
    job_begin(job, "test");
    job_connect(job, (Grid){0});
    if (job->rank == 0) {
        uint8_t *data = calloc(size, 1);
        data[size - 1] = 42;
        topo_send(job->topo, 1, data, size);
        free(data);
    } else if (job->rank == 1) {
        Buffer in = {0};
        array_reserve(&in, size, &job->status);
        topo_receive(job->topo, 0, &in);
        CHECK(in.count == size && in.items[size - 1] == 42);
        array_free(&in);
    }
    if (job->rank == 0 || job->rank == 3)
        topo_swap(job->topo, 3 - job->rank, NULL, 0, 3 - job->rank, NULL);
    CHECK(job_end(job) == MATHULL_MISUSED && strstr(mathull_message(job), "no link between"));
}

static void messages_are_any_size_but_only_on_links(void)
{
    for_some_teams(send_beyond_two_gibibytes);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(operations_deliver), TEST(failures_end_every_rank),
                                 TEST(messages_are_any_size_but_only_on_links)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
