#include "figures/write/deal.h"

enum {
    /* Moving all records takes about a tenth of the time that measuring them does. */
    TOLERATED_PERCENT = 115,
    TOLERATED_FIGURES = 1 << 12,
    MOST_WAVE_BYTES = 4 << 20
};

/* A parcel is the id before its first figure's. Then, for each figure, come two varints and the
 * record: how many ids were left out before it, and the record's size. */
typedef struct {
    Store *store;
    const int64_t *rows_before; /* each line */
    int64_t share;              /* rows for each block */

    Figure figure;
    bool has_figure;
    int64_t row; /* of that figure in the table */
    Buffer parcel;
} FigureDealer;

typedef struct {
    IdLine line;
    uint64_t first_place, end_place;
} DealtLine;

typedef struct {
    Spool records, places;
    uint64_t place_count;
    ARRAY(DealtLine) lines;
} Hand;

static void take_next_figure(FigureDealer *dealer)
{
    size_t line = dealer->figure.next_line;
    dealer->has_figure = store_next(dealer->store, &dealer->figure);
    dealer->row = dealer->figure.next_line == line
                      ? dealer->row + 1
                      : dealer->rows_before[dealer->figure.next_line - 1];
}

/* The next figures that have one line and one receiver, up to about `most` bytes. */
static void post_parcel(FigureDealer *dealer, size_t most, Buffer *mail)
{
    Status *status = &dealer->store->request->job->status;
    const Figure *figure = &dealer->figure;
    Buffer *parcel = &dealer->parcel;
    size_t line = figure->next_line;
    int64_t block = dealer->row / dealer->share;
    int64_t id = figure->id - 1;
    parcel->count = 0;
    buffer_append(parcel, &id, sizeof id, status);
    while (dealer->has_figure && figure->next_line == line && parcel->count < most &&
           dealer->row < (block + 1) * dealer->share &&
           array_reserve(parcel, 2 * VARINT_MOST_BYTES + figure->record_size, status)) {
        uint8_t *at = varint_put(parcel->items + parcel->count, (uint64_t)(figure->id - id - 1));
        at = mempcpy(varint_put(at, figure->record_size), figure->record, figure->record_size);
        parcel->count = (size_t)(at - parcel->items);
        id = figure->id;
        take_next_figure(dealer);
    }
    mail_post(mail, (int)block, parcel->items, parcel->count, status);
}

static void keep_parcel(Hand *hand, Parcel *parcel, Status *status)
{
    const int64_t *id_before = parcel_data(parcel);
    const uint8_t *end = (const uint8_t *)id_before + parcel->size;
    DealtLine dealt = {{.ids_before = *id_before}, hand->place_count, 0};
    for (const uint8_t *at = (const uint8_t *)(id_before + 1); at < end;) {
        uint64_t left_out = varint_get(&at);
        size_t size = varint_get(&at);
        if (left_out)
            spool_set_word(&hand->places, hand->place_count++, place_of(PLACE_SMALL, left_out));
        spool_set_word(&hand->places, hand->place_count++, hand->records.size);
        uint8_t *room = spool_begin_entry(&hand->records, size);
        if (!room)
            return;
        spool_end_entry(&hand->records, memcpy(room, at, size), size);
        at += size;
        dealt.line.figures += (int64_t)left_out + 1;
        dealt.line.wanted++;
    }
    dealt.end_place = hand->place_count;
    array_push(&hand->lines, dealt, status);
}

/* In waves, because the blocks of a grid row may all have figures for one receiver. */
static void deal_all(FigureDealer *dealer, Hand *hand)
{
    Job *job = dealer->store->request->job;
    size_t most = MIN(job_memory(job) / 8 / (size_t)job->topo->layout.grid.cols, MOST_WAVE_BYTES);
    Buffer mail = {0};
    take_next_figure(dealer);
    for (int64_t more = 1; more;) {
        mail.count = 0;
        while (dealer->has_figure && mail.count <= most && job_ok(job))
            post_parcel(dealer, MAX(most, SPOOL_PAGE), &mail);
        topo_route(job->topo, &mail);
        for (Parcel *parcel = NULL; job_ok(job) && (parcel = mail_next(&mail, parcel));)
            keep_parcel(hand, parcel, &job->status);
        more = dealer->has_figure;
        more = topo_max(job->topo, &more, 1) && more;
    }
    array_free(&mail);
    array_free(&dealer->parcel);
}

static int compare_lines(const void *a, const void *b)
{
    return COMPARE(((const DealtLine *)a)->line.ids_before,
                   ((const DealtLine *)b)->line.ids_before);
}

static void replace_figures(Store *store, Hand *hand)
{
    Job *job = store->request->job;
    spool_free(&store->places);
    spool_move(&store->records, &hand->records);
    store->settled = store->lines.count = 0;
    if (hand->lines.count)
        qsort(hand->lines.items, hand->lines.count, sizeof(DealtLine), compare_lines);
    for (size_t i = 0; i < hand->lines.count && job_ok(job); i++) {
        const DealtLine *dealt = &hand->lines.items[i];
        array_push(&store->lines, dealt->line, &job->status);
        for (uint64_t place = dealt->first_place; place < dealt->end_place; place++)
            spool_set_word(&store->places, store->settled++, spool_word(&hand->places, place));
    }
    spool_free(&hand->places);
    array_free(&hand->lines);
}

static bool is_worth_it(const Store *store, int64_t share)
{
    Topology *topo = store->request->job->topo;
    int64_t most = store->lines.count ? store->lines.items[0].wanted : 0;
    return topo->layout.grid.cols > 1 ||
           (topo_max(topo, &most, 1) && most > share * TOLERATED_PERCENT / 100 + TOLERATED_FIGURES);
}

void store_deal(Store *store)
{
    Job *job = store->request->job;
    Grid grid = job->topo->layout.grid;
    counters_phase(&job->counters, "deal");
    int64_t *rows_before = memory_new(store->lines.count, sizeof *rows_before, &job->status);
    int64_t rows = store_count_wanted(store, rows_before);
    FigureDealer dealer = {store, rows_before,
                           .share = divide_up(rows, (int64_t)grid.rows * grid.cols)};
    if (is_worth_it(store, dealer.share)) {
        Hand hand = {.records = {.scratch = &job->scratch}, .places = {.scratch = &job->scratch}};
        deal_all(&dealer, &hand);
        replace_figures(store, &hand);
    }
    free(rows_before);
}
