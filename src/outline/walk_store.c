/* An entry is three varints and the code. The first links it to its figure: in `kept` it tells how
 * far back the chain goes on, or 0, and in `leaving` it is the figure. Then come the block that
 * sent it, plus 1, or 0, and the part. */
#include "outline/walk_store.h"

enum { LEAST_WAVE_BYTES = 16 * 1024, WAVES_IN_MEMORY = 32 };

typedef struct {
    uint64_t name, part;
    uint8_t code[];
} WalkParcel;

void walk_store_open(WalkStore *store, Job *job, bool tells_parts)
{
    Spool empty = {.scratch = &job->scratch};
    *store = (WalkStore){job,
                         .range_bits = 63,
                         .leaving = empty,
                         .chains = empty,
                         .tells_parts = tells_parts,
                         .parts = empty};
    for (size_t i = 0; i < COUNT_OF(store->kept); i++)
        store->kept[i] = empty;
}

/* Each range keeps a page in memory while it is filled. */
void walk_store_expect_scattered(WalkStore *store, uint64_t last_figure)
{
    size_t ranges = MIN(store->job->scratch.allowance / SPOOL_PAGE / 4 + 1, COUNT_OF(store->kept));
    store->range_bits = 0;
    while (last_figure >> store->range_bits >= ranges)
        store->range_bits++;
}

void walk_store_free(WalkStore *store)
{
    for (size_t i = 0; i < COUNT_OF(store->kept); i++)
        spool_free(&store->kept[i]);
    spool_free(&store->leaving);
    spool_free(&store->chains);
    spool_free(&store->parts);
}

static uint32_t parent_of(WalkStore *store, uint32_t part)
{
    const uint32_t *back = spool_item(&store->parts, part, sizeof *back, false);
    return back ? part - *back : part;
}

static void set_parent(WalkStore *store, uint32_t part, uint32_t parent)
{
    uint32_t *back = spool_item(&store->parts, part, sizeof *back, true);
    if (back)
        *back = part - parent;
}

static uint32_t find_part(WalkStore *store, uint32_t part)
{
    for (uint32_t parent; (parent = parent_of(store, part)) != part;) {
        uint32_t grandparent = parent_of(store, parent);
        if (grandparent == parent)
            return parent;
        set_parent(store, part, grandparent);
        part = grandparent;
    }
    return part;
}

uint32_t walk_store_join_parts(WalkStore *store, uint32_t a, uint32_t b)
{
    a = find_part(store, a);
    b = find_part(store, b);
    set_parent(store, MAX(a, b), MIN(a, b));
    return MIN(a, b);
}

static void put_entry(Spool *spool, uint64_t link, const Walk *walk)
{
    uint8_t *room = spool_begin_entry(spool, 3 * (size_t)VARINT_MOST_BYTES + walk->size);
    if (!room)
        return;
    uint8_t *at = varint_put(room, link);
    at = varint_put(at, walk->was_sent ? (uint64_t)part_block(walk->part) + 1 : 0);
    at = mempcpy(varint_put(at, (uint32_t)walk->part), walk->code, walk->size);
    spool_end_entry(spool, room, (size_t)(at - room));
}

static void keep(WalkStore *store, uint64_t figure, const Walk *walk)
{
    uint64_t *chain = spool_item(&store->chains, figure, sizeof *chain, true);
    if (!chain)
        return;
    Spool *kept = &store->kept[figure >> store->range_bits];
    uint64_t newest = kept->size + 1;
    put_entry(kept, *chain ? newest - *chain : 0, walk);
    *chain = newest;
    store->figure_end = MAX(store->figure_end, figure + 1);
}

void walk_store_add(WalkStore *store, uint64_t figure, uint32_t part, const Buffer *code)
{
    Walk walk = {part, code->items, code->count, false};
    if (figure & FIGURE_ELSEWHERE)
        put_entry(&store->leaving, figure - FIGURE_ELSEWHERE, &walk);
    else
        keep(store, figure, &walk);
}

/* Moves the offset to the next entry. */
static bool read_entry(WalkStore *store, Spool *spool, uint64_t *offset, uint64_t *link, Walk *walk)
{
    size_t size;
    const uint8_t *start = job_ok(store->job) ? spool_entry(spool, *offset, &size) : NULL;
    if (!start)
        return false;
    *offset += 1 + (size < SPOOL_LONG_ENTRY ? 0 : sizeof size) + size;
    const uint8_t *at = start;
    *link = varint_get(&at);
    int sender = (int)varint_get(&at);
    uint32_t part = (uint32_t)varint_get(&at);
    uint64_t name = 0;
    if (sender)
        name = part_name(sender - 1, part);
    else
        name = part_name(store->job->topo->block, store->tells_parts ? find_part(store, part) : 0);
    *walk = (Walk){name, at, size - (size_t)(at - start), sender > 0};
    return true;
}

bool walk_store_next_leaving(WalkStore *store, uint64_t *next, uint64_t *figure, Walk *walk)
{
    if (*next == store->leaving.size || !read_entry(store, &store->leaving, next, figure, walk))
        return false;
    *figure += FIGURE_ELSEWHERE;
    return true;
}

/* Figures are mostly read in turn. */
WalkChain walk_store_chain(WalkStore *store, uint64_t figure)
{
    enum { AHEAD = 4 };
    Spool *kept = &store->kept[figure >> store->range_bits];
    spool_prefetch(kept, spool_word(&store->chains, figure + AHEAD));
    return (WalkChain){kept, spool_word(&store->chains, figure)};
}

bool walk_store_next(WalkStore *store, WalkChain *chain, Walk *walk)
{
    uint64_t back;
    if (!chain->next || !read_entry(store, chain->kept, &(uint64_t){chain->next - 1}, &back, walk))
        return false;
    chain->next = back ? chain->next - back : 0;
    spool_prefetch(chain->kept, chain->next);
    return true;
}

/* All ranks may be sending to the same one. */
static void post_wave(WalkStore *store, const WalkHomes *homes, uint64_t *next, Buffer *mail)
{
    Job *job = store->job;
    size_t most = MAX(job_memory(job) / WAVES_IN_MEMORY / (size_t)job->size, LEAST_WAVE_BYTES);
    Walk walk;
    mail->count = 0;
    for (uint64_t figure;
         mail->count < most && walk_store_next_leaving(store, next, &figure, &walk);) {
        WalkHome home = homes->home_of(figure, walk.part, homes->user);
        WalkParcel *parcel = mail_add(mail, home.block, sizeof *parcel + walk.size, &job->status);
        if (!parcel)
            return;
        *parcel = (WalkParcel){home.name, walk.part};
        memcpy(parcel->code, walk.code, walk.size);
    }
    spool_drop_before(&store->leaving, *next);
}

void walk_store_gather(WalkStore *store, const WalkHomes *homes)
{
    Job *job = store->job;
    Buffer mail = {0};
    for (uint64_t next = 0;;) {
        int64_t left = (int64_t)(store->leaving.size - next);
        if (!topo_max(job->topo, &left, 1) || !left)
            break;
        post_wave(store, homes, &next, &mail);
        topo_route(job->topo, &mail);
        for (Parcel *parcel = mail_next(&mail, NULL); parcel && job_ok(job);
             parcel = mail_next(&mail, parcel)) {
            const WalkParcel *sent = parcel_data(parcel);
            keep(store, homes->number_of(sent->name, homes->user),
                 &(Walk){sent->part, sent->code, parcel->size - sizeof *sent, true});
        }
    }
    array_free(&mail);
    spool_free(&store->leaving);
}
