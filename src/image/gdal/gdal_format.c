/* A tile is always read whole, even if a rank wants only a part of it. GDAL's resampling can depend
 * on the window that it is asked for, and the pixels must not depend on the ranks. */
#include "image/gdal/gdal_format.h"

#include "image/gdal/dataset.h"
#include "image/gdal/gdal_header.h"
#include "image/gdal/types.h"
#include "runs/find_runs.h"

typedef struct {
    TileReader tiles;
    TileRequest request;
    Dataset dataset;
    Box tile; /* that is being read */
    size_t row_bytes;
    uint8_t *memory; /* a tile between margins */
    Status *status;
} GdalReader;

static TileReader *open_tiles(const TileRequest *request, Status *status)
{
    GdalReader *reader = memory_new(1, sizeof *reader, status);
    if (!reader)
        return NULL;
    const FileHeader *header = &request->source->header;
    SampleType type = request->of_mask ? MATHULL_UINT8 : header->type;
    reader->tiles = (TileReader){{type, 8 * sample_bytes(type), 1}, 0, header->tile_width, 0};
    reader->request = *request;
    reader->dataset.source = request->source;
    reader->row_bytes = (size_t)header->tile_width * (size_t)sample_bytes(type);
    return &reader->tiles;
}

static int32_t batch_end(const TileReader *tiles, int32_t row)
{
    const FileHeader *header = &((const GdalReader *)tiles)->request.source->header;
    return MIN(row - row % header->tile_height + header->tile_height, box_height(header->box));
}

static bool fetch_tile(Dataset *dataset, void *user)
{
    enum { TO_READ = 0 };
    GdalReader *reader = user;
    const Gdal *gdal = dataset->gdal;
    const FileHeader *header = &dataset->source->header;
    if (gdal->GDALGetRasterXSize(dataset->handle) != box_width(header->box) ||
        gdal->GDALGetRasterYSize(dataset->handle) != box_height(header->box) ||
        gdal->GDALGetRasterCount(dataset->handle) <= reader->request.band)
        return status_fail(reader->status, "%s: the file changed while it was read",
                           dataset->source->path);
    void *band = gdal->GDALGetRasterBand(dataset->handle, reader->request.band + 1);
    bool of_mask = reader->request.of_mask;
    Box tile = reader->tile;
    return gdal->GDALRasterIO(of_mask ? gdal->GDALGetMaskBand(band) : band, TO_READ, tile.left,
                              tile.top, box_width(tile), box_height(tile),
                              reader->memory + ROW_MARGIN, box_width(tile), box_height(tile),
                              of_mask ? GDAL_BYTE : header->gdal_type, 0,
                              (int)reader->row_bytes) == 0;
}

static bool read_tile(TileReader *tiles, int32_t tile_col, int32_t row, DecodedRows *rows,
                      Status *status)
{
    GdalReader *reader = (GdalReader *)tiles;
    const FileHeader *header = &reader->request.source->header;
    size_t size = reader->row_bytes * (size_t)header->tile_height + 2 * ROW_MARGIN;
    if (!reader->memory && !(reader->memory = memory_new(size, 1, status)))
        return false;
    int32_t left = tile_col * header->tile_width;
    reader->tile =
        (Box){left, row - row % header->tile_height,
              MIN(left + header->tile_width, box_width(header->box)), batch_end(tiles, row)};
    reader->status = status;
    size_t skipped = (size_t)(row - reader->tile.top) * reader->row_bytes;
    *rows = (DecodedRows){reader->memory + ROW_MARGIN + skipped, reader->row_bytes};
    counters_activity(reader->request.counters, ACTIVITY_IO);
    bool done = dataset_do(&reader->dataset, fetch_tile, reader, status);
    counters_activity(reader->request.counters, ACTIVITY_COMPUTING);
    return done;
}

static void rest(TileReader *tiles)
{
    GdalReader *reader = (GdalReader *)tiles;
    dataset_close(&reader->dataset);
    free(reader->memory);
    reader->memory = NULL;
}

static void close_tiles(TileReader *tiles)
{
    rest(tiles);
    free(tiles);
}

const SourceFormat gdal_format = {
    gdal_read_header, gdal_read_colours, open_tiles, batch_end, read_tile, rest, close_tiles};
