/* The main job on a file:  figures IMAGE VALUES TABLE */
#include <mathull/figures.h>
#include <stdio.h>

static mathull_code measure(mathull_context *context, const char *path, const char *values,
                            const char *table, mathull_figures_summary *summary)
{
    mathull_selection selection = {.size = sizeof selection, .values = values};
    mathull_figures_options options = {.size = sizeof options, .connectivity = 8};
    mathull_output output = {.size = sizeof output, .path = table};
    mathull_image *image;
    mathull_code code = mathull_image_open(context, &path, 1, &image);
    if (code == MATHULL_OK)
        code = mathull_figures(context, image, &selection, &options, &output, summary);
    mathull_image_close(&image);
    return code;
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    mathull_context *context = mathull_context_create(MPI_COMM_WORLD, NULL);
    mathull_figures_summary summary = {.size = sizeof summary};
    mathull_code code = MATHULL_MISUSED;
    if (context && argc == 4)
        code = measure(context, argv[1], argv[2], argv[3], &summary);
    if (rank == 0 && code == MATHULL_OK)
        printf("%lld figures\n", (long long)summary.figures);
    else if (rank == 0 && context)
        fprintf(stderr, "%s\n", argc == 4 ? mathull_message(context) : "needs IMAGE VALUES TABLE");
    mathull_context_destroy(&context);
    MPI_Finalize();
    return (int)code;
}
