/* The options that commands share. */
#include "cli/commands.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const Option output_options[] = {
    {"output", "FILE", "also -o; the extension names the format"}, {0}};

static const Option pixel_options[] = {
    {"select", "VALUES", "such as 8,9,20..30,0.5.. (default: all but zero)"},
    {"bits", "BITS", "pixels with any of these bits set, such as 3,4"},
    {"band", "N", "default 1"},
    {"page", "N", "among the file's full-size images (default 1)"},
    {"nodata", "VALUE", "replaces the files' own nodata value; none drops it"},
    {"crs", "TEXT", "replaces the files' coordinate system: EPSG:32633, WKT, a .prj file"},
    {"window", "COL,ROW,WIDTH,HEIGHT", "as if the image were cut to these pixels"},
    {"bbox", "XMIN,YMIN,XMAX,YMAX",
     "or to those that overlap this box, in the image's coordinates"},
    {"keep-nodata", NULL, "nodata, masked and transparent pixels may be selected too"},
    {0}};

static const Option rank_options[] = {
    {"topology", "hypercube|mesh|pyramid", "how the ranks are linked"},
    {"levels", "folded|dedicated", "whether the pyramid's upper nodes have ranks of their own"},
    {"grid", "RxC", "rows and columns of blocks, or square (default: by the input)"},
    {"traffic", "F.csv", "messages and bytes between every two ranks"},
    {"report", "F.json", "costs by phase, round and link"},
    {"predict", "PROBE.json", "adds to the report the times that this probe predicts"},
    {"trace", "F.json", "a timeline that Perfetto opens"},
    {0}};

static const Option general_options[] = {
    {"threads", "N",
     "ranks as threads, without mpirun (default: the CPUs, fewer\nfor a small input, and 1 with "
     "any option under Ranks)"},
    {"memory", "SIZE",
     "what one process may keep of figures, rows and outlines,\nas in 200M (default 1G)"},
    {"scratch", "FOLDER", "where the rest waits, in nameless files (default: $TMPDIR)"},
    {"vector", "best|portable|avx2|avx512", "the widest instructions to use"},
    {"quiet", NULL, "also -q; no progress, notices or summary"},
    {"help", NULL, "also -h"},
    {"version", NULL, "prints the version"},
    {"list-words", NULL, NULL},
    {0}};

void cli_option_groups(const Command *command, OptionGroup groups[OPTION_GROUP_COUNT])
{
    groups[0] = (OptionGroup){"Output", command->writes_output ? output_options : NULL};
    groups[1] = (OptionGroup){"Which pixels", command->selects_pixels ? pixel_options : NULL};
    groups[2] = (OptionGroup){"Options", command->options};
    groups[3] = (OptionGroup){"Ranks", rank_options};
    groups[4] = (OptionGroup){"General", general_options};
}

/* Whoever names a topology or asks for its costs must know the number of ranks. */
static int read_threads(Cli *cli)
{
    int fallback = cli->is_launched ? 1 : MATHULL_THREADS_AUTO;
    for (const Option *option = rank_options; option->name; option++)
        if (cli_flag(cli, option->name))
            fallback = 1;
    int threads = (int)cli_integer(cli, "threads", 1, MATHULL_MOST_THREADS, fallback);
    if (threads > 1 && cli->is_launched)
        cli_complain(
            cli,
            "--threads %d is for running without a launcher; under one, each process is one rank",
            threads);
    return cli_is_wrong(cli) ? 1 : threads;
}

mathull_context_options cli_context_options(Cli *cli)
{
    int grid[2] = {0, 0};
    if (cli_flag(cli, "grid") && strcmp(cli_text(cli, "grid"), "square") == 0)
        grid[0] = grid[1] = MATHULL_GRID_SQUARE;
    else
        cli_pair(cli, "grid", grid);
    bool quiet = cli_flag(cli, "quiet");
    bool dedicated = cli_choice(cli, "levels");
    mathull_network network = (mathull_network)cli_choice(cli, "topology");
    return (mathull_context_options){
        .size = sizeof(mathull_context_options),
        .network = dedicated && !cli_text(cli, "topology") ? MATHULL_PYRAMID : network,
        .dedicated_levels = dedicated,
        .grid_rows = grid[0],
        .grid_cols = grid[1],
        .vector = (mathull_vector)cli_choice(cli, "vector"),
        .on_notice = quiet ? NULL : console_notice,
        .on_progress = quiet ? NULL : console_progress,
        .user = cli,
        .traffic_path = cli_text(cli, "traffic"),
        .report_path = cli_text(cli, "report"),
        .trace_path = cli_text(cli, "trace"),
        .probe_path = cli_text(cli, "predict"),
        .memory_bytes = cli_bytes(cli, "memory"),
        .scratch_folder = cli_text(cli, "scratch"),
        .threads = read_threads(cli)};
}

mathull_selection cli_selection(Cli *cli)
{
    return (mathull_selection){.size = sizeof(mathull_selection),
                               .values = cli_text(cli, "select"),
                               .bits = cli_text(cli, "bits"),
                               .band = (int)cli_integer(cli, "band", 1, UINT16_MAX, 0),
                               .keep_nodata = cli_flag(cli, "keep-nodata")};
}

mathull_output cli_output(const Cli *cli)
{
    const char *path = cli_text(cli, "output");
    return (mathull_output){.size = sizeof(mathull_output),
                            .path = path && strcmp(path, "-") != 0 ? path : NULL};
}

/* Whether the option was given. Pixels are whole numbers. */
static bool read_four(Cli *cli, const char *name, bool are_pixels, double numbers[4])
{
    const char *text = cli_text(cli, name);
    const char *at = text;
    for (int i = 0; text && i < 4; i++) {
        char *end = NULL;
        numbers[i] = are_pixels ? (double)strtoll(at, &end, 10) : strtod(at, &end);
        if (end == at || *end != (i < 3 ? ',' : '\0') ||
            (are_pixels && fabs(numbers[i]) > INT32_MAX)) {
            cli_complain(cli, "--%s takes four %snumbers with commas between them, not '%s'", name,
                         are_pixels ? "whole " : "", text);
            return false;
        }
        at = end + 1;
    }
    return text;
}

mathull_code cli_open_files(Cli *cli, const char *const *paths, int count, mathull_image **image)
{
    mathull_image_options options = {.size = sizeof options,
                                     .page = (int)cli_integer(cli, "page", 1, INT32_MAX, 0),
                                     .nodata = cli_text(cli, "nodata"),
                                     .crs = cli_text(cli, "crs")};
    double n[4];
    mathull_window window;
    mathull_bbox bbox;
    if (read_four(cli, "window", true, n)) {
        window = (mathull_window){(int32_t)n[0], (int32_t)n[1], (int32_t)n[2], (int32_t)n[3]};
        options.window = &window;
    }
    if (read_four(cli, "bbox", false, n)) {
        bbox = (mathull_bbox){n[0], n[1], n[2], n[3]};
        options.bbox = &bbox;
    }
    *image = NULL;
    if (cli_is_wrong(cli))
        return MATHULL_MISUSED;
    return mathull_image_open_with(cli->context, paths, (size_t)count, &options, image);
}

mathull_code cli_open_image(Cli *cli, mathull_image **image)
{
    return cli_open_files(cli, cli->operands, cli->operand_count, image);
}
