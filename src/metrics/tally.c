#include "metrics/tally.h"

enum { MOST_MAIL_BYTES = 1 << 20 }; /* that a rank sends in one round */

/* A group, or a parcel, has sums of one of these sorts and one landscape. */
enum { SORT_CLASSES, SORT_EDGES, SORT_COUNT };

void tally_open(LandscapeTally *tally, Job *job, bool has_many)
{
    *tally = (LandscapeTally){job, has_many ? job_memory(job) / 32 : SIZE_MAX,
                              .open = {{.size = sizeof(ClassSums)}, {.size = sizeof(EdgeSums)}}};
    for (size_t i = 0; i < COUNT_OF(tally->filed); i++)
        groups_open(&tally->filed[i], &job->scratch);
}

void tally_free(LandscapeTally *tally)
{
    for (int sort = 0; sort < SORT_COUNT; sort++) {
        index_free(&tally->open[sort].numbers);
        array_free(&tally->open[sort].sums);
    }
    for (size_t i = 0; i < COUNT_OF(tally->filed); i++)
        groups_free(&tally->filed[i]);
    array_free(&tally->order);
}

static inline void *sums_of_key(KeyedSums *open, uint64_t key, Status *status)
{
    if (!array_reserve(&open->sums, open->size, status))
        return NULL;
    size_t number = index_add(&open->numbers, key, status);
    if (number == INDEX_NONE)
        return NULL;
    uint8_t *sums = open->sums.items + number * open->size;
    if (number * open->size == open->sums.count) {
        memcpy(memset(sums, 0, open->size), &key, sizeof key);
        open->sums.count += open->size;
    }
    return sums;
}

/* They need not be aligned. */
static void join_sums(LandscapeTally *tally, int sort, const uint8_t *bytes, size_t size)
{
    KeyedSums *open = &tally->open[sort];
    for (size_t at = 0; at < size; at += open->size) {
        union {
            uint64_t key;
            ClassSums class;
            EdgeSums edges;
        } more;
        memcpy(&more, bytes + at, open->size);
        void *sums = sums_of_key(open, more.key, &tally->job->status);
        if (sums && sort == SORT_CLASSES)
            class_sums_join(sums, &more.class);
        else if (sums)
            edge_sums_join(sums, &more.edges);
    }
}

static uint64_t key_at(const KeyedSums *open, size_t offset)
{
    return *(const uint64_t *)(open->sums.items + offset);
}

static void forget_open(KeyedSums *open)
{
    index_free(&open->numbers);
    open->sums.count = 0;
}

static void file_open_sums(LandscapeTally *tally)
{
    for (int sort = 0; sort < SORT_COUNT; sort++) {
        KeyedSums *open = &tally->open[sort];
        for (size_t at = 0; at < open->sums.count; at += open->size) {
            uint64_t landscape = key_at(open, at) >> (sort + 1) * CLASS_BITS;
            OpenGroup *group = groups_room(&tally->filed[tally->filing],
                                           landscape * SORT_COUNT + (uint64_t)sort, open->size);
            if (group)
                buffer_append(&group->bytes, open->sums.items + at, open->size,
                              &tally->job->status);
        }
        forget_open(open);
    }
}

static inline void make_room(LandscapeTally *tally)
{
    if (tally->open[SORT_CLASSES].sums.count + tally->open[SORT_EDGES].sums.count >
        tally->most_bytes)
        file_open_sums(tally);
}

ClassSums *tally_class(LandscapeTally *tally, uint64_t kind)
{
    make_room(tally);
    return sums_of_key(&tally->open[SORT_CLASSES], kind, &tally->job->status);
}

void tally_add_edges(LandscapeTally *tally, const EdgeSums *edges)
{
    make_room(tally);
    EdgeSums *sums = sums_of_key(&tally->open[SORT_EDGES], edges->pair, &tally->job->status);
    if (sums)
        edge_sums_join(sums, edges);
}

void tally_sort(LandscapeTally *tally)
{
    file_open_sums(tally);
    groups_begin_reading(&tally->filed[tally->filing]);
}

uint64_t tally_next(const LandscapeTally *tally)
{
    uint64_t key;
    return groups_next_key(&tally->filed[tally->filing], &key) ? key / SORT_COUNT : LANDSCAPE_NONE;
}

/* Opens all that is filed of a sort, and lists it in `order`. Returns how many sums that makes. */
static size_t reopen(LandscapeTally *tally, uint64_t landscape, int sort)
{
    Status *status = &tally->job->status;
    const KeyedSums *open = &tally->open[sort];
    uint64_t key = landscape * SORT_COUNT + (uint64_t)sort;
    size_t size;
    for (const uint8_t *bytes; (bytes = groups_read(&tally->filed[tally->filing], key, &size));)
        join_sums(tally, sort, bytes, size);
    tally->order.count = 0;
    for (size_t at = 0; at < open->sums.count; at += open->size)
        array_push(&tally->order, ((Keyed){key_at(open, at), at}), status);
    sort_keyed(tally->order.items, tally->order.count, status);
    return tally->order.count;
}

static const void *reopened(const LandscapeTally *tally, int sort, size_t i)
{
    return tally->open[sort].sums.items + tally->order.items[i].value;
}

bool tally_take(LandscapeTally *tally, Landscape *landscape)
{
    Status *status = &tally->job->status;
    uint64_t number = landscape->number = tally_next(tally);
    landscape->classes.count = landscape->edges.count = 0;
    if (number == LANDSCAPE_NONE)
        return false;
    for (size_t i = 0, count = reopen(tally, number, SORT_CLASSES); i < count; i++)
        array_push(&landscape->classes, *(const ClassSums *)reopened(tally, SORT_CLASSES, i),
                   status);
    for (size_t i = 0, count = reopen(tally, number, SORT_EDGES); i < count; i++)
        array_push(&landscape->edges, *(const EdgeSums *)reopened(tally, SORT_EDGES, i), status);
    for (int sort = 0; sort < SORT_COUNT; sort++)
        forget_open(&tally->open[sort]);
    return status_ok(status);
}

/* A parcel is the sort, and the sums. */
static void post_sums(Buffer *mail, int to, uint64_t sort, const void *sums, size_t size,
                      Status *status)
{
    uint64_t *parcel = size ? mail_add(mail, to, sizeof sort + size, status) : NULL;
    if (parcel) {
        *parcel = sort;
        memcpy(parcel + 1, sums, size);
    }
}

static void add_mail(LandscapeTally *tally, Buffer *mail)
{
    for (Parcel *parcel = NULL; job_ok(tally->job) && (parcel = mail_next(mail, parcel));) {
        const uint64_t *sort = parcel_data(parcel);
        make_room(tally);
        join_sums(tally, (int)*sort, (const uint8_t *)(sort + 1), parcel->size - sizeof *sort);
    }
    mail->count = 0;
}

void tally_send_to_owners(LandscapeTally *tally, LandscapeOwner *owner, const void *user)
{
    Job *job = tally->job;
    tally_sort(tally);
    GroupSpool *leaving = &tally->filed[tally->filing];
    tally->filing = !tally->filing;
    Buffer mail = {0};
    for (int64_t has_more = true; has_more;) {
        uint64_t key;
        while ((has_more = groups_next_key(leaving, &key)) && mail.count < MOST_MAIL_BYTES) {
            size_t size = 0;
            const uint8_t *sums = groups_read(leaving, key, &size);
            if (sums)
                post_sums(&mail, owner(key / SORT_COUNT, user), key % SORT_COUNT, sums, size,
                          &job->status);
        }
        topo_route(job->topo, &mail);
        add_mail(tally, &mail);
        if (!topo_max(job->topo, &has_more, 1))
            break;
    }
    array_free(&mail);
    groups_free(leaving);
    tally_sort(tally);
}

void tally_send_to_root(LandscapeTally *tally)
{
    Topology *topo = tally->job->topo;
    Buffer mail = {0};
    for (int i = 0; i < topo->child_count; i++) {
        topo_receive(topo, topo->children[i], &mail);
        add_mail(tally, &mail);
    }
    if (topo->parent != TOPO_NONE) {
        for (int sort = 0; sort < SORT_COUNT; sort++) {
            KeyedSums *open = &tally->open[sort];
            post_sums(&mail, 0, (uint64_t)sort, open->sums.items, open->sums.count, topo->status);
            forget_open(open);
        }
        topo_send(topo, topo->parent, mail.items, mail.count);
    }
    array_free(&mail);
    tally_sort(tally);
}
