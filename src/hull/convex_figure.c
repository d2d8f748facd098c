/* Miller and Stout, Theorem 9 and Corollary 11: the corners of a convex set, and whether the set is
 * convex, with messages of constant size.
 *
 * The corners of each block's own hull are candidates. Blocks tell each other only the outermost
 * of them, and strike out their own. By Lemma 8, each further false candidate of a convex set lies
 * twice as far from the seam, so few stages are needed. */
#include "hull/methods.h"
#include "hull/neighbours.h"

/* Summed over the ranks. */
typedef struct {
    int64_t struck, flawed_blocks;
} FigureProgress;

typedef struct {
    Int128 members, twice_lattice_points;
} SetSize;

/* Points come from anywhere, so they first move to the cell of the grid in which they lie. */
static void post_by_place(const PointSet *set, const Extremes *ends, Buffer *mail)
{
    Status *status = &set->job->status;
    Grid grid = set->job->topo->layout.grid;
    int blocks = grid.rows * grid.cols;
    Cells layout = cells_around(ends, grid);
    PointArray *cells = memory_new((size_t)blocks, sizeof *cells, status);
    for (int64_t i = 0; cells && i < set->members && status_ok(status); i++) {
        Point point = point_set_at(set, i);
        PointArray *cell = &cells[cells_block_at(&layout, point)];
        array_push(cell, point, status);
    }
    for (int block = 0; cells && block < blocks; block++) {
        if (cells[block].count)
            mail_post(mail, block, cells[block].items, cells[block].count * sizeof(Point), status);
        array_free(&cells[block]);
    }
    free(cells);
}

/* The hull of the members in this block's cell. Returns how many distinct ones there are. */
static int64_t hull_of_cell(PointSet *set, PointArray *hull)
{
    point_set_hull(set, hull);
    if (set->image)
        return set->members;
    Topology *topo = set->job->topo;
    Extremes ends = extremes_of(hull->items, hull->count);
    if (!extremes_share(topo, &ends) || !is_somewhere(ends.highest[0]))
        return 0;
    Buffer mail = {0};
    post_by_place(set, &ends, &mail);
    topo_route(topo, &mail);
    PointArray points = {0};
    for (Parcel *parcel = mail_next(&mail, NULL); parcel; parcel = mail_next(&mail, parcel))
        array_append(&points, parcel_data(parcel), parcel->size / sizeof(Point), topo->status);
    array_free(&mail);
    points_sort(&points, topo->status);
    polygon_of_sorted(&points, hull, topo->status);
    int64_t count = (int64_t)points.count;
    array_free(&points);
    return count;
}

/* A neighbour that is out of order is itself struck out in this stage, and decides nothing. */
static bool lies_under(Point before, Point candidate, Point after)
{
    return before.x > candidate.x && before.y < candidate.y && after.x < candidate.x &&
           after.y > candidate.y && !is_beyond(before, after, candidate);
}

/* Returns how many candidates it struck from the chain's two ends. */
static int64_t strike_out(PointArray *chain, Point before, Point after)
{
    Point *corners = chain->items;
    size_t first = 0;
    size_t end = chain->count;
    while (first < end) {
        Point second = first + 1 < end ? corners[first + 1] : after;
        Point last_but_one = first + 1 < end ? corners[end - 2] : before;
        if (corners[first].y <= before.y || lies_under(before, corners[first], second))
            first++;
        else if (corners[end - 1].x <= after.x || lies_under(last_but_one, corners[end - 1], after))
            end--;
        else
            break;
    }
    size_t struck = chain->count - (end - first);
    chain->count = end - first;
    if (first)
        memmove(corners, corners + first, chain->count * sizeof *corners);
    return (int64_t)struck;
}

/* By Pick's theorem, a hull holds 1 + (twice its area + the lattice steps round it) / 2 lattice
 * points. Both terms are sums over edges. */
static Int128 edge_share(Point from, Point to)
{
    return point_cross(from, to) + hull_lattice_points((Hull){(Point[]){from, to}, 2}) - 1;
}

/* The upright and level sides of the hull are split between two quarters at an axis. */
static Int128 chain_share(const PointArray *chain, Point before, Point after)
{
    if (!chain->count)
        return 0;
    Point first = chain->items[0];
    Point last = chain->items[chain->count - 1];
    Int128 share = is_somewhere(after) ? edge_share(last, after) : (Int128)(last.y + 1) * last.x;
    if (!is_somewhere(before))
        share += (Int128)(first.x + 1) * first.y;
    for (size_t i = 1; i < chain->count; i++)
        share += edge_share(chain->items[i - 1], chain->items[i]);
    return share;
}

static void add_census(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    ((SetSize *)into)->members += ((const SetSize *)later)->members;
    ((SetSize *)into)->twice_lattice_points += ((const SetSize *)later)->twice_lattice_points;
}

/* Corollary 11 marks the hull and compares. Counting its lattice points decides the same. */
static bool fills_its_hull(Topology *topo, const Chains *chains, const Neighbours *near,
                           int64_t members)
{
    SetSize set_size = {members, topo->rank == TOPO_ROOT ? 2 : 0};
    for (int quarter = 0; quarter < QUARTERS; quarter++)
        set_size.twice_lattice_points +=
            chain_share(&chains->of[quarter], near->before[quarter], near->after[quarter]);
    topo_allreduce(topo, &set_size, sizeof set_size, add_census, NULL);
    return set_size.members == 0 || 2 * set_size.members == set_size.twice_lattice_points;
}

/* False if the set is not convex, or after a failure. */
static bool strike_until_settled(HullSearch *search, Chains *chains, int64_t members,
                                 bool is_flawed)
{
    Topology *topo = search->job->topo;
    for (;;) {
        Extremes ends = chains_extremes(chains);
        Neighbours near = neighbours_find(topo, &ends);
        FigureProgress progress = {.flawed_blocks = is_flawed};
        for (int quarter = 0; quarter < QUARTERS && job_ok(search->job); quarter++)
            progress.struck +=
                strike_out(&chains->of[quarter], near.before[quarter], near.after[quarter]);
        search->stages++;
        if (!topo_allreduce(topo, &progress, sizeof progress, topo_add_int64, NULL) ||
            progress.flawed_blocks)
            return false;
        if (!progress.struck)
            return fills_its_hull(topo, chains, &near, members);
    }
}

void find_convex_figure(HullSearch *search)
{
    Job *job = search->job;
    PointArray hull = {0};
    Chains chains = {0};
    int64_t members = hull_of_cell(search->set, &hull);
    bool is_flawed = hull_lattice_points(hull_view(&hull)) != members;
    chains_of_hull(&chains, hull_view(&hull), &job->status);
    array_free(&hull);

    if (!strike_until_settled(search, &chains, members, is_flawed) && job_ok(job))
        status_fail(&job->status,
                    "%s: the set is not convex, since it lacks %s of its hull; any "
                    "method but convex-figure accepts it",
                    search->set->name, search->set->image ? "pixels" : "lattice points");
    for (int quarter = 0; quarter < QUARTERS && job_ok(job); quarter++)
        for (size_t i = 0; i < chains.of[quarter].count; i++)
            marks_add(&search->marks, quarter, chains.of[quarter].items[i], &job->status);
    chains_free(&chains);
}
