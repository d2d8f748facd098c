/* A topology on its own: heat spreads over a mesh of ranks, one cell on each, until it is even.
 * With a file name as its argument, the program writes a report for mathull-report there. */
#include <mathull/topology.h>
#include <stdio.h>

static void keep_larger(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    if (*(const double *)later > *(double *)into)
        *(double *)into = *(const double *)later;
}

/* What flows into this cell from its four sides. */
static double inflow(mathull_topology *mesh, double heat)
{
    double sum = 0;
    for (int direction = MATHULL_NORTH; direction <= MATHULL_EAST; direction++) {
        mathull_bytes beside;
        mathull_topology_shift(mesh, (mathull_direction)direction,
                               (mathull_bytes){&heat, sizeof heat}, &beside);
        if (beside.size) /* none at the edge of the grid, or after a failure */
            sum += (*(const double *)beside.data - heat) / 5;
    }
    return sum;
}

static void spread_heat(mathull_topology *mesh)
{
    mathull_topology_view view = {.size = sizeof view};
    mathull_topology_look(mesh, &view);
    double heat = view.block == 0 ? 100 : 0;
    for (double most = 1; most > 1e-4;) {
        mathull_topology_phase(mesh, "borders");
        most = inflow(mesh, heat);
        heat += most;
        mathull_topology_phase(mesh, "convergence");
        if (mathull_topology_reduce(mesh, &most, sizeof most, keep_larger, NULL) != MATHULL_OK)
            return;
    }
    mathull_topology_look(mesh, &view);
    if (view.block == 0)
        printf("%.1f degrees on a grid of %dx%d, after %lld rounds\n", heat, view.grid_rows,
               view.grid_cols, (long long)view.rounds);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    mathull_context_options options = {
        .size = sizeof options, .network = MATHULL_MESH, .report_path = argc > 1 ? argv[1] : NULL};
    mathull_context *context = mathull_context_create(MPI_COMM_WORLD, &options);
    mathull_topology *mesh = NULL;
    mathull_code code = context ? mathull_topology_open(context, &mesh) : MATHULL_FAILED;
    if (code == MATHULL_OK) {
        spread_heat(mesh);
        code = mathull_topology_close(&mesh);
    }
    if (code != MATHULL_OK)
        fprintf(stderr, "%s\n", context ? mathull_message(context) : "out of memory");
    mathull_context_destroy(&context);
    MPI_Finalize();
    return (int)code;
}
