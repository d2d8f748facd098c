#include "figures/miller_stout/part_tree.h"

static uint64_t part_key(size_t share, int merge)
{
    return (uint64_t)share * MOST_MERGES + (uint64_t)merge;
}

FigurePart *part_tree_add(PartTree *tree, size_t share, int merge)
{
    Status *status = tree->topo->status;
    if (!array_reserve(&tree->parts, 1, status) ||
        index_add(&tree->part_keys, part_key(share, merge), status) == INDEX_NONE)
        return NULL;
    FigurePart *part = &tree->parts.items[tree->parts.count++];
    *part = (FigurePart){.share = share};
    return part;
}

FigurePart *part_tree_find(const PartTree *tree, uint64_t label, int merge)
{
    uint64_t key = part_key(part_tree_share(tree, label), merge);
    return &tree->parts.items[index_find(&tree->part_keys, key)];
}

void part_tree_open(PartTree *tree, const Request *request, PieceMap *leaves)
{
    Topology *topo = request->job->topo;
    *tree = (PartTree){request, topo, leaves, .last_merge = merge_of_all(request->partition.grid)};
    for (size_t i = 0; i < leaves->joined.count && piece_map_piece(leaves, i, request); i++) {
        FigureShare share = {.has_top = true,
                             .top = {.address = {topo->block, 0},
                                     .hull = summary_of_hull(part_tree_corners(tree, i))}};
        if (array_push(&tree->shares, share, topo->status))
            part_tree_add(tree, i, 0);
    }
}

void part_tree_free(PartTree *tree)
{
    array_free(&tree->shares);
    index_free(&tree->part_keys);
    array_free(&tree->parts);
}

Buffer part_tree_deliver(const PartTree *tree, TreeMail *mail, int merge)
{
    Buffer delivered = mail->by_merge[merge];
    mail->by_merge[merge] = (Buffer){0};
    if (tree->has_joints[merge])
        subgrid_route(tree->topo, tree->subgrids[merge], &delivered);
    if (!status_ok(tree->topo->status))
        delivered.count = 0;
    return delivered;
}

int joint_half_of(const FigurePart *joint, uint32_t *number, uint32_t *following)
{
    int half = *number >= joint->arcs[0].length;
    const KeptArc *arc = &joint->arcs[half];
    uint32_t step = *number - (half ? joint->arcs[0].length : 0);
    *number = (arc->first.number + step) % arc->count;
    *following = arc->length - 1 - step;
    return half;
}

void part_tree_post_sums(const PartTree *tree, size_t share, Buffer *mail, int to,
                         const void *header, size_t header_size)
{
    Status *status = tree->topo->status;
    const Piece *leaf = piece_map_piece(tree->leaves, share, tree->request);
    if (!leaf)
        return;
    const HullSummary *hull = &tree->shares.items[share].top.hull;
    Point box[2] = {{hull->sides[3][0].at.x, hull->sides[0][0].at.y},
                    {hull->sides[1][0].at.x, hull->sides[2][0].at.y}};
    Piece piece = *leaf;
    piece.hull = (Hull){box, point_equal(box[0], box[1]) ? 1 : 2};
    Buffer parcel = {0};
    if (array_reserve(&parcel, header_size + record_most_size(tree->request, &piece), status)) {
        uint8_t *record = mempcpy(parcel.items, header, header_size);
        mail_post(mail, to, parcel.items, header_size + record_write(record, tree->request, &piece),
                  status);
    }
    array_free(&parcel);
}
