/* mathull metrics */
#include "cli/cli.h"

#include <inttypes.h>
#include <mathull/metrics.h>
#include <stdio.h>
#include <string.h>

static mathull_metrics_options read_options(Cli *cli)
{
    return (mathull_metrics_options){.size = sizeof(mathull_metrics_options),
                                     .level = (mathull_level)cli_choice(cli, "level"),
                                     .connectivity = cli_choice(cli, "connectivity") ? 4 : 8,
                                     .columns = cli_text(cli, "columns"),
                                     .edge_depth = cli_text(cli, "edge-depth"),
                                     .cells = cli_text(cli, "cells")};
}

static void summarise(Cli *cli, const mathull_metrics_options *options,
                      const mathull_metrics_summary *summary)
{
    const char *noun = options->zones ? "zone" : "landscape";
    cli_summary(cli, "%" PRId64 " patch%s of %" PRId64 " class%s in %" PRId64 " %s%s",
                summary->patches, summary->patches == 1 ? "" : "es", summary->classes,
                summary->classes == 1 ? "" : "es", summary->landscapes,
                options->cells ? "cell" : noun, cli_plural(summary->landscapes));
}

static mathull_code run(Cli *cli)
{
    mathull_metrics_options options = read_options(cli);
    mathull_selection selection = cli_selection(cli);
    mathull_output output = cli_output(cli);
    mathull_metrics_summary summary = {.size = sizeof summary};
    const char *zones_path = cli_text(cli, "zones");
    mathull_image_options of_zones = {.size = sizeof of_zones, .crs = cli_text(cli, "crs")};
    mathull_image *image;
    mathull_image *zones = NULL;
    mathull_code code = cli_open_image(cli, &image);
    if (code == MATHULL_OK && zones_path)
        code = mathull_image_open_with(cli->context, &zones_path, 1, &of_zones, &zones);
    options.zones = zones;
    if (code == MATHULL_OK)
        code = mathull_metrics(cli->context, image, &selection, &options, &output, &summary);
    if (code == MATHULL_OK)
        summarise(cli, &options, &summary);
    mathull_image_close(&zones);
    mathull_image_close(&image);
    return code;
}

static bool level_has(mathull_level level, const char *name)
{
    mathull_metrics_options options = {.size = sizeof options, .level = level};
    for (size_t i = 0; mathull_metric_name(&options, i); i++)
        if (strcmp(mathull_metric_name(&options, i), name) == 0)
            return true;
    return false;
}

/* Those of a level that the other level has too, or lacks. Some share a line of help. */
static void list_some(const char *title, mathull_level level, bool of_both)
{
    enum { HELP_COLUMN = 36 };
    mathull_metrics_options options = {.size = sizeof options, .level = level};
    printf("\n%s:\n", title);
    int width = 0;
    for (size_t i = 0; mathull_metric_name(&options, i); i++) {
        const char *name = mathull_metric_name(&options, i);
        const char *next = mathull_metric_name(&options, i + 1);
        if (level_has((mathull_level)!level, name) != of_both)
            continue;
        width += printf("%s%s", width ? ", " : "  ", name);
        if (next && mathull_metric_help(next) == mathull_metric_help(name))
            continue;
        printf("%*s%s\n", HELP_COLUMN - width, "", mathull_metric_help(name));
        width = 0;
    }
}

static void list_columns(void)
{
    list_some("Columns of classes", MATHULL_LEVEL_CLASS, false);
    list_some("Columns of landscapes", MATHULL_LEVEL_LANDSCAPE, false);
    list_some("Columns of both, beside cell_col and cell_row, or zone", MATHULL_LEVEL_CLASS, true);
}

static const Option options[] = {
    {"level", "class|landscape", "a row for each class, or one for all"},
    {"cells", "N",
     "each square of N pixels, or of metres as in 5000m, is a landscape;\n"
     "-o F.gpkg or F.parquet then has the squares, and F.tif a pixel for each"},
    {"zones", "IMAGE", "each value but zero of this image is a landscape"},
    {"connectivity", "8|4", "whether pixels that share only a corner are connected"},
    {"edge-depth", "D", "how far cores are from edges: pixels, or metres as in 100m (default 1)"},
    {"columns", "A,B,C", "exactly these columns, in this order"},
    {0}};

const Command metrics_command = {
    .name = "metrics",
    .operands = "IMAGE...",
    .summary = "FRAGSTATS' measures of fragmentation, by class or landscape, per cell or zone.",
    .examples = "mathull metrics landcover.tif -o classes.csv\n"
                "mathull metrics landcover.tif --zones counties.tif --level landscape\n"
                "mathull metrics tiles/*.tif --select 10 --cells 5000m --columns pland,ed -o "
                "forest.tif\n",
    .options = options,
    .selects_pixels = true,
    .writes_output = true,
    .least_operands = 1,
    .most_operands = CLI_ANY_NUMBER,
    .more_help = list_columns,
    .run = run};
