/* Puts the pieces of each figure together on the block of its first pixel. */
#include "figures/core/lookup.h"
#include "figures/merge/seams.h"

/* A parcel starts with these, and goes on with the piece's record. */
typedef struct {
    uint64_t key, first;
} Address;

typedef int Destination(const Survey *survey, const Pooled *pooled);

/* Sends every piece of the pool to its destination, where those of one key are joined. */
static void regroup(const Survey *survey, Pool *pool, Destination *destination, Pool *arrived)
{
    Status *status = &survey->job->status;
    Buffer mail = {0};
    Buffer parcel = {0};
    for (size_t i = 0; i < pool->joined.count && pool_piece(pool, i, status); i++) {
        const Pooled *pooled = &pool->joined.items[i];
        parcel.count = 0;
        if (buffer_append(&parcel, &(Address){pooled->key, pooled->piece.first}, sizeof(Address),
                          status) &&
            record_append(&parcel, &pooled->piece, survey->needs, status))
            mail_post(&mail, destination(survey, pooled), parcel.items, parcel.count, status);
    }
    array_free(&parcel);
    topo_route(survey->job->topo, &mail);

    PointArray corners = {0};
    for (Parcel *next = NULL; status_ok(status) && (next = mail_next(&mail, next));) {
        const Address *address = parcel_data(next);
        Piece piece = {0};
        const uint8_t *hull =
            record_read((const uint8_t *)(address + 1), address->first, survey->needs, &piece);
        if (!record_read_hull(hull, key_point(piece.first), &corners, status))
            break;
        piece.hull = hull_view(&corners);
        pool_add(arrived, address->key, &piece, status);
    }
    array_free(&corners);
    array_free(&mail);
}

static int owner_of_key(const Survey *survey, const Pooled *pooled)
{
    return survey_owner(survey, pooled->key);
}

/* The pool's keys are the first pixels of whole figures. */
static void bring_home(Census *census, Pool *pool)
{
    Status *status = &census->survey->job->status;
    Pool figures = {0};
    regroup(census->survey, pool, owner_of_key, &figures);
    for (size_t i = 0; i < figures.joined.count && pool_piece(&figures, i, status); i++)
        census_add(census, &figures.joined.items[i].piece);
    pool_free(&figures);
}

static void merge_connected(Census *census, ContactArray *contacts)
{
    Job *job = census->survey->job;
    Pool *cut = &census->cut;
    contacts_resolve(job->topo, contacts);
    for (size_t i = 0; i < cut->joined.count; i++)
        array_push(&census->homes, cut->joined.items[i].key, &job->status);
    for (size_t i = 0; i < contacts->count && job_ok(job); i++)
        census->homes.items[index_find(&cut->index, contacts->items[i].piece)] =
            contacts->items[i].figure;

    Pool parts = {0}; /* one for each figure, however often it enters this block */
    for (size_t i = 0; i < cut->joined.count && pool_piece(cut, i, &job->status); i++)
        pool_add(&parts, census->homes.items[i], &cut->joined.items[i].piece, &job->status);
    bring_home(census, &parts);
    pool_free(&parts);
}

typedef struct {
    const Survey *survey;
    Pool sets; /* by value: those that this block keeps */
} Keeper;

static int keeper_of(const Survey *survey, uint64_t value)
{
    Grid grid = survey->partition.grid;
    return (int)(hash_mix(value) % (uint64_t)(grid.rows * grid.cols));
}

static int keeper_of_pooled(const Survey *survey, const Pooled *pooled)
{
    return keeper_of(survey, pooled->key);
}

static int keeper_of_value(uint64_t value, const void *keeper)
{
    return keeper_of(((const Keeper *)keeper)->survey, value);
}

static uint64_t first_of_value(uint64_t value, const void *keeper)
{
    const Pool *sets = &((const Keeper *)keeper)->sets;
    return sets->joined.items[index_find(&sets->index, value)].piece.first;
}

/* Miller and Stout, Theorem 16: every value has a keeper of its own, so no rank meets them all. */
static void merge_loose(Census *census)
{
    const Survey *survey = census->survey;
    Job *job = survey->job;
    Pool *loose = &census->loose;
    for (size_t i = 0; i < census->cut.joined.count && pool_piece(&census->cut, i, &job->status);
         i++) {
        const Piece *piece = &census->cut.joined.items[i].piece;
        pool_add(loose, piece->value, piece, &job->status);
    }
    Keeper keeper = {.survey = survey};
    regroup(survey, loose, keeper_of_pooled, &keeper.sets);
    if (survey->needs & NEED_LABELS) {
        for (size_t i = 0; i < loose->joined.count; i++)
            array_push(&census->homes, loose->joined.items[i].key, &job->status);
        lookup_all(job->topo, &(Directory){keeper_of_value, first_of_value, &keeper},
                   census->homes.items, census->homes.count);
    }
    for (size_t i = 0; i < keeper.sets.joined.count; i++)
        keeper.sets.joined.items[i].key = keeper.sets.joined.items[i].piece.first;
    bring_home(census, &keeper.sets);
    pool_free(&keeper.sets);
}

void census_merge(Census *census)
{
    ledger_phase(&census->survey->job->ledger, "merge");
    ContactArray contacts = {0};
    seams_compare(census, &contacts);
    if (survey_wants_connected(census->survey))
        merge_connected(census, &contacts);
    else
        merge_loose(census);
    array_free(&contacts);
}
