/* Miller and Stout, Theorem 16: every value has a keeper of its own, so no rank meets them all.
 * Values go there in waves, as many at a time as memory holds. Usually one wave takes them all. */
#include "figures/merge/by_value.h"

#include "figures/core/lookup.h"
#include "figures/merge/parts.h"
#include "figures/merge/regroup.h"

/* The stripes in which a part has pixels. */
typedef struct {
    size_t part;
    uint32_t top, bottom;
} PartReach;

typedef struct {
    Store *store;
    PieceCursor cursor;
    GroupSpool figures; /* whole ones that start here, by their first rows */
    GroupSpool homes;   /* by stripe */

    /* Of one wave. All but the first are for NEED_LABELS. */
    PieceMap parts;
    ARRAY(uint64_t) values, firsts;
    ARRAY(PartReach) reaches;
} ValueMerge;

typedef struct {
    const Request *request;
    const PieceMap *sets; /* by value: those that this block keeps */
} Keeper;

static int keeper_of(const Request *request, uint64_t value)
{
    Grid grid = request->partition.grid;
    return (int)(hash_mix(value) % (uint64_t)(grid.rows * grid.cols));
}

static int keeper_of_value(uint64_t value, const void *keeper)
{
    return keeper_of(((const Keeper *)keeper)->request, value);
}

static uint64_t first_of_value(uint64_t value, const void *keeper)
{
    const PieceMap *sets = ((const Keeper *)keeper)->sets;
    return sets->joined.items[index_find(&sets->index, value)].piece.first;
}

static void take_parts(ValueMerge *merge, uint64_t end_bucket)
{
    const Request *request = merge->store->request;
    Status *status = &request->job->status;
    merge->values.count = merge->reaches.count = 0;
    while (piece_groups_next(&merge->cursor, end_bucket)) {
        const Piece *part = &merge->cursor.piece;
        piece_map_add(&merge->parts, part->value, part, request);
        if (!(request->needs & NEED_LABELS))
            continue;
        PartReach reach = {
            index_find(&merge->parts.index, part->value),
            (uint32_t)value_parts_stripe_at(&merge->store->loose, key_row(part->first)),
            merge->cursor.tag};
        array_push(&merge->reaches, reach, status);
        if (reach.part == merge->values.count)
            array_push(&merge->values, part->value, status);
    }
}

/* Only figures that start in other blocks stay in memory. */
static void note_home(ValueMerge *merge, PartReach reach)
{
    Store *store = merge->store;
    Job *job = store->request->job;
    Keyed home = {merge->values.items[reach.part], merge->firsts.items[reach.part]};
    if (request_owner(store->request, home.value) != job->topo->block) {
        if (index_add(&store->merged, home.key, &job->status) == store->homes.count)
            array_push(&store->homes, home.value, &job->status);
        return;
    }
    for (uint32_t stripe = reach.top; stripe <= reach.bottom; stripe++) {
        OpenGroup *group = groups_room(&merge->homes, stripe, sizeof home);
        if (group)
            buffer_append(&group->bytes, &home, sizeof home, &job->status);
    }
}

/* Collective, while the keepers hold the wave's figures. */
static void find_homes(ValueMerge *merge)
{
    const Request *request = merge->store->request;
    Job *job = request->job;
    merge->firsts.count = 0;
    array_append(&merge->firsts, merge->values.items, merge->values.count, &job->status);
    lookup_all(job->topo,
               &(Directory){keeper_of_value, first_of_value, &(Keeper){request, &merge->parts}},
               merge->firsts.items, merge->firsts.count);
    for (size_t i = 0; i < merge->reaches.count && job_ok(job); i++)
        note_home(merge, merge->reaches.items[i]);
}

static void merge_wave(ValueMerge *merge, uint64_t end_bucket)
{
    const Request *request = merge->store->request;
    PieceMap *parts = &merge->parts;
    take_parts(merge, end_bucket);
    regroup(request, parts, keeper_of);
    if (request->needs & NEED_LABELS)
        find_homes(merge);
    for (size_t i = 0; i < parts->joined.count; i++)
        parts->joined.items[i].key = parts->joined.items[i].piece.first;
    regroup(request, parts, request_owner);
    for (size_t i = 0; i < parts->joined.count && piece_map_piece(parts, i, request); i++) {
        const Piece *figure = &parts->joined.items[i].piece;
        piece_groups_add(&merge->figures, (uint64_t)key_row(figure->first), figure, 0, request);
    }
    piece_map_free(parts);
}

static void store_figures(ValueMerge *merge)
{
    const Request *request = merge->store->request;
    PieceCursor cursor = {&merge->figures, .request = request};
    groups_begin_reading(&merge->figures);
    for (uint64_t row; groups_next_key(&merge->figures, &row);) {
        PieceMap figures = {0};
        while (piece_groups_next(&cursor, row + 1))
            piece_map_add(&figures, cursor.piece.first, &cursor.piece, request);
        parts_store_figures(merge->store, &figures);
        store_settle(merge->store);
    }
    array_free(&cursor.corners);
}

static void store_homes(ValueMerge *merge)
{
    ValueParts *loose = &merge->store->loose;
    groups_begin_reading(&merge->homes);
    for (size_t stripe = 0; stripe < loose->stripes.count; stripe++) {
        size_t size;
        for (const uint8_t *homes; (homes = groups_read(&merge->homes, stripe, &size));)
            spool_append(&loose->homes, homes, size);
        loose->stripes.items[stripe].homes_end = loose->homes.size;
    }
}

void merge_by_value(Store *store)
{
    const Request *request = store->request;
    Job *job = request->job;
    ValueParts *loose = &store->loose;
    ValueMerge merge = {store, .cursor = {&loose->earlier, .request = request}};
    groups_open(&merge.figures, &job->scratch);
    groups_open(&merge.homes, &job->scratch);
    parts_loosen(store);
    value_parts_end_stripe(loose, INT32_MAX, request);
    groups_begin_reading(&loose->earlier);

    int64_t waves = divide_up(loose->earlier_count, (int64_t)value_parts_at_once(request));
    waves = topo_max(job->topo, &waves, 1) ? MIN(waves, VALUE_BUCKETS) : 0;
    for (int64_t wave = 1; wave <= waves; wave++)
        merge_wave(&merge, (uint64_t)(VALUE_BUCKETS * wave / waves));
    groups_free(&loose->earlier);
    store_figures(&merge);
    store_homes(&merge);

    groups_free(&merge.figures);
    groups_free(&merge.homes);
    array_free(&merge.cursor.corners);
    array_free(&merge.values);
    array_free(&merge.firsts);
    array_free(&merge.reaches);
}
