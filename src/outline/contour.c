#include "outline/contour.h"

#include "outline/edge_sweep.h"
#include "outline/outlines.h"

enum { SEAM_KEEPER = 0 }; /* the block that learns which parts meet across seams */

/* Collective. One band for each block, whatever the grid. */
static void cut_into_bands(Partition *bands, Job *job, const VerticalEdgeArray *edges)
{
    int64_t bottom = 1;
    for (size_t i = 0; i < edges->count; i++)
        bottom = MAX(bottom, edges->items[i].high);
    topo_max(job->topo, &bottom, 1);
    int count = job->topo->layout.grid.rows * job->topo->layout.grid.cols;
    if (!partition_make(bands, (Grid){count, 1}, &job->status))
        return;
    for (int i = 0; i <= count; i++)
        bands->row_cuts[i] = (int32_t)MIN(i * divide_up(bottom, count), bottom);
    bands->col_cuts[1] = INT32_MAX;
    if (job->topo->block != TOPO_NONE)
        bands->block = partition_box(bands, job->topo->block);
}

/* Collective. Frees the edges, and returns the pieces of all ranks' that lie in this band. */
static Buffer deal_edges(Job *job, const Partition *bands, VerticalEdgeArray *edges)
{
    VerticalEdgeArray *piles = memory_new((size_t)bands->grid.rows, sizeof *piles, &job->status);
    for (size_t i = 0; piles && i < edges->count && job_ok(job); i++) {
        VerticalEdge piece = edges->items[i];
        for (int band = partition_block_at(bands, 0, piece.low); piece.low < edges->items[i].high;
             band++, piece.low = piece.high) {
            piece.high = MIN(edges->items[i].high, bands->row_cuts[band + 1]);
            array_push(&piles[band], piece, &job->status);
        }
    }
    array_free(edges);
    Buffer mail = {0};
    for (int band = 0; piles && band < bands->grid.rows; band++) {
        if (piles[band].count)
            mail_post(&mail, band, piles[band].items, piles[band].count * sizeof(VerticalEdge),
                      &job->status);
        array_free(&piles[band]);
    }
    free(piles);
    topo_route(job->topo, &mail);
    return mail;
}

static void post_seam_edges(Job *job, Box band, WalkStore *walks, Buffer *mail)
{
    CornerArray corners = {0};
    Walk walk;
    for (uint64_t next = 0, figure; walk_store_next_leaving(walks, &next, &figure, &walk);) {
        walk_decode(&walk, &corners, &job->status);
        for (size_t i = 0; i < corners.count; i += 2) {
            SeamEdge edge = {corners.items[i], corners.items[i + 1], walk.part};
            if (lies_on_border(edge.from, edge.to, band))
                mail_post(mail, SEAM_KEEPER, &edge, sizeof edge, &job->status);
        }
    }
    array_free(&corners);
}

/* Replaces seam edges by a Keyed for each part that goes on across one: its name, and that of the
 * first part of its polygon. */
static void answer_seam_edges(Buffer *mail, Status *status)
{
    SeamEdgeArray edges = {0};
    KeySets sets = {0};
    for (Parcel *parcel = mail_next(mail, NULL); parcel; parcel = mail_next(mail, parcel))
        array_push(&edges, *(SeamEdge *)parcel_data(parcel), status);
    seams_cancel(&edges, &sets, status);
    mail->count = 0;
    for (size_t i = 0; i < sets.members.count && status_ok(status); i++) {
        uint64_t part = sets.members.items[i].key;
        Keyed answer = {part, key_sets_find(&sets, part)};
        mail_post(mail, part_block(part), &answer, sizeof answer, status);
    }
    array_free(&edges);
    key_sets_free(&sets);
}

static WalkHome home_of_part(uint64_t figure, uint64_t part, const void *user)
{
    (void)figure;
    const KeyedArray *names = user;
    size_t at = search_keyed(names->items, names->count, part);
    uint64_t name =
        at < names->count && names->items[at].key == part ? names->items[at].value : part;
    return (WalkHome){part_block(name), name};
}

static uint64_t number_of_name(uint64_t name, const void *user)
{
    (void)user;
    return (uint32_t)name;
}

/* Collective. A polygon takes the name of its first part, and belongs to the block of that. The
 * edges on seams are enough to find the names. */
static void gather_polygons(Job *job, const Partition *bands, WalkStore *walks)
{
    Buffer mail = {0};
    if (bands->grid.rows > 1)
        post_seam_edges(job, bands->block, walks, &mail);
    topo_route(job->topo, &mail);
    answer_seam_edges(&mail, &job->status);
    topo_route(job->topo, &mail);

    KeyedArray names = {0};
    for (Parcel *parcel = mail_next(&mail, NULL); parcel; parcel = mail_next(&mail, parcel))
        array_push(&names, *(Keyed *)parcel_data(parcel), &job->status);
    sort_keyed(names.items, names.count, &job->status);
    walk_store_gather(walks, &(WalkHomes){home_of_part, number_of_name, &names});
    array_free(&names);
    array_free(&mail);
}

void contour_polygons(Job *job, VerticalEdgeArray *edges, VisitPolygon *visit, void *user)
{
    Partition bands = {0};
    cut_into_bands(&bands, job, edges);
    Buffer pieces = deal_edges(job, &bands, edges);
    Outlines outlines;
    outlines_open(&outlines, job, &bands, true);
    edge_sweep(&pieces, &outlines.walks);
    gather_polygons(job, &bands, &outlines.walks);
    for (uint32_t part = 0; part < outlines.walks.figure_end; part++) {
        const Shape *polygon = shape_in_memory(outlines_read(&outlines, part));
        if (!shape_is_empty(polygon))
            visit(part_name(job->topo->block, part), polygon, user);
    }
    outlines_free(&outlines);
    partition_free(&bands);
}
