/* What an image holds, and how ranks would share it. */
#ifndef MATHULL_INFO_H
#define MATHULL_INFO_H

#include <mathull/image.h>
#include <mathull/output.h>

enum { MATHULL_INFO_MOST_VALUES = 65536, MATHULL_INFO_MOST_RANKS = 1 << 20 };

typedef struct {
    size_t size;
    bool skip_values; /* then no pixel is read */
    int most_values;  /* to list one by one, 256 by default; more become a few ranges */

    /* To plan blocks for; by default the context's. If it is set, the context's grid and levels
     * describe that plan, and not this job. */
    int ranks;
} mathull_info_options;

/* Both ends are present in the image. They are equal unless the values became ranges. */
typedef struct {
    mathull_cell low, high;
    int64_t pixels;
} mathull_value_count;

typedef struct {
    int rank;
    int32_t col, row, width, height;
} mathull_planned_block;

/* Later releases may add members at the end. Text is empty if there is nothing to say. */
typedef struct {
    int32_t width, height;
    char type[16]; /* such as "uint8" */
    int64_t files; /* 0 for an image in memory */

    /* Of the first file. A strip is a tile as wide as the file. */
    int stored_bits, bands, overviews, further_pages;
    int32_t tile_width, tile_height;
    bool is_tiled, is_planar, is_big_tiff, has_mask, has_alpha;
    char compression[32], nodata[48];

    bool has_transform;
    double transform[6];              /* in GDAL's order */
    char crs[400];                    /* its name, and its EPSG code or its parameters */
    int epsg;                         /* or 0 */
    double pixel_width, pixel_height; /* in metres, at the image's centre; or 0 */
    double centre_lon, centre_lat;    /* on WGS 84; or NaN */

    int64_t nodata_pixels; /* also masked, transparent, NaN or in no file */
    size_t value_count;
    const mathull_value_count *values; /* ascending */

    int grid_rows, grid_cols;            /* 0 for an image in memory */
    const mathull_planned_block *blocks; /* in reading order */

    double scale, offset; /* of the first file's band; they are never applied */
    const char *remarks;  /* lines: what other calls would say of this image as notices */

    int network_rows, network_cols; /* of the mesh or pyramid's base under the grid; else 0 */

    /* GDAL's name for the first file's format, if GDAL reads it. The tiles are then those that it
     * is asked for, and nothing else is known of the storage. */
    char driver[24];
} mathull_image_info;

/* Counts the selected values, which by default are all, zero too. Every rank gets the same result,
 * or NULL. Memory does not grow with the number of distinct values. */
MATHULL_API mathull_code mathull_info(mathull_context *context, const mathull_image *image,
                                      const mathull_selection *selection,
                                      const mathull_info_options *options,
                                      mathull_image_info **info);

/* Not collective. Accepts a NULL handle, and clears it. */
MATHULL_API void mathull_info_free(mathull_image_info **info);

#endif
