/* Two-phase writing, along the rows of the grid. Blocks side by side hold alternate pieces of a
 * table, one for each line of the image, and on a remote file system each would cost a round trip
 * or a contested lock. */
#include "base/sort.h"
#include "job/outfile.h"

enum { STRIPES_IN_A_WAVE = 8 }; /* for each block, on average: this bounds the copies in memory */

typedef struct {
    int64_t number, count;
} Wave;

void outfile_write_piece(OutFile *file, Spool *spool, FilePiece piece)
{
    for (uint64_t done = 0, size; done < piece.size && job_ok(file->job); done += size) {
        size = spool_part(piece.start + done, piece.size - done);
        const uint8_t *bytes = spool_read(spool, piece.start + done, size);
        outfile_write(file, piece.offset + (int64_t)done, bytes, size);
    }
}

/* A parcel is an offset and the bytes that go there. */
static void post_piece(OutFile *file, Spool *spool, FilePiece piece, Wave wave, Buffer *mail)
{
    const Topology *topo = file->job->topo;
    int cols = topo->layout.grid.cols;
    for (size_t done = 0, size; done < piece.size && job_ok(file->job); done += size) {
        int64_t offset = piece.offset + (int64_t)done;
        int64_t stripe = offset / file->stripe;
        size = MIN(piece.size - done, (size_t)(file->stripe - offset % file->stripe));
        if (stripe / cols % wave.count != wave.number)
            continue;
        if (size == (size_t)file->stripe || topo->block == TOPO_NONE) {
            outfile_write_piece(file, spool, (FilePiece){piece.start + done, size, offset});
            continue;
        }
        int writer = topo->row * cols + (int)(stripe % cols);
        const uint8_t *bytes = spool_read(spool, piece.start + done, size);
        int64_t *parcel = mail_add(mail, writer, sizeof offset + size, topo->status);
        if (bytes && parcel) {
            *parcel = offset;
            memcpy(parcel + 1, bytes, size);
        }
    }
}

static void write_in_order(OutFile *file, const Buffer *mail)
{
    Status *status = &file->job->status;
    KeyedArray order = {0};
    for (Parcel *p = mail_next(mail, NULL); p && status_ok(status); p = mail_next(mail, p)) {
        Keyed place = {*(uint64_t *)parcel_data(p), (uint64_t)((uint8_t *)p - mail->items)};
        array_push(&order, place, status);
    }
    sort_keyed(order.items, order.count, status);
    for (size_t i = 0; i < order.count && status_ok(status); i++) {
        Parcel *parcel = (Parcel *)(mail->items + order.items[i].value);
        const int64_t *offset = parcel_data(parcel);
        outfile_write(file, *offset, offset + 1, parcel->size - sizeof *offset);
    }
    array_free(&order);
}

static void trade_and_write(OutFile *file, Spool *spool, const FilePiece *pieces, size_t count)
{
    Topology *topo = file->job->topo;
    int64_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += (int64_t)pieces[i].size;
    if (!topo_sum(topo, &total, 1))
        return;
    Grid grid = topo->layout.grid;
    Wave wave = {0, 1 + total / (file->stripe * STRIPES_IN_A_WAVE * grid.rows * grid.cols)};
    Buffer mail = {0};
    for (; wave.number < wave.count; wave.number++) {
        mail.count = 0;
        for (size_t i = 0; i < count; i++)
            post_piece(file, spool, pieces[i], wave, &mail);
        topo_route(topo, &mail);
        write_in_order(file, &mail);
    }
    array_free(&mail);
}

void outfile_write_together(OutFile *file, Spool *spool, const FilePiece *pieces, size_t count)
{
    if (file->stripe && file->job->topo->layout.grid.cols > 1) {
        trade_and_write(file, spool, pieces, count);
        return;
    }
    for (size_t i = 0; i < count; i++)
        outfile_write_piece(file, spool, pieces[i]);
}
