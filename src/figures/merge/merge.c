#include "figures/merge/merge.h"

#include "figures/merge/by_value.h"
#include "figures/merge/parts.h"
#include "figures/merge/regroup.h"
#include "figures/merge/seams.h"

void figures_merge(Store *store)
{
    const Request *request = store->request;
    counters_phase(&request->job->counters, "merge");
    ContactArray contacts = {0};
    seams_compare(store, &contacts);
    if (!request_wants_connected(request)) {
        array_free(&contacts);
        merge_by_value(store);
        return;
    }
    contacts_resolve(request->job->topo, &contacts);
    PieceMap parts = parts_take(store, &contacts);
    array_free(&contacts);
    regroup(request, &parts, request_owner);
    parts_store_figures(store, &parts);
}
