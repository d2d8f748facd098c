/* mathull mat */
#include "cli/cli.h"

#include <inttypes.h>
#include <mathull/mat.h>

static mathull_code run(Cli *cli)
{
    mathull_mat_options options = {.size = sizeof options,
                                   .method = (mathull_mat_method)cli_choice(cli, "method"),
                                   .sides_path = cli_text(cli, "sides"),
                                   .picture_path = cli_text(cli, "picture")};
    mathull_selection selection = cli_selection(cli);
    mathull_output output = cli_output(cli);
    mathull_mat_summary summary = {.size = sizeof summary};
    mathull_image *image = NULL;
    mathull_code code = cli_open_image(cli, &image);
    if (code == MATHULL_OK)
        code = mathull_mat(cli->context, image, &selection, &options, &output, &summary);
    mathull_image_close(&image);
    if (code == MATHULL_OK && summary.squares == 0)
        cli_summary(cli, "0 squares: no pixel is selected");
    else if (code == MATHULL_OK)
        cli_summary(cli, "%" PRId64 " square%s over %" PRId64 " pixel%s, largest side %" PRId64,
                    summary.squares, cli_plural(summary.squares), summary.pixels,
                    cli_plural(summary.pixels), summary.largest_side);
    return code;
}

static const Option options[] = {
    {"method", "sweep|doubling|two-pass",
     "sweep is the fastest and needs about a bit a pixel;\n"
     "the others are Jenq and Sahni's parallel algorithms"},
    {"sides", "F.tif", "the side of the largest square that starts at each pixel"},
    {"picture", "F.png", "an overview: the selected pixels and the squares' centres"},
    {0}};

const Command mat_command = {
    .name = "mat",
    .operands = "IMAGE...",
    .summary = "The medial axis transform: every maximal square of the selected pixels.",
    .examples = "mathull mat water.tif -o squares.csv\n"
                "mathull mat landcover.tif --select 42 -o squares.gpkg --sides sides.tif\n"
                "mpirun -np 16 mathull mat water.tif --method two-pass --report run.json\n",
    .options = options,
    .selects_pixels = true,
    .writes_output = true,
    .least_operands = 1,
    .most_operands = CLI_ANY_NUMBER,
    .run = run};
