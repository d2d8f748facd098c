/* mathull info */
#include "cli/cli.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <mathull/info.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NUMBER_SIZE = 32 };

/* The fewest digits that --select reads as the same sample. */
static void spell(char text[NUMBER_SIZE], mathull_cell cell)
{
    bool single = cell.decimals == MATHULL_DECIMALS_OF_FLOAT;
    if (cell.type == MATHULL_CELL_INTEGER)
        snprintf(text, NUMBER_SIZE, "%" PRId64, cell.as.integer);
    else if (cell.type == MATHULL_CELL_UNSIGNED)
        snprintf(text, NUMBER_SIZE, "%" PRIu64, cell.as.natural);
    else
        for (int digits = 6; digits <= 17; digits++) {
            snprintf(text, NUMBER_SIZE, "%.*g", digits, cell.as.real);
            if (single ? strtof(text, NULL) == cell.as.real : strtod(text, NULL) == cell.as.real)
                break;
        }
}

static void print_storage(const mathull_image_info *info)
{
    printf("size       %" PRId32 " x %" PRId32 " pixels", info->width, info->height);
    if (info->files > 1)
        printf(" in %" PRId64 " files, stored as the first is below", info->files);
    printf("\nsamples    %s", info->type);
    if (info->stored_bits != strtol(strpbrk(info->type, "12368"), NULL, 10))
        printf(" stored in %d bit%s", info->stored_bits, cli_plural(info->stored_bits));
    printf(", %d band%s%s\n", info->bands, cli_plural(info->bands),
           info->bands == 1 || *info->driver ? ""
           : info->is_planar                 ? ", planar"
                                             : ", interleaved");
    if (info->is_tiled)
        printf("storage    tiles of %" PRId32 " x %" PRId32, info->tile_width, info->tile_height);
    else
        printf("storage    strips of %" PRId32 " row%s", info->tile_height,
               cli_plural(info->tile_height));
    if (*info->driver)
        printf(", from GDAL's driver %s", info->driver);
    else
        printf(", %s%s", info->compression[0] ? info->compression : "uncompressed",
               info->is_big_tiff ? ", BigTIFF" : "");
    if (info->overviews)
        printf(", %d overview%s", info->overviews, cli_plural(info->overviews));
    if (info->further_pages)
        printf(", %d further page%s", info->further_pages, cli_plural(info->further_pages));
    printf("\nnodata     %s%s%s\n", info->nodata[0] ? info->nodata : "no value",
           info->has_mask ? ", a mask" : "", info->has_alpha ? ", an alpha band" : "");
}

static void print_place(const mathull_image_info *info)
{
    const double *t = info->transform;
    printf("CRS        %s\n", info->crs[0] ? info->crs : "none");
    if (info->has_transform)
        printf("transform  %.15g, %.15g, %.15g, %.15g, %.15g, %.15g\n", t[0], t[1], t[2], t[3],
               t[4], t[5]);
    if (info->pixel_width > 0)
        printf("pixel      %.6g x %.6g m\n", info->pixel_width, info->pixel_height);
    if (!isnan(info->centre_lon))
        printf("centre     longitude %.6f, latitude %.6f\n", info->centre_lon, info->centre_lat);
}

static void print_remarks(const mathull_image_info *info)
{
    for (const char *line = info->remarks; *line; line += strcspn(line, "\n") + 1)
        printf("note       %.*s\n", (int)strcspn(line, "\n"), line);
}

static void print_share(const mathull_image_info *info, int width, const char *name, int64_t pixels)
{
    if (pixels)
        printf("%*s %15" PRId64 " %8.3f%%\n", width, name, pixels,
               100.0 * (double)pixels / info->width / info->height);
}

static int spell_values(char text[2 * NUMBER_SIZE + 2], const mathull_value_count *values)
{
    spell(text, values->low);
    if (values->low.as.natural != values->high.as.natural)
        spell(stpcpy(text + strlen(text), ".."), values->high);
    return (int)strlen(text);
}

static void print_values(const mathull_image_info *info, bool counts_nodata)
{
    char text[2 * NUMBER_SIZE + 2];
    int width = 9;
    for (size_t i = 0; i < info->value_count; i++) {
        int length = spell_values(text, &info->values[i]);
        width = length > width ? length : width;
    }
    printf("\n%*s %15s %9s\n", width, "value", "pixels", "share");
    int64_t nodata = counts_nodata ? info->nodata_pixels : 0;
    int64_t rest = (int64_t)info->width * info->height - nodata;
    for (size_t i = 0; i < info->value_count; i++) {
        spell_values(text, &info->values[i]);
        print_share(info, width, text, info->values[i].pixels);
        rest -= info->values[i].pixels;
    }
    print_share(info, width, "other", rest);
    print_share(info, width, "nodata", nodata);
}

static void print_blocks(const mathull_image_info *info)
{
    printf("\ngrid       %dx%d\n", info->grid_rows, info->grid_cols);
    if (info->network_rows)
        printf("network    %dx%d\n", info->network_rows, info->network_cols);
    printf("%9s %10s %10s %10s %10s\n", "rank", "col", "row", "width", "height");
    for (int i = 0; i < info->grid_rows * info->grid_cols; i++) {
        mathull_planned_block block = info->blocks[i];
        printf("%9d %10" PRId32 " %10" PRId32 " %10" PRId32 " %10" PRId32 "\n", block.rank,
               block.col, block.row, block.width, block.height);
    }
}

static mathull_code print(const Cli *cli, const mathull_image_info *info)
{
    print_storage(info);
    print_place(info);
    print_remarks(info);
    if (!cli_flag(cli, "no-values"))
        print_values(info, !cli_flag(cli, "keep-nodata"));
    if (cli->ranks > 1 || cli_text(cli, "ranks"))
        print_blocks(info);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return MATHULL_OK;
    fprintf(stderr, "mathull: standard output: cannot write: %s\n", strerror(errno));
    return MATHULL_FAILED;
}

static mathull_code run(Cli *cli)
{
    mathull_selection selection = cli_selection(cli);
    mathull_info_options options = {
        .size = sizeof options,
        .skip_values = cli_flag(cli, "no-values"),
        .most_values = (int)cli_integer(cli, "most-values", 1, MATHULL_INFO_MOST_VALUES, 0),
        .ranks = (int)cli_integer(cli, "ranks", 1, MATHULL_INFO_MOST_RANKS, 0)};
    mathull_image *image = NULL;
    mathull_image_info *info = NULL;
    mathull_code code = cli_open_image(cli, &image);
    if (code == MATHULL_OK)
        code = mathull_info(cli->context, image, &selection, &options, &info);
    if (code == MATHULL_OK && cli->rank == 0)
        code = print(cli, info);
    if (code == MATHULL_OK)
        cli_summary(cli, "%" PRId64 " file%s described", info->files, cli_plural(info->files));
    mathull_info_free(&info);
    mathull_image_close(&image);
    return code;
}

static const Option options[] = {
    {"ranks", "N", "shows the blocks that N ranks would get with --topology, --levels and --grid"},
    {"most-values", "N", "more distinct values than this are shown as ranges (default 256)"},
    {"no-values", NULL, "reads no pixels"},
    {0}};

const Command info_command = {
    .name = "info",
    .operands = "IMAGE...",
    .summary = "What the file holds, and how ranks would share it. Zero is counted too.",
    .examples = "mathull info scene.tif\n"
                "mathull info scene.tif --no-values --ranks 16 --topology mesh\n"
                "mpirun -np 4 mathull info tiles/*.tif --band 2\n",
    .options = options,
    .selects_pixels = true,
    .least_operands = 1,
    .most_operands = CLI_ANY_NUMBER,
    .run = run};
