/* mathull separable */
#include "cli/cli.h"

#include <mathull/hull.h>

#include <inttypes.h>

static mathull_code run_separable(Cli *cli)
{
    mathull_selection first = cli_selection(cli);
    mathull_selection second = first;
    second.values = cli_text(cli, "from");
    second.bits = cli_text(cli, "from-bits");
    if (!(first.values || first.bits) || !(second.values || second.bits))
        cli_complain(cli, "separable needs two sets, as in --select 1 --from 2");

    mathull_output output = cli_output(cli);
    mathull_separable_summary summary = {.size = sizeof summary};
    mathull_image *image = NULL;
    mathull_code code = cli_open_image(cli, &image);
    if (code == MATHULL_OK)
        code = mathull_separable(cli->context, image, &first, &second, &output, &summary);
    mathull_image_close(&image);
    if (code == MATHULL_OK)
        cli_summary(cli, "%s line separates %" PRId64 " pixel%s from %" PRId64,
                    summary.separable ? "a" : "no", summary.first_pixels,
                    cli_plural(summary.first_pixels), summary.second_pixels);
    return code;
}

const Command separable_command = {
    .name = "separable",
    .operands = "IMAGE... --select A --from B",
    .summary = "Whether a straight line separates two sets of pixels, and which.",
    .examples = "mathull separable landcover.tif --select 11 --from 41..43\n"
                "mathull separable quality.tif --bits 3 --from-bits 5\n",
    .options = (const Option[]){{"from", "VALUES", "the second set, written as for --select"},
                                {"from-bits", "BITS", "the second set, written as for --bits"},
                                {0}},
    .selects_pixels = true,
    .writes_output = true,
    .least_operands = 1,
    .most_operands = CLI_ANY_NUMBER,
    .run = run_separable};
