#include "outline/outlines.h"

void outlines_open(Outlines *outlines, Job *job, const Partition *partition, bool may_have_parts)
{
    *outlines = (Outlines){partition, .stitcher.status = &job->status,
                           .rings = {&job->status, may_have_parts, .spilled = {&job->scratch}}};
    walk_store_open(&outlines->walks, job, may_have_parts);
}

bool outlines_read(Outlines *outlines, uint64_t figure, Shape *shape)
{
    Stitcher *stitcher = &outlines->stitcher;
    CornerArray *corners = &outlines->corners;
    WalkChain chain = walk_store_chain(&outlines->walks, figure);
    bool is_cut = false;
    if (!chain.next)
        return false;
    for (Walk walk; walk_store_next(&outlines->walks, &chain, &walk) &&
                    walk_decode(&walk, corners, stitcher->status);) {
        is_cut |= walk.was_sent;
        if (!is_cut || !stitcher_take(stitcher, corners, walk.part,
                                      partition_box(outlines->partition, part_block(walk.part))))
            ring_set_add(&outlines->rings, corners, walk.part);
    }
    if (stitcher->seam_edges.count) {
        stitcher_join(stitcher);
        for (uint64_t part; stitcher_next(stitcher, corners, &part);)
            ring_set_add(&outlines->rings, corners, part);
        array_free(&stitcher->corners);
    }
    if (corners->capacity > RING_SET_MANY_CORNERS)
        array_free(corners);
    *shape = ring_set_arrange(&outlines->rings, &stitcher->parts);
    if (is_cut)
        stitcher_free(stitcher);
    return status_ok(stitcher->status);
}

void outlines_free(Outlines *outlines)
{
    walk_store_free(&outlines->walks);
    array_free(&outlines->corners);
    stitcher_free(&outlines->stitcher);
    ring_set_free(&outlines->rings);
}
