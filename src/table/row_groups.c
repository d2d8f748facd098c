#include "table/row_groups.h"

/* Small groups let readers skip much, and give a modest table work for many ranks. In a huge table
 * they would make a huge index, so later ones are larger. */
enum { GROUP_BYTES = 4 << 20, SMALL_GROUPS = 256, GROWTH = 8 };

enum { MOST_MAIL_BYTES = 4 << 20 };

static int64_t small_group_bytes(const TableSpec *spec)
{
    return spec->group_bytes ? spec->group_bytes : GROUP_BYTES;
}

int64_t row_group_at(const TableSpec *spec, int64_t offset)
{
    int64_t group = offset / small_group_bytes(spec);
    return group < SMALL_GROUPS ? group : SMALL_GROUPS + (group - SMALL_GROUPS) / GROWTH;
}

int64_t row_group_start(const TableSpec *spec, int64_t group)
{
    return (group + MAX(group - SMALL_GROUPS, 0) * (GROWTH - 1)) * small_group_bytes(spec);
}

bool row_groups_combine(Job *job, int64_t *numbers, size_t count, Combine *combine)
{
    bool fine = job_agree(job);
    for (size_t done = 0, part; fine && done < count; done += part) {
        part = MIN(count - done, TOPO_CHUNK / sizeof *numbers);
        fine = topo_allreduce(job->topo, numbers + done, part * sizeof *numbers, combine, NULL);
    }
    return fine;
}

typedef struct {
    Job *job;
    const TableSpec *spec;
    int64_t *writers; /* the block of each group */
    int64_t group;    /* of the rows that were taken last */
    Spool *kept, received;
    RowPieces own, foreign; /* what this rank is to store, of the one spool and of the other */
} GroupExchange;

static bool choose_writers(GroupExchange *exchange, const RowPieces *pieces, int64_t total)
{
    const TableSpec *spec = exchange->spec;
    Job *job = exchange->job;
    size_t count = (size_t)row_group_at(spec, total) + 1;
    exchange->writers = memory_new(count, sizeof *exchange->writers, &job->status);
    for (size_t i = 0; i < pieces->count && exchange->writers; i++) {
        FilePiece piece = pieces->items[i];
        int64_t group = piece.offset ? row_group_at(spec, piece.offset - 1) + 1 : 0;
        for (; row_group_start(spec, group) < piece.offset + (int64_t)piece.size; group++)
            exchange->writers[group] = job->topo->block;
    }
    return row_groups_combine(job, exchange->writers, count, topo_add_int64) && exchange->writers;
}

/* Takes the rows of one group from the front of a piece. */
static FilePiece take_group(GroupExchange *exchange, FilePiece *piece)
{
    const uint8_t *row = spool_read(exchange->kept, piece->start, sizeof(RowPrefix));
    if (row && !row_continues(row))
        exchange->group = row_group_at(exchange->spec, piece->offset);
    int64_t left = row_group_start(exchange->spec, exchange->group + 1) - piece->offset;
    FilePiece front = *piece;
    if (left < (int64_t)piece->size) {
        for (front.size = 0; front.size < piece->size;) {
            row = spool_read(exchange->kept, front.start + front.size, sizeof(RowPrefix));
            if (row && (int64_t)front.size >= left && !row_continues(row))
                break;
            front.size = row ? front.size + row_length(row) : piece->size;
        }
    }
    *piece = (FilePiece){piece->start + front.size, piece->size - front.size,
                         piece->offset + (int64_t)front.size};
    return front;
}

/* A parcel is an offset, and the rows that start there. */
static void post_rows(GroupExchange *exchange, FilePiece piece, Buffer *mail)
{
    Job *job = exchange->job;
    while (piece.size && job_ok(job)) {
        FilePiece part = take_group(exchange, &piece);
        int writer = (int)exchange->writers[exchange->group];
        if (writer == job->topo->block) {
            array_push(&exchange->own, part, &job->status);
            continue;
        }
        const uint8_t *rows = spool_read(exchange->kept, part.start, part.size);
        int64_t *parcel = mail_add(mail, writer, sizeof part.offset + part.size, &job->status);
        if (rows && parcel) {
            *parcel = part.offset;
            memcpy(parcel + 1, rows, part.size);
        }
    }
}

static void keep_mail(GroupExchange *exchange, const Buffer *mail)
{
    Job *job = exchange->job;
    for (Parcel *p = mail_next(mail, NULL); p && job_ok(job); p = mail_next(mail, p)) {
        const int64_t *offset = parcel_data(p);
        FilePiece piece = {exchange->received.size, p->size - sizeof *offset, *offset};
        if (array_push(&exchange->foreign, piece, &job->status))
            spool_append(&exchange->received, offset + 1, piece.size);
    }
}

/* In rounds, each so small that a writer can take one from every block of its grid row. */
static void send_to_writers(GroupExchange *exchange, const RowPieces *pieces)
{
    Job *job = exchange->job;
    size_t most = MIN(job_memory(job) / 32 / (size_t)job->topo->layout.grid.cols, MOST_MAIL_BYTES);
    Buffer mail = {0};
    size_t next = 0;
    int64_t more;
    do {
        for (mail.count = 0; next < pieces->count && mail.count <= most; next++)
            post_rows(exchange, pieces->items[next], &mail);
        topo_route(job->topo, &mail);
        keep_mail(exchange, &mail);
        more = next < pieces->count;
    } while (topo_max(job->topo, &more, 1) && more);
    array_free(&mail);
}

static int by_offset(const void *a, const void *b)
{
    return COMPARE(((const FilePiece *)a)->offset, ((const FilePiece *)b)->offset);
}

static void store_in_order(GroupExchange *exchange, Encoder *encoder, const TableFormat *format)
{
    RowPieces own = exchange->own;
    RowPieces foreign = exchange->foreign;
    if (foreign.count)
        qsort(foreign.items, foreign.count, sizeof *foreign.items, by_offset);
    for (size_t i = 0, j = 0; i + j < own.count + foreign.count && job_ok(exchange->job);) {
        bool is_own =
            j == foreign.count || (i < own.count && own.items[i].offset < foreign.items[j].offset);
        FilePiece piece = is_own ? own.items[i++] : foreign.items[j++];
        if (is_own)
            spool_drop_before(exchange->kept, piece.start);
        const uint8_t *rows =
            spool_read(is_own ? exchange->kept : &exchange->received, piece.start, piece.size);
        if (rows)
            format->store_group_rows(encoder, piece.offset, rows, piece.size);
    }
}

void row_groups_store(Encoder *encoder, const TableFormat *format, Spool *kept,
                      const RowPieces *pieces, int64_t total)
{
    Job *job = encoder->file.job;
    GroupExchange exchange = {job, &encoder->spec, .kept = kept,
                              .received = {.scratch = &job->scratch}};
    /* After a failure, the ranks may differ on the total. */
    if (job_agree(job) && choose_writers(&exchange, pieces, total)) {
        send_to_writers(&exchange, pieces);
        store_in_order(&exchange, encoder, format);
    }
    free(exchange.writers);
    spool_free(kept);
    spool_free(&exchange.received);
    array_free(&exchange.own);
    array_free(&exchange.foreign);
}
