#include "raster_out/cut_tiles.h"

#include "raster_out/tile_runs.h"

enum { LEAST_WAVE_BYTES = 16 * 1024, WAVES_IN_MEMORY = 32 };

/* In a spool and in the mail, its runs follow. */
typedef struct {
    TileName name;
    int32_t owner;
    uint32_t size;
} TilePart;

typedef struct {
    TileName name;
    int sender;
    uint64_t start, end; /* of its runs */
} ArrivedPart;

typedef struct {
    Spool runs;
    ARRAY(ArrivedPart) parts;
} Arrivals;

void cut_tiles_add(CutTiles *cut, int owner, TileName name, const Buffer *runs)
{
    spool_append(&cut->leaving, &(TilePart){name, owner, (uint32_t)runs->count}, sizeof(TilePart));
    spool_append(&cut->leaving, runs->items, runs->count);
}

/* All ranks may be sending to the same one. */
static void post_wave(CutTiles *cut, uint64_t *next, Buffer *mail)
{
    Job *job = cut->job;
    size_t most = MAX(job_memory(job) / WAVES_IN_MEMORY / (size_t)job->size, LEAST_WAVE_BYTES);
    TilePart part;
    for (mail->count = 0; mail->count < most && *next < cut->leaving.size &&
                          spool_copy(&cut->leaving, *next, sizeof part, &part);
         *next += sizeof part + part.size) {
        void *parcel = mail_add(mail, part.owner, sizeof part + part.size, &job->status);
        if (!parcel || !spool_copy(&cut->leaving, *next, sizeof part + part.size, parcel))
            return;
    }
    spool_drop_before(&cut->leaving, *next);
}

static void keep_wave(Job *job, const Buffer *mail, Arrivals *arrivals)
{
    for (Parcel *parcel = NULL; job_ok(job) && (parcel = mail_next(mail, parcel));) {
        const TilePart *part = parcel_data(parcel);
        uint64_t start = arrivals->runs.size;
        ArrivedPart arrived = {part->name, parcel->from, start, start + part->size};
        array_push(&arrivals->parts, arrived, &job->status);
        spool_append(&arrivals->runs, part + 1, part->size);
    }
}

static void send_to_owners(CutTiles *cut, Arrivals *arrivals)
{
    Job *job = cut->job;
    Buffer mail = {0};
    for (uint64_t next = 0;;) {
        int64_t left = (int64_t)(cut->leaving.size - next);
        if (!topo_max(job->topo, &left, 1) || !left)
            break;
        post_wave(cut, &next, &mail);
        topo_route(job->topo, &mail);
        keep_wave(job, &mail, arrivals);
    }
    array_free(&mail);
    spool_free(&cut->leaving);
}

static uint64_t tile_key(TileName name)
{
    return (uint64_t)name.plane << 32 | name.tile;
}

static int by_tile_and_sender(const void *first, const void *second)
{
    const ArrivedPart *a = first;
    const ArrivedPart *b = second;
    int order = COMPARE(tile_key(a->name), tile_key(b->name));
    return order ? order : COMPARE(a->sender, b->sender);
}

/* Copies the runs of some parts out of the spool. Their places are then those in `runs`. */
static bool load_parts(Spool *spool, ArrivedPart *parts, size_t count, Buffer *runs)
{
    runs->count = 0;
    for (ArrivedPart *part = parts; part < parts + count; part++) {
        size_t size = part->end - part->start;
        if (!array_reserve(runs, size + TILE_RUN_ROOM, spool->scratch->status) ||
            !spool_copy(spool, part->start, size, runs->items + runs->count))
            return false;
        part->start = runs->count;
        part->end = runs->count += size;
    }
    return true;
}

/* Within a row of pixels, the order of the blocks is that from left to right. */
static void interleave(const CutTiles *cut, ArrivedPart *parts, size_t count, const Buffer *apart,
                       Buffer *joined)
{
    uint32_t side = (uint32_t)cut->tile_side;
    uint8_t *at = joined->items;
    for (uint32_t row_end = side; row_end <= side * side; row_end += side)
        for (ArrivedPart *part = parts; part < parts + count; part++) {
            uint64_t start = part->start;
            while (part->start < part->end &&
                   tile_run_get(apart->items + part->start, cut->sample_size).start < row_end)
                part->start += TILE_RUN_HEAD + (size_t)cut->sample_size;
            at = mempcpy(at, apart->items + start, part->start - start);
        }
    joined->count = apart->count;
}

void cut_tiles_join(CutTiles *cut, TakeTile *take, void *user)
{
    Job *job = cut->job;
    Arrivals arrivals = {.runs = {.scratch = &job->scratch}};
    send_to_owners(cut, &arrivals);
    ArrivedPart *parts = arrivals.parts.items;
    size_t count = arrivals.parts.count;
    if (count)
        qsort(parts, count, sizeof *parts, by_tile_and_sender);
    Buffer apart = {0};
    Buffer joined = {0};
    for (size_t first = 0, end = 0; first < count && job_ok(job); first = end) {
        while (end < count && tile_key(parts[end].name) == tile_key(parts[first].name))
            end++;
        joined.count = 0;
        if (load_parts(&arrivals.runs, parts + first, end - first, &apart) &&
            array_reserve(&joined, apart.count + TILE_RUN_ROOM, &job->status)) {
            interleave(cut, parts + first, end - first, &apart, &joined);
            take(parts[first].name, &joined, user);
        }
    }
    array_free(&apart);
    array_free(&joined);
    array_free(&arrivals.parts);
    spool_free(&arrivals.runs);
}
