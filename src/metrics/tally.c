#include "metrics/tally.h"

/* Of the mail that a rank sends in one round. */
enum { MOST_MAIL_BYTES = 1 << 20 };
_Static_assert(sizeof(ClassSums) != sizeof(EdgeSums), "a parcel's size tells what it holds");

void tally_open(LandscapeTally *tally, Job *job)
{
    *tally = (LandscapeTally){job, {.sums = {&job->scratch}}, {.sums = {&job->scratch}}};
}

static void keyed_sums_free(KeyedSums *keyed)
{
    index_free(&keyed->numbers);
    spool_free(&keyed->sums);
    array_free(&keyed->sorted);
    keyed->taken = 0;
}

void tally_free(LandscapeTally *tally)
{
    keyed_sums_free(&tally->classes);
    keyed_sums_free(&tally->edges);
}

static inline void *sums_of_key(KeyedSums *keyed, uint64_t key, size_t size, Status *status)
{
    size_t number = index_add(&keyed->numbers, key, status);
    uint64_t *sums = number == INDEX_NONE ? NULL : spool_item(&keyed->sums, number, size, true);
    if (sums)
        *sums = key;
    return sums;
}

ClassSums *tally_class(LandscapeTally *tally, uint64_t kind)
{
    return sums_of_key(&tally->classes, kind, sizeof(ClassSums), &tally->job->status);
}

void tally_add_edges(LandscapeTally *tally, const EdgeSums *edges)
{
    EdgeSums *sums = sums_of_key(&tally->edges, edges->pair, sizeof *sums, &tally->job->status);
    if (sums)
        edge_sums_join(sums, edges);
}

static void sort_keys(KeyedSums *keyed, Status *status)
{
    const Index *numbers = &keyed->numbers;
    keyed->sorted.count = keyed->taken = 0;
    for (size_t i = 0; i < numbers->capacity; i++)
        if (numbers->slots[i].value)
            array_push(&keyed->sorted,
                       ((Keyed){numbers->slots[i].key, numbers->slots[i].value - 1}), status);
    sort_keyed(keyed->sorted.items, keyed->sorted.count, status);
}

void tally_sort(LandscapeTally *tally)
{
    sort_keys(&tally->classes, &tally->job->status);
    sort_keys(&tally->edges, &tally->job->status);
}

/* `shift` is where the landscape starts in a key. */
static uint64_t next_landscape(const KeyedSums *keyed, int shift)
{
    return keyed->taken < keyed->sorted.count ? keyed->sorted.items[keyed->taken].key >> shift
                                              : LANDSCAPE_NONE;
}

static const void *take_sums(KeyedSums *keyed, size_t size)
{
    return spool_item(&keyed->sums, keyed->sorted.items[keyed->taken++].value, size, false);
}

uint64_t tally_next(const LandscapeTally *tally)
{
    return job_ok(tally->job) ? next_landscape(&tally->classes, CLASS_BITS) : LANDSCAPE_NONE;
}

bool tally_take(LandscapeTally *tally, Landscape *landscape)
{
    Status *status = &tally->job->status;
    uint64_t number = landscape->number = tally_next(tally);
    landscape->classes.count = landscape->edges.count = 0;
    if (number == LANDSCAPE_NONE)
        return false;
    while (next_landscape(&tally->classes, CLASS_BITS) == number) {
        const ClassSums *sums = take_sums(&tally->classes, sizeof *sums);
        if (!sums || !array_push(&landscape->classes, *sums, status))
            return false;
    }
    while (next_landscape(&tally->edges, 2 * CLASS_BITS) == number) {
        const EdgeSums *sums = take_sums(&tally->edges, sizeof *sums);
        if (!sums || !array_push(&landscape->edges, *sums, status))
            return false;
    }
    return true;
}

static void add_mail(LandscapeTally *tally, const Buffer *mail)
{
    for (Parcel *parcel = NULL; job_ok(tally->job) && (parcel = mail_next(mail, parcel));) {
        const ClassSums *more = parcel_data(parcel);
        ClassSums *sums = parcel->size == sizeof *sums ? tally_class(tally, more->kind) : NULL;
        if (sums)
            class_sums_join(sums, more);
        else if (parcel->size == sizeof(EdgeSums))
            tally_add_edges(tally, parcel_data(parcel));
    }
}

/* Sums on their way out of a tally. */
typedef struct {
    LandscapeOwner *owner; /* NULL if all go one way */
    const void *user;
    size_t most; /* bytes of mail */
    Buffer mail;
    Job *job;
} SumsPosting;

/* Returns whether any are left for another round. */
static bool post_sums(SumsPosting *posting, KeyedSums *keyed, size_t size, int shift)
{
    Job *job = posting->job;
    for (uint64_t landscape; (landscape = next_landscape(keyed, shift)) != LANDSCAPE_NONE;) {
        if (!job_ok(job) || posting->mail.count >= posting->most)
            return job_ok(job);
        int to = posting->owner ? posting->owner(landscape, posting->user) : 0;
        if (posting->owner && to == job->topo->block) {
            keyed->taken++;
            continue;
        }
        const void *sums = take_sums(keyed, size);
        if (sums)
            mail_post(&posting->mail, to, sums, size, &job->status);
    }
    return false;
}

static bool post_tally(SumsPosting *posting, LandscapeTally *tally)
{
    posting->mail.count = 0;
    return post_sums(posting, &tally->classes, sizeof(ClassSums), CLASS_BITS) ||
           post_sums(posting, &tally->edges, sizeof(EdgeSums), 2 * CLASS_BITS);
}

static void keep_own(const SumsPosting *posting, KeyedArray *sorted, int shift)
{
    size_t kept = 0;
    for (size_t i = 0; i < sorted->count; i++)
        if (posting->owner(sorted->items[i].key >> shift, posting->user) ==
            posting->job->topo->block)
            sorted->items[kept++] = sorted->items[i];
    sorted->count = kept;
}

void tally_send_to_owners(LandscapeTally *tally, LandscapeOwner *owner, const void *user)
{
    Job *job = tally->job;
    SumsPosting posting = {owner, user, MOST_MAIL_BYTES, .job = job};
    tally_sort(tally);
    for (int64_t has_more = true; has_more;) {
        has_more = post_tally(&posting, tally);
        topo_route(job->topo, &posting.mail);
        add_mail(tally, &posting.mail);
        if (!topo_max(job->topo, &has_more, 1))
            break;
    }
    array_free(&posting.mail);
    tally_sort(tally);
    keep_own(&posting, &tally->classes.sorted, CLASS_BITS);
    keep_own(&posting, &tally->edges.sorted, 2 * CLASS_BITS);
}

void tally_send_to_root(LandscapeTally *tally)
{
    Topology *topo = tally->job->topo;
    SumsPosting posting = {.most = SIZE_MAX, .job = tally->job};
    for (int i = 0; i < topo->child_count; i++) {
        posting.mail.count = 0;
        topo_receive(topo, topo->children[i], &posting.mail);
        add_mail(tally, &posting.mail);
    }
    tally_sort(tally);
    if (topo->parent != TOPO_NONE) {
        post_tally(&posting, tally);
        topo_send(topo, topo->parent, posting.mail.items, posting.mail.count);
    }
    array_free(&posting.mail);
}
