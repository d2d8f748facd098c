/* mathull figures */
#include "cli/other_images.h"

#include <inttypes.h>
#include <math.h>
#include <mathull/figures.h>
#include <stdio.h>
#include <string.h>

static mathull_figures_options read_options(Cli *cli)
{
    return (mathull_figures_options){
        .size = sizeof(mathull_figures_options),
        .by = cli_text(cli, "by") ? (mathull_grouping)(MATHULL_BY_PATCH + cli_choice(cli, "by"))
                                  : MATHULL_BY_DEFAULT,
        .connectivity = cli_choice(cli, "connectivity") ? 8 : 4,
        .pixels_as_points = cli_choice(cli, "pixels-as"),
        .norm = cli_number(cli, "norm", 1, INFINITY, 2),
        .min_pixels = cli_integer(cli, "min-pixels", 0, INT64_MAX, 0),
        .edge_depth = cli_text(cli, "edge-depth"),
        .columns = cli_text(cli, "columns"),
        .geometry = (mathull_geometry)cli_choice(cli, "geometry"),
        .method = (mathull_figures_method)cli_choice(cli, "method"),
        .labels_path = cli_text(cli, "labels"),
        .hull_mask_path = cli_text(cli, "hull-mask"),
        .picture_path = cli_text(cli, "picture")};
}

typedef struct {
    mathull_paint paints[CLI_MOST_OPTIONS];
    char columns[CLI_MOST_OPTIONS][128];
} PaintOptions;

static size_t read_paints(Cli *cli, PaintOptions *room)
{
    int count = 0;
    for (const char *text; (text = cli_texts(cli, "paint", count)); count++) {
        int length = (int)strcspn(text, "=");
        if (!length || !text[length] || !text[length + 1]) {
            cli_complain(cli, "--paint needs COLUMN=F.tif, not '%s'", text);
            return 0;
        }
        snprintf(room->columns[count], sizeof room->columns[count], "%.*s", length, text);
        room->paints[count] = (mathull_paint){room->columns[count], text + length + 1};
    }
    return (size_t)count;
}

static void summarise(Cli *cli, const mathull_image *image, const mathull_figures_summary *summary)
{
    char left_out[64] = "";
    if (summary->left_out)
        snprintf(left_out, sizeof left_out, " (%" PRId64 " smaller left out)", summary->left_out);
    cli_summary(cli, "%" PRId64 " figure%s%s of %" PRId64 " pixel%s in a %d x %d image",
                summary->figures, cli_plural(summary->figures), left_out, summary->pixels,
                cli_plural(summary->pixels), mathull_image_width(image),
                mathull_image_height(image));
}

static mathull_code run(Cli *cli)
{
    mathull_figures_options options = read_options(cli);
    PaintOptions painted;
    options.paints = painted.paints;
    options.paint_count = read_paints(cli, &painted);
    mathull_selection selection = cli_selection(cli);
    mathull_output output = cli_output(cli);
    mathull_figures_summary summary = {.size = sizeof summary};
    mathull_image *image;
    OtherImages others;
    other_images_read(&others, cli);
    options.values = others.values;
    options.value_count = others.count;
    mathull_code code = cli_open_image(cli, &image);
    if (code == MATHULL_OK)
        code = other_images_open(&others, cli);
    if (code == MATHULL_OK)
        code = mathull_figures(cli->context, image, &selection, &options, &output, &summary);
    if (code == MATHULL_OK)
        summarise(cli, image, &summary);
    other_images_close(&others);
    mathull_image_close(&image);
    return code;
}

/* Columns that share their help share a line. */
static void list_columns(void)
{
    enum { HELP_COLUMN = 38 };
    printf("\nColumns:\n");
    int width = 0;
    for (size_t i = 0; mathull_column_name(i); i++) {
        width += printf("%s%s", width ? ", " : "  ", mathull_column_name(i));
        const char *help = mathull_column_help(i);
        if (help == mathull_column_help(i + 1))
            continue;
        if (width >= HELP_COLUMN)
            width = printf("\n") - 1;
        printf("%*s%s\n", HELP_COLUMN - width, "", help);
        width = 0;
    }
}

static const Option options[] = {
    {"by", "patch|mask|value|all",
     "a figure is: connected pixels of one value; connected pixels;\n"
     "all pixels of one value; all pixels\n"
     "(default: mask with --select or --bits, else patch)"},
    {"connectivity", "4|8", "whether pixels that share only a corner are connected"},
    {"pixels-as", "squares|points", "what hulls, rectangles and circles enclose"},
    {"norm", "P", "the diameter's metric: at least 1, or inf (default 2)"},
    {"min-pixels", "N", "leaves out smaller figures; the others keep their ids"},
    {"columns", "A,B,C", "exactly these columns, in this order"},
    {"edge-depth", "DEPTH", "of the core columns: pixels, or metres as in 100m (default 1)"},
    {"values", "NAME[:BAND]=IMAGE...",
     "adds NAME_count, _sum, _mean, _sd, _min and _max of another image\n"
     "on the same grid, or of an @list of files; may be repeated"},
    {"geometry", "outline|hull|rectangle|circle|none",
     "the shape in .parquet, .gpkg, .geojson and the column wkt"},
    {"labels", "F.tif", "writes a raster of ids"},
    {"paint", "COLUMN=F.tif...", "writes a raster of each figure's cell in that column"},
    {"hull-mask", "F.tif", "writes a raster that is 1 inside any hull"},
    {"picture", "F.png", "draws an overview: figures, hulls, and the ids of the largest"},
    {"method", "merge|miller-stout", "how ranks join their figures; the table is the same"},
    {0}};

const Command figures_command = {
    .name = "figures",
    .operands = "IMAGE...",
    .summary =
        "One row of exact measures for every figure of a TIFF, a mosaic or an @list of files.",
    .examples = "mathull scene.tif --select 80 -o lakes.csv\n"
                "mathull scene.tif --by patch --columns id,value,area_m2,solidity\n"
                "mpirun -np 256 mathull tiles/*.tif --select 10 --min-pixels 100 -o forests.gpkg\n",
    .options = options,
    .selects_pixels = true,
    .writes_output = true,
    .least_operands = 1,
    .most_operands = CLI_ANY_NUMBER,
    .more_help = list_columns,
    .run = run};
