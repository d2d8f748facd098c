/* mathull sieve */
#include "cli/cli.h"

#include <inttypes.h>
#include <mathull/sieve.h>
#include <stdio.h>

static mathull_code run(Cli *cli)
{
    mathull_sieve_options options = {.size = sizeof options,
                                     .min_pixels = cli_integer(cli, "min-pixels", 1, INT64_MAX, 0),
                                     .connectivity = cli_choice(cli, "connectivity") ? 8 : 4,
                                     .path = cli_output(cli).path};
    if (!options.min_pixels)
        return cli_complain(cli, "sieve needs --min-pixels N: smaller patches are absorbed");
    if (!options.path)
        return cli_complain(cli, "sieve needs -o F.tif");
    mathull_selection selection = cli_selection(cli);
    mathull_sieve_summary summary = {.size = sizeof summary};
    mathull_image *image;
    mathull_code code = cli_open_image(cli, &image);
    if (code == MATHULL_OK)
        code = mathull_sieve(cli->context, image, &selection, &options, &summary);
    mathull_image_close(&image);
    if (code == MATHULL_OK)
        cli_summary(cli, "%" PRId64 " patch%s, %" PRId64 " of them small, %" PRId64 " absorbed",
                    summary.patches, summary.patches == 1 ? "" : "es", summary.small,
                    summary.absorbed);
    return code;
}

static void explain(void)
{
    puts("\nZero is a value like any other. Missing pixels stay as they are, and so do those\n"
         "that --select or --bits leaves out.");
}

static const Option options[] = {
    {"min-pixels", "N", "smaller patches take the value of their largest neighbour"},
    {"connectivity", "4|8", "whether pixels that share only a corner are connected"},
    {0}};

const Command sieve_command = {
    .name = "sieve",
    .operands = "IMAGE...",
    .summary = "The image with its small patches absorbed, as by GDAL's sieve.",
    .examples = "mathull sieve landcover.tif --min-pixels 10 -o clean.tif\n"
                "mathull sieve tiles/*.tif --min-pixels 50 --connectivity 8 -o clean.tif\n",
    .options = options,
    .selects_pixels = true,
    .writes_output = true,
    .least_operands = 1,
    .most_operands = CLI_ANY_NUMBER,
    .more_help = explain,
    .run = run};
