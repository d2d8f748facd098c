/* mathull union */
#include "cli/commands.h"

#include <mathull/union.h>

#include <stdio.h>

static const Option union_options[] = {
    {"method", "sweep|slabs", "slabs is Jenq and Sahni's, and does up to n^2 work"},
    {"fields", "x=A,y=B,...", "the CSV's columns, by name or by number from 1"},
    {"contour", "FILE", "the outline with its holes, as .gpkg, .geojson or .csv"},
    {"mask", "F.tif", "paints the rectangles on the grid of --like"},
    {"like", "IMAGE", "coordinates are its columns and rows; puts the contour on its map"},
    {"page", "N", "of --like (default 1)"},
    {"crs", "TEXT", "replaces the coordinate system of --like"},
    {"window", "COL,ROW,WIDTH,HEIGHT", "as if --like were cut to these pixels"},
    {"bbox", "XMIN,YMIN,XMAX,YMAX", "or to those that overlap this box on its map"},
    {0}};

static void print_forms(void)
{
    puts("\nThe file has the columns col,row,side or x,y,width,height or xmin,ymin,xmax,ymax.\n"
         "Names such as x,y,w,h or x1,y1,x2,y2 or left,top,right,bottom do as well.\n"
         "A dash in place of its name reads standard input.");
}

static void summarise(Cli *cli, const mathull_union_summary *summary, bool has_contour)
{
    char polygons[48] = "";
    if (has_contour)
        snprintf(polygons, sizeof polygons, " in %lld polygon%s", (long long)summary->polygons,
                 cli_plural(summary->polygons));
    cli_summary(cli, "%lld rectangle%s: area %s%s, perimeter %s", (long long)summary->rectangles,
                cli_plural(summary->rectangles), summary->exact_area, polygons,
                summary->exact_perimeter);
}

static mathull_code run_union(Cli *cli)
{
    const char *like_path = cli_text(cli, "like");
    mathull_output output = cli_output(cli);
    mathull_output contour = {.size = sizeof contour, .path = cli_text(cli, "contour")};
    mathull_union_options options = {.size = sizeof options,
                                     .method = (mathull_union_method)cli_choice(cli, "method"),
                                     .contour = contour.path ? &contour : NULL,
                                     .mask_path = cli_text(cli, "mask"),
                                     .fields = cli_text(cli, "fields")};
    if (options.mask_path && !like_path)
        cli_complain(cli, "--mask needs --like IMAGE, which gives it its grid");
    if (like_path && !options.mask_path && !options.contour)
        cli_complain(cli, "--like is of use only with --mask or --contour");
    if (!like_path && (cli_flag(cli, "page") || cli_flag(cli, "crs") || cli_flag(cli, "window") ||
                       cli_flag(cli, "bbox")))
        cli_complain(cli, "--page, --crs, --window and --bbox are of use only with --like");
    if (cli_is_wrong(cli))
        return MATHULL_MISUSED;

    mathull_image *like = NULL;
    mathull_code code = like_path ? cli_open_files(cli, &like_path, 1, &like) : MATHULL_OK;
    options.like = like;
    mathull_union_summary summary = {.size = sizeof summary};
    if (code == MATHULL_OK)
        code = mathull_union_csv(cli->context, cli->operands[0], &options, &output, &summary);
    if (code == MATHULL_OK)
        summarise(cli, &summary, options.contour);
    mathull_image_close(&like);
    return code;
}

const Command union_command = {
    .name = "union",
    .operands = "RECTANGLES.csv",
    .summary = "Area, perimeter and contour of a union of rectangles.",
    .examples = "mathull union boxes.csv\n"
                "mpirun -np 4 mathull union boxes.csv --contour outline.gpkg\n"
                "mathull mat lakes.tif | mathull union - --mask again.tif --like lakes.tif\n",
    .options = union_options,
    .writes_output = true,
    .least_operands = 1,
    .most_operands = 1,
    .more_help = print_forms,
    .run = run_union};
