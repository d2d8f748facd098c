/* What starts from each rank's own hull: the default method, and the first step of others. */
#include "hull/methods.h"

void find_by_merging(HullSearch *search)
{
    point_set_hull(search->set, &search->hull);
    polygon_reduce(search->job->topo, &search->hull);
    search->stages = 1;
}

void search_own_chains(HullSearch *search, Chains *chains)
{
    PointArray hull = {0};
    point_set_hull(search->set, &hull);
    chains_of_hull(chains, hull_view(&hull), &search->job->status);
    array_free(&hull);
}
