/* Blocks that lie side by side take turns in the table, once in every row of pixels, so each would
 * write thousands of scraps. As in two-phase I/O, the data moves first. It moves as records, which
 * are a quarter the size of their text, and in equal shares, which balances the measuring too. */
#include "figures/census.h"

typedef struct {
    int64_t blocks, total;
} Shares;

static int64_t ids_before_share(Shares shares, int64_t block)
{
    return (int64_t)((Int128)shares.total * block / shares.blocks);
}

static int share_of(Shares shares, int64_t id)
{
    return (int)(((Int128)id * shares.blocks - 1) / shares.total);
}

/* An entry is the figure's place in the share, its first pixel, and its record after its size. */
static void add_entry(Buffer *parcel, const Census *census, const Figure *figure, int64_t place)
{
    const uint8_t *record = census->records.items + census->order.items[figure->walked - 1].value;
    size_t size = (size_t)(record_end(figure->hull) - record);
    if (!array_reserve(parcel, 3 * VARINT_MOST_BYTES + size, &census->survey->job->status))
        return;
    uint8_t *at = varint_put(parcel->items + parcel->count, (uint64_t)place);
    at = varint_put(varint_put(at, figure->piece.first), size);
    memcpy(at, record, size);
    parcel->count = (size_t)(at - parcel->items) + size;
}

static void post_figures(const Census *census, Shares shares, Buffer *mail)
{
    Buffer parcel = {0};
    Figure figure = {0};
    for (bool more = census_next(census, &figure); more;) {
        int block = share_of(shares, figure.id);
        int64_t before = ids_before_share(shares, block);
        int64_t last = ids_before_share(shares, block + 1);
        for (parcel.count = 0; more && figure.id <= last; more = census_next(census, &figure))
            add_entry(&parcel, census, &figure, figure.id - before - 1);
        mail_post(mail, block, parcel.items, parcel.count, &census->survey->job->status);
    }
    array_free(&parcel);
}

/* The records stay where they are, in the mail. record_hull_key reads past the last. */
static void list_arrivals(Census *census, size_t count)
{
    Status *status = &census->survey->job->status;
    Buffer *mail = &census->records;
    if (!array_reserve(mail, sizeof(HullKey), status) ||
        !array_reserve(&census->order, count, status))
        return;
    census->order.count = count;
    for (Parcel *parcel = NULL; (parcel = mail_next(mail, parcel));) {
        const uint8_t *at = parcel_data(parcel);
        for (const uint8_t *end = at + parcel->size; at < end;) {
            Keyed *entry = &census->order.items[varint_get(&at)];
            entry->key = varint_get(&at);
            size_t size = varint_get(&at);
            entry->value = (uint64_t)(at - mail->items);
            at += size;
        }
    }
}

void census_deal(Census *census)
{
    Job *job = census->survey->job;
    ledger_phase(&job->ledger, "deal");
    Grid grid = census->survey->partition.grid;
    Shares shares = {(int64_t)grid.rows * grid.cols, census->total};
    Buffer mail = {0};
    post_figures(census, shares, &mail);
    array_free(&census->records);
    census->order.count = 0;
    topo_route(job->topo, &mail);
    census->records = mail;
    census->is_dealt = true;
    int block = job->topo->block;
    if (block == TOPO_NONE || !job_ok(job))
        return;
    int64_t before = census->ids_before[0] = ids_before_share(shares, block);
    list_arrivals(census, (size_t)(ids_before_share(shares, block + 1) - before));
}
