#include "image/gdal/gdal_header.h"

#include "geo/transform.h"
#include "image/gdal/dataset.h"
#include "image/gdal/types.h"
#include "image/source/notes.h"
#include "image/source/sizes.h"

#include <inttypes.h>
#include <stdio.h>

enum { COLOUR_ALPHA = 6 };
enum { MASK_ALL_VALID = 0x01, MASK_IS_ALPHA = 0x04, MASK_IS_NODATA = 0x08 };

/* Small blocks are asked for several at a time. */
enum { USUAL_TILE_SIDE = 512, USUAL_TILE_BYTES = 4 << 20 };

/* In plain pixels, as for a TIFF of land cover. */
enum { COST_OF_PIXEL = 8 };

typedef struct {
    Source *source;
    GeoTags *tags;
    const mathull_image_options *options;
    Status *status;
} HeaderRequest;

/* The list has SUBDATASET_1_NAME=..., SUBDATASET_1_DESC=..., and so on. */
static bool refuse_without_bands(Dataset *dataset, Status *status)
{
    enum { MOST_LISTED_BYTES = 1200 };
    Buffer names = {0};
    int count = 0;
    int listed = 0;
    for (char **item = dataset->gdal->GDALGetMetadata(dataset->handle, "SUBDATASETS");
         item && *item; item++) {
        const char *name = strstr(*item, "_NAME=");
        if (!name || name > strchr(*item, '='))
            continue;
        count++;
        if (names.count < MOST_LISTED_BYTES)
            listed += buffer_printf(&names, status, " '%s'", name + strlen("_NAME="));
    }
    if (listed < count)
        buffer_printf(&names, status, ", or %d more that gdalinfo lists", count - listed);
    if (names.items)
        status_record(status, MATHULL_FAILED, "%s: holds %d raster%s; name one of%s",
                      dataset->source->path, count, count == 1 ? "" : "s", (char *)names.items);
    array_free(&names);
    return status_fail(status, "%s: holds no raster", dataset->source->path);
}

/* If the bands differ, it is one that holds them all. Before 3.7, GDAL had signed bytes only as a
 * remark on unsigned ones. */
static bool read_type(Dataset *dataset, FileHeader *header, Status *status)
{
    const Gdal *gdal = dataset->gdal;
    void *first = gdal->GDALGetRasterBand(dataset->handle, 1);
    int number = gdal->GDALGetRasterDataType(first);
    for (int band = 2; band <= header->bands; band++)
        number = gdal->GDALDataTypeUnion(
            number, gdal->GDALGetRasterDataType(gdal->GDALGetRasterBand(dataset->handle, band)));
    const char *name = gdal->GDALGetDataTypeName(number);
    const GdalType *type = name ? gdal_type(name) : NULL;
    if (!type)
        return status_fail(status,
                           "%s: its samples are complex; this keeps the real part: gdal_translate "
                           "-ot Float32 FILE converted.tif",
                           dataset->source->path);
    const char *remark = gdal->GDALGetMetadataItem(first, "PIXELTYPE", "IMAGE_STRUCTURE");
    bool is_signed = number == GDAL_BYTE && remark && strcmp(remark, "SIGNEDBYTE") == 0;
    header->gdal_type = type->number;
    header->type = is_signed ? MATHULL_INT8 : type->type;
    header->stored_bits = 8 * sample_bytes(header->type);
    return true;
}

static int32_t whole_blocks(int64_t wanted, int block, int32_t length)
{
    return (int32_t)MIN(MAX(wanted / block, 1) * block, length);
}

static bool choose_tiles(Dataset *dataset, FileHeader *header, Status *status)
{
    int width = 0;
    int height = 0;
    dataset->gdal->GDALGetBlockSize(dataset->gdal->GDALGetRasterBand(dataset->handle, 1), &width,
                                    &height);
    header->tile_width = whole_blocks(USUAL_TILE_SIDE, MAX(width, 1), header->box.right);
    int64_t row_bytes = (int64_t)header->tile_width * sample_bytes(header->type);
    header->tile_height = whole_blocks(MIN(USUAL_TILE_SIDE, USUAL_TILE_BYTES / row_bytes),
                                       MAX(height, 1), header->box.bottom);
    header->tiled = header->tile_width < header->box.right;
    header->planar = true;
    return row_bytes * header->tile_height <= TILE_MOST_BYTES ||
           status_fail(status, "%s: a block of %d x %d pixels is past the limit of 1 GiB",
                       dataset->source->path, width, height);
}

static void read_nodata(const Gdal *gdal, void *band, char nodata[NODATA_SIZE])
{
    const GdalType *own = gdal_type(gdal->GDALGetDataTypeName(gdal->GDALGetRasterDataType(band)));
    int has_one = false;
    if (own->type == MATHULL_INT64)
        snprintf(nodata, NODATA_SIZE, "%" PRId64,
                 gdal->GDALGetRasterNoDataValueAsInt64(band, &has_one));
    else if (own->type == MATHULL_UINT64)
        snprintf(nodata, NODATA_SIZE, "%" PRIu64,
                 gdal->GDALGetRasterNoDataValueAsUInt64(band, &has_one));
    else
        nodata_print(nodata, gdal->GDALGetRasterNoDataValue(band, &has_one));
    if (!has_one)
        memset(nodata, 0, NODATA_SIZE);
}

static bool read_bands(Dataset *dataset, const HeaderRequest *request)
{
    const Gdal *gdal = dataset->gdal;
    Source *source = request->source;
    FileHeader *header = &source->header;
    source->notes = memory_new((size_t)header->bands, sizeof *source->notes, request->status);
    if (!source->notes)
        return false;
    header->alpha_band = -1;
    for (int i = 0; i < header->bands; i++) {
        void *band = gdal->GDALGetRasterBand(dataset->handle, i + 1);
        source->notes[i].scale = gdal->GDALGetRasterScale(band, NULL);
        source->notes[i].offset = gdal->GDALGetRasterOffset(band, NULL);
        read_nodata(gdal, band, source->notes[i].nodata);
        if (i > 0 && gdal->GDALGetRasterColorInterpretation(band) == COLOUR_ALPHA)
            header->alpha_band = i;
    }
    header->has_mask = !(gdal->GDALGetMaskFlags(gdal->GDALGetRasterBand(dataset->handle, 1)) &
                         (MASK_ALL_VALID | MASK_IS_ALPHA | MASK_IS_NODATA));
    notes_settle(source, request->options->nodata,
                 gdal->GDALGetMetadataItem(dataset->handle, "NODATA_VALUES", NULL));
    return true;
}

/* Some drivers give the identity in place of no transform. */
static bool read_place(Dataset *dataset, const HeaderRequest *request)
{
    static const char *const as_wkt2[] = {"FORMAT=WKT2_2018", "MULTILINE=NO", NULL};
    const Gdal *gdal = dataset->gdal;
    GeoTags *tags = request->tags;
    void *system = gdal->GDALGetSpatialRef(dataset->handle);
    double t[6];
    if (gdal->GDALGetGeoTransform(dataset->handle, t) == 0 &&
        (system || t[0] != 0 || t[1] != 1 || t[2] != 0 || t[3] != 0 || t[4] != 0 || t[5] != 1))
        tags->has_transform = transform_from_numbers(t, tags->transform);
    if (!tags->has_transform && gdal->GDALGetGCPCount(dataset->handle))
        request->source->header.quirks |= QUIRK_CONTROL_POINTS;
    char *wkt = NULL;
    if (system)
        gdal->OSRExportToWktEx(system, &wkt, as_wkt2);
    bool packed = geokeys_pack(&(GeoKeys){.definition = wkt}, &tags->crs, request->status);
    gdal->VSIFree(wkt);
    return packed;
}

static bool describe(Dataset *dataset, void *user)
{
    const HeaderRequest *request = user;
    const Gdal *gdal = dataset->gdal;
    Source *source = request->source;
    Status *status = request->status;
    FileHeader *header = &source->header;
    free(source->notes); /* of an earlier attempt */
    source->notes = NULL;
    *header = (FileHeader){.box = {0, 0, gdal->GDALGetRasterXSize(dataset->handle),
                                   gdal->GDALGetRasterYSize(dataset->handle)},
                           .bands = gdal->GDALGetRasterCount(dataset->handle)};
    snprintf(header->driver, sizeof header->driver, "%s",
             gdal->GDALGetDriverShortName(gdal->GDALGetDatasetDriver(dataset->handle)));
    if (!header->bands || box_is_empty(header->box))
        return refuse_without_bands(dataset, status);
    if (page_index(request->options))
        return status_fail(status,
                           "%s: --page is for TIFFs on disk; use --band, or the name that gdalinfo "
                           "gives the part",
                           source->path);
    return size_is_within_limits(header->box.right, header->box.bottom, source->path, status) &&
           read_type(dataset, header, status) && choose_tiles(dataset, header, status) &&
           read_bands(dataset, request) && read_place(dataset, request);
}

/* Nothing tells where the work lies, so the lattice is one cell. */
static bool estimate_cost(Source *source, Status *status)
{
    FileHeader *header = &source->header;
    header->cost_rows = header->cost_cols = 1;
    header->cost_width = header->box.right;
    header->cost_height = header->box.bottom;
    source->costs = memory_new(1, sizeof *source->costs, status);
    if (source->costs)
        *source->costs = (float)(COST_OF_PIXEL * box_area(header->box));
    return source->costs;
}

bool gdal_read_header(Source *source, GeoTags *tags, const mathull_image_options *options,
                      int most_costs, Status *status)
{
    (void)most_costs;
    Dataset dataset = {.source = source};
    bool done =
        dataset_do(&dataset, describe, &(HeaderRequest){source, tags, options, status}, status);
    dataset_close(&dataset);
    return done && estimate_cost(source, status);
}

typedef struct {
    uint16_t *colours;
    size_t count;
    bool has_table;
} ColourRequest;

static bool copy_colours(Dataset *dataset, void *user)
{
    enum { TO_16_BITS = 257 };
    ColourRequest *request = user;
    const Gdal *gdal = dataset->gdal;
    void *table = gdal->GDALGetRasterColorTable(gdal->GDALGetRasterBand(dataset->handle, 1));
    size_t count = table ? MIN((size_t)gdal->GDALGetColorEntryCount(table), request->count) : 0;
    for (size_t i = 0; i < count; i++)
        for (size_t channel = 0; channel < 3; channel++)
            request->colours[channel * request->count + i] =
                (uint16_t)(TO_16_BITS * gdal->GDALGetColorEntry(table, (int)i)[channel]);
    request->has_table = count;
    return true;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it is written through the request */
bool gdal_read_colours(const Source *source, uint16_t *colours, size_t count, Status *status)
{
    Dataset dataset = {.source = source};
    ColourRequest request = {colours, count, false};
    bool done = dataset_do(&dataset, copy_colours, &request, status);
    dataset_close(&dataset);
    return done && request.has_table;
}
