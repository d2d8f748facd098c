#include "figures/miller_stout/miller_stout.h"

#include "figures/merge/parts.h"
#include "figures/merge/seams.h"
#include "figures/miller_stout/extreme_points.h"
#include "figures/miller_stout/labelling.h"
#include "figures/miller_stout/numbering.h"

bool miller_stout_connect(Request *request)
{
    Job *job = request->job;
    mathull_context_options asked = job->options;
    if (!job_has_fixed_grid(job))
        job->options.grid_rows = job->options.grid_cols = MATHULL_GRID_SQUARE;
    bool connected = partition_connect(&request->partition, job, request->image);
    job->options = asked;
    if (connected)
        job->topo->spares_apex = true;
    return connected;
}

/* A connected figure is whole once no contact leads out of its subgrid. Any other may go on
 * anywhere. */
static void find_last_merges(PartTree *tree, const ContactArray *contacts)
{
    const Request *request = tree->request;
    if (!request_wants_connected(request)) {
        for (size_t i = 0; i < tree->shares.count; i++)
            tree->shares.items[i].top.last_merge = tree->last_merge;
        return;
    }
    for (size_t i = 0; i < contacts->count && job_ok(request->job); i++) {
        const Contact *contact = &contacts->items[i];
        PartSummary *leaf = &tree->shares.items[part_tree_share(tree, contact->figure)].top;
        leaf->last_merge = MAX(leaf->last_merge, merge_with_pixel(request, contact->other));
    }
}

void figures_miller_stout(Store *store)
{
    const Request *request = store->request;
    Job *job = request->job;
    bool are_connected = request_wants_connected(request);
    counters_phase(&job->counters, "components");
    ContactArray contacts = {0};
    seams_compare(store, &contacts);
    if (are_connected)
        label_by_quadrants(request, &contacts);

    counters_phase(&job->counters, "tangents");
    PieceMap leaves = parts_take(store, &contacts);
    PartTree tree;
    part_tree_open(&tree, request, &leaves);
    find_last_merges(&tree, &contacts);
    array_free(&contacts);
    join_parts(&tree);

    counters_phase(&job->counters, "corners");
    PieceMap figures = {0};
    number_and_deliver(&tree, &figures);
    for (size_t i = 0; !are_connected && i < store->homes.count && job_ok(job); i++)
        store->homes.items[i] = tree.shares.items[i].first;
    part_tree_free(&tree);
    piece_map_free(&leaves);
    parts_store_figures(store, &figures);
}
