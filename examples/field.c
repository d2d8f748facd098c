/* Figures of a field that the ranks already hold, as a simulation's do: each has a band of rows,
 * and hears of the hot spots that begin in it. */
#include <mathull/figures.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 120, CELL = 60 };

static void print_spot(void *user, const mathull_cell *cells, size_t count)
{
    (void)user, (void)count;
    printf("spot %lld: %lld pixels, radius %.2f\n", (long long)cells[0].as.integer,
           (long long)cells[1].as.integer, cells[2].as.real);
}

static float heat_at(int col, int row)
{
    int dx = col % CELL - CELL / 2;
    int dy = row % CELL - CELL / 2;
    return 1000.0F - (float)(dx * dx + dy * dy);
}

static mathull_code find_spots(mathull_context *context, const mathull_block *block)
{
    mathull_selection hot = {.size = sizeof hot, .values = "600.."};
    mathull_figures_options options = {
        .size = sizeof options, .pixels_as_points = true, .columns = "id,pixels,circle_radius_px"};
    mathull_output output = {.size = sizeof output, .on_row = print_spot};
    mathull_image *image;
    mathull_code code = mathull_image_from_blocks(context, block, &image);
    if (code == MATHULL_OK)
        code = mathull_figures(context, image, &hot, &options, &output, NULL);
    if (code != MATHULL_OK)
        fprintf(stderr, "%s\n", mathull_message(context));
    mathull_image_close(&image);
    return code;
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    int rank;
    int ranks;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    int top = SIDE * rank / ranks;
    int height = SIDE * (rank + 1) / ranks - top;
    float *field = malloc(sizeof *field * SIDE * height);
    for (int i = 0; field && i < SIDE * height; i++)
        field[i] = heat_at(i % SIDE, top + i / SIDE);

    mathull_block block = {.size = sizeof block,
                           .samples = field,
                           .type = MATHULL_FLOAT32,
                           .row = top,
                           .width = SIDE,
                           .height = height};
    mathull_context *context = mathull_context_create(MPI_COMM_WORLD, NULL);
    mathull_code code = context ? find_spots(context, &block) : MATHULL_FAILED;
    mathull_context_destroy(&context);
    free(field);
    MPI_Finalize();
    return (int)code;
}
