#include "figures/nearest/search.h"

enum { PAIRS_AT_ONCE = 512 };

/* A parcel is a kind, and some of its runs. */
typedef struct {
    uint64_t kind;
    FigureRun runs[];
} ExposedKind;

typedef struct {
    Job *job;
    const Partition *partition;
    Closest *closest;
    Skyline skyline;
    Buffer waiting; /* mail of the kinds that this block has swept, but not all others yet */
} NearestSearch;

/* The rows and columns of the grid in the team of this shape that has a block. */
static Box team_of(const NearestSearch *search, Grid shape, int block)
{
    Grid grid = search->partition->grid;
    int left = block % grid.cols / shape.cols * shape.cols;
    int top = block / grid.cols / shape.rows * shape.rows;
    return (Box){left, top, MIN(left + shape.cols, grid.cols), MIN(top + shape.rows, grid.rows)};
}

static Box pixels_of_team(const NearestSearch *search, Box team)
{
    const int32_t *cols = search->partition->col_cuts;
    const int32_t *rows = search->partition->row_cuts;
    return (Box){cols[team.left], rows[team.top], cols[team.right], rows[team.bottom]};
}

static int member_for(const NearestSearch *search, Box team, uint64_t kind)
{
    int member = (int)(hash_mix(kind) % (uint64_t)(box_width(team) * box_height(team)));
    return (team.top + member / box_width(team)) * search->partition->grid.cols + team.left +
           member % box_width(team);
}

static bool covers(Grid shape, Grid grid)
{
    return shape.rows >= grid.rows && shape.cols >= grid.cols;
}

/* Four times as many blocks. */
static Grid grown(Grid shape, Grid grid)
{
    int down = shape.rows >= grid.rows ? 1 : shape.cols >= grid.cols ? 4 : 2;
    return (Grid){shape.rows * down, MIN(shape.cols * 4 / down, grid.cols)};
}

static void open_sides(NearestSearch *search, Grid shape)
{
    int block = MAX(search->job->topo->block, 0);
    Box pixels = pixels_of_team(search, team_of(search, shape, block));
    const Image *image = search->closest->use->request->image;
    bool *is_open = search->skyline.is_open;
    is_open[NORTH] = pixels.top > 0;
    is_open[SOUTH] = pixels.bottom < image->height;
    is_open[WEST] = pixels.left > 0;
    is_open[EAST] = pixels.right < image->width;
}

static inline void sweep_run(NearestSearch *search, const FigureRun *run)
{
    skyline_add(&search->skyline, run);
    if (search->skyline.pairs.count >= PAIRS_AT_ONCE)
        closest_take_pairs(search->closest, &search->skyline);
}

/* Posts what the kind has exposed, to nobody yet. Returns those runs, until the mail grows. */
static FigureRun *end_kind(NearestSearch *search, uint64_t kind, Buffer *mail, size_t *count)
{
    FigureRuns *exposed = &search->skyline.exposed;
    skyline_end(&search->skyline);
    closest_take_pairs(search->closest, &search->skyline);
    size_t size = exposed->count * sizeof *exposed->items;
    ExposedKind *parcel =
        size ? mail_add(mail, TOPO_NONE, sizeof *parcel + size, &search->job->status) : NULL;
    *count = parcel ? exposed->count : 0;
    exposed->count = 0;
    if (!parcel)
        return NULL;
    parcel->kind = kind;
    return memcpy(parcel->runs, exposed->items, size);
}

static uint64_t kind_of(Parcel *parcel)
{
    return ((const ExposedKind *)parcel_data(parcel))->kind;
}

static void sweep_own_kind(NearestSearch *search, GroupSpool *runs, uint64_t kind)
{
    size_t size;
    for (const uint8_t *at; (at = groups_read(runs, kind, &size));) {
        FigureRun run = {0};
        for (const uint8_t *end = at + size; at < end;) {
            at = figure_run_get(at, &run);
            sweep_run(search, &run);
        }
    }
    size_t count;
    FigureRun *exposed = end_kind(search, kind, &search->waiting, &count);
    for (size_t i = 0; i < count; i++)
        exposed[i].label.address =
            closest_address_abroad(search->closest, exposed[i].label.address);
}

/* The parcels of a mail by kind, as offsets. */
static KeyedArray sort_parcels(const Buffer *mail, Status *status)
{
    KeyedArray order = {0};
    for (Parcel *parcel = NULL; status_ok(status) && (parcel = mail_next(mail, parcel));)
        array_push(&order, ((Keyed){kind_of(parcel), (uint64_t)((uint8_t *)parcel - mail->items)}),
                   status);
    sort_keyed(order.items, order.count, status);
    return order;
}

/* Collective. Takes the waiting kinds up to `last`, but drops those that no other block has: where
 * kinds are many, that is most of them. */
static Buffer take_shared_kinds(NearestSearch *search, uint64_t last)
{
    Job *job = search->job;
    Status *status = &job->status;
    Box all = {0, 0, search->partition->grid.cols, search->partition->grid.rows};
    Buffer questions = {0};
    Parcel *parcel = NULL;
    while (job_ok(job) && (parcel = mail_next(&search->waiting, parcel)) &&
           kind_of(parcel) <= last) {
        Keyed question = {kind_of(parcel), (uint64_t)((uint8_t *)parcel - search->waiting.items)};
        mail_post(&questions, member_for(search, all, question.key), &question, sizeof question,
                  status);
    }
    size_t taken =
        parcel ? (size_t)((uint8_t *)parcel - search->waiting.items) : search->waiting.count;
    topo_route(job->topo, &questions);

    KeyedArray order = sort_parcels(&questions, status);
    Buffer answers = {0};
    for (size_t i = 0; i < order.count && job_ok(job); i++) {
        Parcel *question = (Parcel *)(questions.items + order.items[i].value);
        if ((i && order.items[i - 1].key == order.items[i].key) ||
            (i + 1 < order.count && order.items[i + 1].key == order.items[i].key))
            mail_post(&answers, question->from, parcel_data(question), sizeof(Keyed), status);
    }
    topo_route(job->topo, &answers);

    Buffer shared = {0};
    for (Parcel *answer = NULL;
         search->waiting.items && job_ok(job) && (answer = mail_next(&answers, answer));) {
        Parcel *own = (Parcel *)(search->waiting.items + ((Keyed *)parcel_data(answer))->value);
        mail_post(&shared, TOPO_NONE, parcel_data(own), own->size, status);
    }
    Buffer later = {0};
    if (taken < search->waiting.count)
        buffer_append(&later, search->waiting.items + taken, search->waiting.count - taken, status);
    array_free(&search->waiting);
    search->waiting = later;
    array_free(&questions);
    array_free(&order);
    array_free(&answers);
    return shared;
}

/* `runs` has pointers to them by their first pixels. A pixel may be exposed to several sides, and
 * so come more than once. Pairs within one part of the team are known, and could now be false:
 * what stood between them may be gone. */
static void sweep_exposed(NearestSearch *search, KeyedArray *runs, const Buffer *mail, Grid part)
{
    Box *known = &search->skyline.known;
    FigureRun last = {.y = -1};
    sort_keyed(runs->items, runs->count, &search->job->status);
    for (size_t i = 0; i < runs->count && job_ok(search->job); i++) {
        FigureRun run = *(const FigureRun *)(mail->items + runs->items[i].value);
        if (run.y == last.y)
            run.run.start = MAX(run.run.start, last.run.end);
        while (run.run.start < run.run.end) {
            int32_t col = run.run.start;
            if (box_is_empty(box_intersect(*known, (Box){col, run.y, col + 1, run.y + 1})))
                *known = pixels_of_team(
                    search,
                    team_of(search, part, partition_block_at(search->partition, col, run.y)));
            last = run;
            run.run.start = last.run.end = MIN(run.run.end, known->right);
            sweep_run(search, &last);
        }
    }
    runs->count = 0;
}

/* Collective. Replaces what teams of the shape `part` have exposed by what those of `shape` do. */
static void sweep_in_teams(NearestSearch *search, Buffer *mail, Grid part, Grid shape)
{
    Job *job = search->job;
    for (Parcel *parcel = NULL; job_ok(job) && (parcel = mail_next(mail, parcel));)
        parcel->to = member_for(search, team_of(search, shape, job->topo->block), kind_of(parcel));
    topo_route(job->topo, mail);
    open_sides(search, shape);
    KeyedArray order = sort_parcels(mail, &job->status);
    KeyedArray runs = {0};
    Buffer exposed = {0};
    for (size_t i = 0; i < order.count && job_ok(job); i++) {
        Parcel *parcel = (Parcel *)(mail->items + order.items[i].value);
        const ExposedKind *content = parcel_data(parcel);
        size_t count = (parcel->size - sizeof *content) / sizeof *content->runs;
        for (const FigureRun *run = content->runs; run < content->runs + count; run++) {
            Keyed place = {pixel_key(run->run.start, run->y),
                           (uint64_t)((const uint8_t *)run - mail->items)};
            array_push(&runs, place, &job->status);
        }
        if (i + 1 < order.count && order.items[i + 1].key == content->kind)
            continue;
        sweep_exposed(search, &runs, mail, part);
        end_kind(search, content->kind, &exposed, &count);
    }
    search->skyline.known = (Box){0};
    array_free(&order);
    array_free(&runs);
    array_free(mail);
    *mail = exposed;
}

/* The last kind that a block is done with. */
static void keep_least(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    *(uint64_t *)into = MIN(*(uint64_t *)into, *(const uint64_t *)later);
}

/* Collective. Kinds are taken in rounds, of as many as expose a modest share of the memory. Returns
 * whether any are left. */
static bool search_some_kinds(NearestSearch *search, GroupSpool *runs)
{
    Job *job = search->job;
    Grid grid = search->partition->grid;
    Grid shape = {1, 1};
    uint64_t kind;
    if (job_ok(job))
        open_sides(search, shape);
    while (groups_next_key(runs, &kind) && search->waiting.count <= job_memory(job) / 32)
        sweep_own_kind(search, runs, kind);
    uint64_t last = groups_next_key(runs, &kind) ? kind - 1 : UINT64_MAX;
    if (!topo_allreduce(job->topo, &last, sizeof last, keep_least, NULL))
        return false;
    Buffer mail = take_shared_kinds(search, last);
    for (; !covers(shape, grid); shape = grown(shape, grid))
        sweep_in_teams(search, &mail, shape, grown(shape, grid));
    array_free(&mail);
    closest_deliver(search->closest);
    return last != UINT64_MAX;
}

void nearest_search(Closest *closest, GroupSpool *runs)
{
    const Request *request = closest->use->request;
    NearestSearch search = {request->job, &request->partition, .closest = closest};
    skyline_open(&search.skyline, request->image->width, &search.job->status);
    groups_begin_reading(runs);
    while (search_some_kinds(&search, runs))
        continue;
    closest_finish(closest);
    skyline_free(&search.skyline);
    array_free(&search.waiting);
}
