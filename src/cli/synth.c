#include "cli/commands.h"

#include <mathull/synth.h>

#include <stdio.h>

static const Option options[] = {
    {"size", "WxH", "in pixels; one number gives a square (default 2048)"},
    {"seed", "N", "another number gives another scene (default 0)"},
    {"scale", "PIXELS", "the size of the features"},
    {"density", "SHARE", "of the cells that noise and discs fill (default 0.5)"},
    {0}};

static void print_kinds(void)
{
    fputs("\nKinds, with their default scale:\n"
          "  landscape  256  0 open ground, 1 water, 2 forest, 3 crops, 4 rock\n"
          "  noise        1  square cells, each 1 by chance\n"
          "  spiral       8  one figure that winds through the whole image\n"
          "  discs       64  at most one disc in a cell; no two touch\n"
          "  chequer      1  as many figures as there can be\n",
          stdout);
}

static mathull_code run(Cli *cli)
{
    int size[2] = {0, 0};
    cli_pair(cli, "size", size);
    mathull_synth_options scene = {.size = sizeof scene,
                                   .kind = cli->operands[0],
                                   .width = size[0],
                                   .height = size[1],
                                   .seed = (uint64_t)cli_integer(cli, "seed", 0, INT64_MAX, 0),
                                   .scale = (int32_t)cli_integer(cli, "scale", 1, INT32_MAX, 0),
                                   .density = cli_number(cli, "density", 1e-9, 1, 0)};
    const char *path = cli_output(cli).path;
    if (!path)
        return cli_complain(cli, "synth needs a file to write: add -o F.tif");
    if (cli_is_wrong(cli))
        return MATHULL_MISUSED;

    mathull_synth_summary summary = {.size = sizeof summary};
    mathull_code code = mathull_synth(cli->context, &scene, path, &summary);
    if (code == MATHULL_OK)
        cli_summary(cli, "%s of %d x %d pixels", scene.kind, summary.width, summary.height);
    return code;
}

const Command synth_command = {
    .name = "synth",
    .operands = "KIND -o F.tif",
    .summary = "Generated scenes, for demonstrations, tests and scaling studies.",
    .examples = "mathull synth landscape -o scene.tif\n"
                "mathull synth noise --size 4096x1024 --density 0.59 -o noise.tif\n"
                "mpirun -n 8 mathull synth landscape --size 40000 -o large.tif\n",
    .options = options,
    .writes_output = true,
    .least_operands = 1,
    .most_operands = 1,
    .more_help = print_kinds,
    .run = run};
