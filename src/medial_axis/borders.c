#include "medial_axis/borders.h"

#include "base/sort.h"

/* A line's value is the place of its first gap plus one, or 0 if it has none. */
static void nearest_gap(void *into, const void *nearer, size_t size, void *user)
{
    (void)user;
    int32_t *gaps = into;
    const int32_t *others = nearer;
    for (size_t i = 0; i < size / sizeof *gaps; i++)
        gaps[i] = others[i] ? others[i] : gaps[i];
}

/* `lengths` comes with the run at the start of each line. The block spans `span` of the lines. */
static void scan_runs(Topology *topo, Direction direction, int32_t *lengths, int32_t lines,
                      Run span, int32_t image_end)
{
    for (int32_t i = 0; i < lines; i++)
        lengths[i] = span.start + lengths[i] < span.end ? span.start + lengths[i] + 1 : 0;
    topo_scan(topo, direction, lengths, (size_t)lines * sizeof *lengths, nearest_gap, NULL);
    for (int32_t i = 0; i < lines; i++)
        lengths[i] = (lengths[i] ? lengths[i] - 1 : image_end) - span.end;
}

void border_runs_east(const Transform *transform, int32_t *lengths)
{
    Box block = transform->partition->block;
    bitmap_leading_in_rows(transform->pixels, lengths);
    scan_runs(transform->job->topo, WEST, lengths, box_height(block),
              (Run){block.left, block.right}, whole_image(transform->partition).right);
}

void border_runs_south(const Transform *transform, int32_t *lengths)
{
    Box block = transform->partition->block;
    bitmap_leading_in_columns(transform->pixels, lengths, &transform->job->status);
    scan_runs(transform->job->topo, NORTH, lengths, box_width(block),
              (Run){block.top, block.bottom}, whole_image(transform->partition).bottom);
}

/* Diagonals do not follow the grid's lines, so they are dealt out: every block keeps an equal
 * share, gets the values on those by mail, scans them, and sends the results back. */
typedef struct {
    int64_t first, count; /* numbered from the image's bottom-left corner */
} Diagonals;

static int64_t diagonals_per_keeper(const Partition *partition)
{
    Box image = whole_image(partition);
    return divide_up((int64_t)image.right + image.bottom,
                     (int64_t)partition->grid.rows * partition->grid.cols);
}

static Diagonals diagonals_of(const Partition *partition, Box block)
{
    return (Diagonals){(int64_t)block.left + whole_image(partition).bottom - block.bottom,
                       box_is_empty(block) ? 0 : (int64_t)box_width(block) + box_height(block) - 1};
}

static Diagonals kept_by(const Partition *partition, int keeper, Diagonals all)
{
    int64_t share = diagonals_per_keeper(partition);
    int64_t first = MAX(all.first, keeper * share);
    return (Diagonals){first, MIN(all.first + all.count, (keeper + 1) * share) - first};
}

static void scan_parcel(const Partition *partition, Parcel *parcel, int32_t *least)
{
    Diagonals senders = diagonals_of(partition, partition_box(partition, parcel->from));
    Diagonals shared = kept_by(partition, parcel->to, senders);
    int32_t *values = parcel_data(parcel);
    least += shared.first % diagonals_per_keeper(partition);
    for (int64_t i = 0; i < shared.count; i++) {
        int32_t own = values[i];
        values[i] = least[i];
        least[i] = MIN(least[i], own);
    }
    parcel->to = parcel->from;
}

/* Down any diagonal, the blocks' numbers rise. */
static void scan_kept_diagonals(const Partition *partition, Buffer *mail, Status *status)
{
    KeyedArray senders = {0};
    for (Parcel *p = mail_next(mail, NULL); p; p = mail_next(mail, p))
        array_push(&senders, ((Keyed){(uint64_t)p->from, (uint64_t)((uint8_t *)p - mail->items)}),
                   status);
    size_t share = (size_t)diagonals_per_keeper(partition);
    int32_t *least = memory_new(share, sizeof *least, status);
    if (least && sort_keyed(senders.items, senders.count, status)) {
        for (size_t i = 0; i < share; i++)
            least[i] = INT32_MAX;
        for (size_t i = senders.count; i-- > 0;)
            scan_parcel(partition, (Parcel *)(mail->items + senders.items[i].value), least);
    }
    free(least);
    array_free(&senders);
}

void border_least_down_diagonals(const Transform *transform, int32_t *values)
{
    const Partition *partition = transform->partition;
    Topology *topo = transform->job->topo;
    Diagonals own = diagonals_of(partition, partition->block);
    Buffer mail = {0};
    for (int64_t done = 0; done < own.count;) {
        int keeper = (int)((own.first + done) / diagonals_per_keeper(partition));
        int64_t count = kept_by(partition, keeper, own).count;
        mail_post(&mail, keeper, values + done, (size_t)count * sizeof *values, topo->status);
        done += count;
    }
    topo_route(topo, &mail);
    scan_kept_diagonals(partition, &mail, topo->status);
    topo_route(topo, &mail);
    for (Parcel *p = mail_next(&mail, NULL); p; p = mail_next(&mail, p))
        memcpy(values + (kept_by(partition, p->from, own).first - own.first), parcel_data(p),
               p->size);
    array_free(&mail);
}

static void shift_in_place(Topology *topo, Direction direction, int32_t *values, int32_t count)
{
    size_t size = (size_t)count * sizeof *values;
    Buffer in = {0};
    topo_shift(topo, direction, values, size, &in);
    if (in.count && status_ok(topo->status))
        memcpy(values, in.items, size);
    else
        memset(values, 0, size);
    array_free(&in);
}

void border_pass_sides(const Transform *transform, int32_t *column, int32_t *row)
{
    const Bitmap *pixels = transform->pixels;
    shift_in_place(transform->job->topo, EAST, column, pixels->height);
    row[-1] = pixels->height ? column[pixels->height - 1] : 0;
    shift_in_place(transform->job->topo, SOUTH, row - 1, pixels->width + 1);
}
