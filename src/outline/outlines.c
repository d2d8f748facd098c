#include "outline/outlines.h"

void outlines_gather(Outlines *outlines, Job *job, const Partition *partition, Buffer walks)
{
    Status *status = &job->status;
    topo_route(job->topo, &walks);
    *outlines = (Outlines){partition, walks, .stitcher.status = status, .rings.status = status};
    for (Parcel *parcel = mail_next(&walks, NULL); parcel; parcel = mail_next(&walks, parcel)) {
        const Walk *walk = parcel_data(parcel);
        Keyed entry = {walk->figure, (uint64_t)((uint8_t *)parcel - walks.items)};
        if (!array_push(&outlines->order, entry, status))
            return;
    }
    sort_keyed(outlines->order.items, outlines->order.count, status);
}

static Parcel *parcel_at(const Outlines *outlines, size_t i)
{
    return (Parcel *)(outlines->walks.items + outlines->order.items[i].value);
}

static void unpack(Outlines *outlines, Parcel *parcel, bool is_cut)
{
    const Walk *walk = parcel_data(parcel);
    uint64_t part = part_name(parcel->from, walk->part);
    if (!walk_decode(walk, &outlines->corners, outlines->rings.status))
        return;
    if (!is_cut || !stitcher_take(&outlines->stitcher, &outlines->corners, part,
                                  partition_box(outlines->partition, parcel->from)))
        ring_set_add(&outlines->rings, &outlines->corners, part);
}

bool outlines_next(Outlines *outlines, uint64_t *figure, Shape *shape)
{
    const KeyedArray *order = &outlines->order;
    Stitcher *stitcher = &outlines->stitcher;
    size_t first = outlines->next;
    if (first == order->count || !status_ok(stitcher->status))
        return false;
    *figure = order->items[first].key;
    bool is_cut = false;
    for (; outlines->next < order->count && order->items[outlines->next].key == *figure;
         outlines->next++)
        is_cut |= parcel_at(outlines, outlines->next)->from != parcel_at(outlines, first)->from;

    for (size_t i = first; i < outlines->next; i++)
        unpack(outlines, parcel_at(outlines, i), is_cut);
    if (is_cut)
        stitcher_join(stitcher);
    for (uint64_t part; stitcher_next(stitcher, &outlines->corners, &part);)
        ring_set_add(&outlines->rings, &outlines->corners, part);
    *shape = ring_set_arrange(&outlines->rings, &stitcher->parts);
    stitcher_free(stitcher);
    return status_ok(stitcher->status);
}

void outlines_free(Outlines *outlines)
{
    array_free(&outlines->walks);
    array_free(&outlines->order);
    array_free(&outlines->corners);
    stitcher_free(&outlines->stitcher);
    ring_set_free(&outlines->rings);
}
