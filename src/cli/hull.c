/* mathull hull */
#include "cli/cli.h"

#include <mathull/hull.h>

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* As does a file that cannot be opened, of which the reader of images says why. */
static bool starts_like_image(const char *path)
{
    static const struct {
        size_t length;
        const char *bytes;
    } starts[] = {{4, "II*\0"},    {4, "II+\0"},    {4, "MM\0*"},        {4, "MM\0+"},
                  {4, "\x89PNG"},  {4, "\x89HDF"},  {3, "\xff\xd8\xff"}, {6, "\0\0\0\x0cjP"},
                  {4, "CDF\1"},    {4, "CDF\2"},    {4, "\x0e\3\x13\1"}, {8, "EHFA_HEA"},
                  {8, "SQLite f"}, {8, "<VRTData"}, {6, "ncols "},       {6, "NCOLS "}};
    char start[8] = {0};
    FILE *file = fopen(path, "rb");
    if (!file)
        return true;
    size_t size = fread(start, 1, sizeof start, file);
    fclose(file);
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        if (size >= starts[i].length && memcmp(start, starts[i].bytes, starts[i].length) == 0)
            return true;
    return false;
}

static bool ends_like_image(const char *dot)
{
    static const char *const endings[] = {
        ".tif",   ".tiff", ".vrt", ".jp2", ".img", ".bil",  ".bip", ".bsq", ".hgt",  ".adf",
        ".grib2", ".grib", ".grb", ".gif", ".bmp", ".webp", ".pgm", ".rst", ".sdat", ".gri"};
    for (size_t i = 0; dot && i < sizeof endings / sizeof *endings; i++)
        if (!strcasecmp(dot, endings[i]))
            return true;
    return false;
}

/* By its extension, or else by its content. A pipe can only hold points. */
static bool names_points(const char *path)
{
    const char *dot = strrchr(path, '.');
    if (path[0] == '@' || ends_like_image(dot))
        return false;
    if (!strcmp(path, "-") || (dot && !strcasecmp(dot, ".csv")))
        return true;
    struct stat about;
    return stat(path, &about) == 0 && !S_ISDIR(about.st_mode) &&
           (!S_ISREG(about.st_mode) || !starts_like_image(path));
}

/* Hosts may see different files, and all ranks must make the same call. */
static bool has_points(const Cli *cli)
{
    int verdict = cli->rank == 0 && names_points(cli->operands[0]);
    if (cli->ranks > 1)
        MPI_Bcast(&verdict, 1, MPI_INT, 0, MPI_COMM_WORLD);
    return verdict;
}

static mathull_hull_options hull_options(Cli *cli)
{
    bool is_measured = cli_flag(cli, "measure") || cli_flag(cli, "geometry") ||
                       cli_flag(cli, "norm") || cli_flag(cli, "measure-by");
    int form = is_measured ? MATHULL_HULL_AS_POLYGON + cli_choice(cli, "geometry") : 0;
    return (mathull_hull_options){.size = sizeof(mathull_hull_options),
                                  .method = (mathull_hull_method)cli_choice(cli, "method"),
                                  .angle_step = cli_number(cli, "angle-step", 1e-12, 90, 0),
                                  .form = (mathull_hull_form)form,
                                  .norm = cli_number(cli, "norm", 1, INFINITY, 2),
                                  .picture_path = cli_text(cli, "picture"),
                                  .measure_by = (mathull_measure_by)cli_choice(cli, "measure-by")};
}

static mathull_code hull_of_file(Cli *cli, const mathull_hull_options *options,
                                 mathull_hull_summary *summary)
{
    static const char *const for_pixels[] = {"select", "bits",        "band",   "page", "nodata",
                                             "crs",    "keep-nodata", "window", "bbox"};
    for (size_t i = 0; i < sizeof for_pixels / sizeof *for_pixels; i++)
        if (cli_flag(cli, for_pixels[i]))
            cli_complain(cli, "--%s is for images, but %s holds points", for_pixels[i],
                         cli->operands[0]);
    if (cli->operand_count > 1)
        cli_complain(cli, "hull takes images or one file of points, but '%s' follows %s",
                     cli->operands[1], cli->operands[0]);
    if (cli_is_wrong(cli))
        return MATHULL_MISUSED;
    mathull_points points = {
        .size = sizeof points, .path = cli->operands[0], .fields = cli_text(cli, "fields")};
    mathull_output output = cli_output(cli);
    return mathull_hull_of_points(cli->context, &points, options, &output, summary);
}

static mathull_code hull_of_image(Cli *cli, const mathull_hull_options *options,
                                  mathull_hull_summary *summary)
{
    if (cli_flag(cli, "fields")) {
        cli_complain(cli, "--fields is for a CSV file, but %s is an image", cli->operands[0]);
        return MATHULL_MISUSED;
    }
    mathull_selection selection = cli_selection(cli);
    mathull_output output = cli_output(cli);
    mathull_image *image = NULL;
    mathull_code code = cli_open_image(cli, &image);
    if (code == MATHULL_OK)
        code = mathull_hull_of_pixels(cli->context, image, &selection, options, &output, summary);
    mathull_image_close(&image);
    return code;
}

static void describe_method(mathull_hull_method method, const mathull_hull_summary *summary,
                            char *text, size_t size)
{
    /* Three digits, of which the last may round down, must still be a bound. */
    double bound = summary->error_bound * 1.005;
    if (method == MATHULL_HULL_CORNER_SCAN)
        snprintf(text, size, "; %" PRId64 " of %" PRId64 " tile%s never decoded",
                 summary->tiles_skipped, summary->tiles, cli_plural(summary->tiles));
    else if (method == MATHULL_HULL_SLOPE_BANKS && bound > 0)
        snprintf(text, size, " by %.0f banks; approximate: nothing lies more than %.3g outside",
                 summary->banks, bound);
    else if (method == MATHULL_HULL_SLOPE_BANKS)
        snprintf(text, size, " by %.15g banks, in %" PRId64 " visits; exact", summary->banks,
                 summary->banks_visited);
    else if (method != MATHULL_HULL_MERGE)
        snprintf(text, size, " in %" PRId64 " stage%s", summary->stages,
                 cli_plural(summary->stages));
}

static mathull_code run_hull(Cli *cli)
{
    mathull_hull_options options = hull_options(cli);
    mathull_hull_summary summary = {.size = sizeof summary};
    bool of_points = has_points(cli);
    mathull_code code = (of_points ? hull_of_file : hull_of_image)(cli, &options, &summary);
    if (code != MATHULL_OK)
        return code;
    char members[64] = "";
    char method[160] = "";
    if (options.method != MATHULL_HULL_CORNER_SCAN)
        snprintf(members, sizeof members, " of %" PRId64 " %s%s", summary.members,
                 of_points ? "point" : "pixel", cli_plural(summary.members));
    describe_method(options.method, &summary, method, sizeof method);
    cli_summary(cli, "%" PRId64 " extreme point%s%s%s", summary.corners,
                cli_plural(summary.corners), members, method);
    return code;
}

const Command hull_command = {
    .name = "hull",
    .operands = "IMAGE... | POINTS.csv",
    .summary = "The extreme points of one set of pixels or points, by any of six methods.",
    .examples = "mathull hull landcover.tif --select 42 -o corners.gpkg\n"
                "mathull hull points.csv --measure --picture hull.png\n"
                "mathull hull lake.tif --method slope-banks --angle-step 0.5\n"
                "mpirun -np 16 mathull hull lake.tif --method slope-search --topology pyramid\n",
    .options =
        (const Option[]){
            {"method", "merge|convex-figure|slope-search|slope-banks|quickgraham|corner-scan",
             "all give the same answer; convex-figure refuses a set\n"
             "that is not convex, and corner-scan needs an image"},
            {"fields", "x=A,y=B", "the CSV's columns, by name or by number from 1"},
            {"angle-step", "DEGREES", "makes slope-banks approximate, with a stated bound"},
            {"measure", NULL,
             "one row with area, diameter, smallest rectangle and\n"
             "smallest circle, in place of the corners"},
            {"geometry", "hull|rectangle|circle", "that row's shape in .gpkg and .geojson"},
            {"norm", "P", "that row's diameter: P >= 1, or inf (default 2)"},
            {"measure-by", "owner|reduction",
             "that row is computed on one rank, or by all from\n"
             "the pairs and triples of corners"},
            {"picture", "F.png", "the hull over the set"},
            {0}},
    .selects_pixels = true,
    .writes_output = true,
    .least_operands = 1,
    .most_operands = CLI_ANY_NUMBER,
    .run = run_hull};
