#include "outline/outlines.h"

void outlines_open(Outlines *outlines, Job *job, const Partition *partition, bool may_have_parts)
{
    *outlines =
        (Outlines){partition, .stitcher = {&job->status, .corners = {.scratch = &job->scratch}}};
    ring_set_open(&outlines->rings, &job->scratch, may_have_parts);
    walk_store_open(&outlines->walks, job, may_have_parts);
}

Shape *outlines_read(Outlines *outlines, uint64_t figure)
{
    Stitcher *stitcher = &outlines->stitcher;
    CornerArray *corners = &outlines->corners;
    WalkChain chain = walk_store_chain(&outlines->walks, figure);
    bool is_cut = false;
    if (!chain.next)
        return NULL;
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
    }
    if (corners->capacity > RING_SET_MANY_CORNERS)
        array_free(corners);
    Shape *shape = ring_set_arrange(&outlines->rings, &stitcher->parts);
    if (is_cut)
        stitcher_free(stitcher);
    return shape;
}

void outlines_free(Outlines *outlines)
{
    walk_store_free(&outlines->walks);
    array_free(&outlines->corners);
    stitcher_free(&outlines->stitcher);
    ring_set_free(&outlines->rings);
}
