/* A tile belongs to the block that holds its first pixel. A tile within one block is compressed as
 * soon as its last row has passed. The parts of the others travel to their owners at the end. */
#include "raster_out/raster_out.h"

#include "base/index.h"
#include "raster_out/tiff_out.h"
#include "raster_out/tile_runs.h"

#include <libdeflate.h>

enum {
    DEFLATE_LEVEL = 4,
    MOST_TILES = (1 << 28) - 1 /* that libtiff writes */
};

typedef struct {
    size_t start, size;
} TileBytes;

struct RasterOut {
    Job *job;
    RasterSpec spec;
    OutFile file;
    int64_t tiles_across, tile_count;
    Box touched, owned; /* in tiles: those with a pixel of the block, and with their first in it */

    int32_t tile_row; /* that is being filled */
    TileRuns *tiles;  /* of that row */
    Buffer parts;     /* mail: a tile's number and runs */

    struct libdeflate_compressor *compressor;
    uint8_t *samples; /* of one tile */
    Buffer deflated;
    TileBytes *extents;   /* in `deflated`, of each owned tile */
    Index uniform_values; /* tiles of one value share their bytes in memory */
    ARRAY(TileBytes) uniform_extents;
};

static uint32_t tile_pixels(const RasterOut *raster)
{
    return (uint32_t)raster->spec.tile_side * (uint32_t)raster->spec.tile_side;
}

static void raster_free(RasterOut **handle)
{
    RasterOut *raster = *handle;
    if (!raster)
        return;
    for (int32_t i = 0; raster->tiles && i < box_width(raster->touched); i++)
        array_free(&raster->tiles[i].code);
    free(raster->tiles);
    array_free(&raster->parts);
    libdeflate_free_compressor(raster->compressor);
    free(raster->samples);
    array_free(&raster->deflated);
    free(raster->extents);
    index_free(&raster->uniform_values);
    array_free(&raster->uniform_extents);
    free(raster);
    *handle = NULL;
}

static void prepare(RasterOut *raster, const char *path)
{
    Status *status = &raster->job->status;
    int32_t side = raster->spec.tile_side;
    raster->tiles_across = divide_up(raster->spec.width, side);
    raster->tile_count = raster->tiles_across * divide_up(raster->spec.height, side);
    if (raster->tile_count > MOST_TILES) {
        status_fail(status, "%s: a TIFF cannot have %lld tiles", path,
                    (long long)raster->tile_count);
        return;
    }
    Box block = raster->spec.partition->block;
    if (box_is_empty(block))
        return;
    raster->owned = (Box){divide_up(block.left, side), divide_up(block.top, side),
                          divide_up(block.right, side), divide_up(block.bottom, side)};
    raster->touched =
        (Box){block.left / side, block.top / side, raster->owned.right, raster->owned.bottom};
    raster->tile_row = raster->touched.top;
    raster->tiles = memory_new((size_t)box_width(raster->touched), sizeof *raster->tiles, status);
    raster->extents = memory_new((size_t)box_area(raster->owned), sizeof *raster->extents, status);
    raster->samples = memory_new(tile_pixels(raster), sizeof(uint64_t), status);
    raster->compressor = libdeflate_alloc_compressor(DEFLATE_LEVEL);
    if (!raster->compressor)
        status_fail(status, "out of memory");
}

RasterOut *raster_out_open(Job *job, const char *path, const RasterSpec *spec)
{
    RasterOut *raster = memory_new(1, sizeof *raster, &job->status);
    if (raster && outfile_check_extension(path, ".tif", &job->status)) {
        *raster = (RasterOut){.job = job, .spec = *spec};
        raster->spec.tile_side = spec->tile_side ? spec->tile_side : RASTER_TILE_SIDE;
        prepare(raster, path);
    }
    if (!job_agree(job) || !raster || !outfile_open(&raster->file, job, path, OUTPUT_RASTER))
        raster_free(&raster);
    return raster;
}

void raster_out_set_type(RasterOut *raster, SampleType type)
{
    raster->spec.type = type;
}

static size_t tile_size(const RasterOut *raster)
{
    return tile_pixels(raster) * (size_t)sample_bytes(raster->spec.type);
}

/* Compresses the samples, and zeroes them for the next tile. */
static TileBytes deflate_samples(RasterOut *raster)
{
    Buffer *deflated = &raster->deflated;
    size_t size = tile_size(raster);
    size_t room = libdeflate_zlib_compress_bound(raster->compressor, size);
    TileBytes extent = {deflated->count, 0};
    if (array_reserve(deflated, room, &raster->job->status))
        extent.size = libdeflate_zlib_compress(raster->compressor, raster->samples, size,
                                               deflated->items + extent.start, room);
    deflated->count += extent.size;
    memset(raster->samples, 0, size);
    return extent;
}

static TileBytes deflate_runs(RasterOut *raster, TileRuns *tile)
{
    tile_runs_flush(tile, &raster->job->status);
    tile_runs_paint(tile->code.items, tile->code.count, raster->samples,
                    sample_bytes(raster->spec.type));
    return deflate_samples(raster);
}

static TileBytes deflate_uniform(RasterOut *raster, TileRuns *tile)
{
    Status *status = &raster->job->status;
    size_t number = index_add(&raster->uniform_values, tile->value, status);
    if (number == raster->uniform_extents.count)
        array_push(&raster->uniform_extents, deflate_runs(raster, tile), status);
    return status_ok(status) ? raster->uniform_extents.items[number] : (TileBytes){0};
}

static TileBytes *extent_of(const RasterOut *raster, int64_t number)
{
    Box owned = raster->owned;
    int64_t row = number / raster->tiles_across - owned.top;
    return &raster->extents[row * box_width(owned) + number % raster->tiles_across - owned.left];
}

static void post_part(RasterOut *raster, int64_t number, Box pixels, TileRuns *tile)
{
    Status *status = &raster->job->status;
    tile_runs_flush(tile, status);
    int owner = partition_block_at(raster->spec.partition, pixels.left, pixels.top);
    int64_t *part = mail_add(&raster->parts, owner, sizeof *part + tile->code.count, status);
    if (part)
        *part = number;
    if (part && tile->code.count)
        memcpy(part + 1, tile->code.items, tile->code.count);
}

static void finish_tile(RasterOut *raster, int32_t col, TileRuns *tile)
{
    const RasterSpec *spec = &raster->spec;
    int64_t number = raster->tile_row * raster->tiles_across + col;
    Box pixels = {col * spec->tile_side, raster->tile_row * spec->tile_side, 0, 0};
    pixels.right = MIN(pixels.left + spec->tile_side, spec->width);
    pixels.bottom = MIN(pixels.top + spec->tile_side, spec->height);
    if (box_area(box_intersect(pixels, spec->partition->block)) < box_area(pixels))
        post_part(raster, number, pixels, tile);
    else if (tile_runs_are_uniform(tile, tile_pixels(raster)))
        *extent_of(raster, number) = deflate_uniform(raster, tile);
    else
        *extent_of(raster, number) = deflate_runs(raster, tile);
    tile_runs_clear(tile);
}

/* Finishes the rows of tiles above this one. */
static bool advance_to(RasterOut *raster, int32_t tile_row)
{
    Box touched = raster->touched;
    for (; raster->tile_row < tile_row; raster->tile_row++)
        for (int32_t col = touched.left; col < touched.right && job_ok(raster->job); col++)
            finish_tile(raster, col, &raster->tiles[col - touched.left]);
    return job_ok(raster->job);
}

void raster_out_runs(RasterOut *raster, const RunRow *row)
{
    int32_t side = raster->spec.tile_side;
    if (!advance_to(raster, row->y / side))
        return;
    for (size_t i = 0; i < row->count; i++) {
        Run run = row->runs[i];
        for (int32_t x = run.start, length; x < run.end; x += length) {
            length = MIN(run.end - x, side - x % side);
            tile_runs_add(&raster->tiles[x / side - raster->touched.left],
                          (uint32_t)(row->y % side * side + x % side), (uint32_t)length,
                          row->values ? row->values[i] : 1, &raster->job->status);
        }
    }
}

void raster_out_samples(RasterOut *raster, int32_t y, const void *samples)
{
    int32_t side = raster->spec.tile_side;
    if (!advance_to(raster, y / side))
        return;
    Box block = raster->spec.partition->block;
    int size = sample_bytes(raster->spec.type);
    for (int32_t x = block.left, length; x < block.right; x += length) {
        length = MIN(block.right - x, side - x % side);
        tile_runs_add_samples(&raster->tiles[x / side - raster->touched.left],
                              (uint32_t)(y % side * side + x % side),
                              (const uint8_t *)samples + (size_t)(x - block.left) * (size_t)size,
                              (size_t)length, size, &raster->job->status);
    }
}

static void join_parts(RasterOut *raster)
{
    Job *job = raster->job;
    Buffer *mail = &raster->parts;
    topo_route(job->topo, mail);
    KeyedArray parts = {0};
    for (Parcel *parcel = mail_next(mail, NULL); parcel; parcel = mail_next(mail, parcel)) {
        Keyed part = {*(uint64_t *)parcel_data(parcel),
                      (uint64_t)((uint8_t *)parcel - mail->items)};
        array_push(&parts, part, &job->status);
    }
    sort_keyed(parts.items, parts.count, &job->status);
    for (size_t i = 0; i < parts.count && job_ok(job); i++) {
        Parcel *parcel = (Parcel *)(mail->items + parts.items[i].value);
        const int64_t *number = parcel_data(parcel);
        tile_runs_paint((const uint8_t *)(number + 1), parcel->size - sizeof *number,
                        raster->samples, sample_bytes(raster->spec.type));
        if (i + 1 == parts.count || parts.items[i + 1].key != parts.items[i].key)
            *extent_of(raster, *number) = deflate_samples(raster);
    }
    array_free(&parts);
    array_free(mail);
}

static void write_tile(const Segment *tile, void *user)
{
    tiff_out_tile(user, (uint32_t)tile->key, tile->data, tile->size);
}

static void write_file(RasterOut *raster)
{
    Job *job = raster->job;
    Box owned = raster->owned;
    Segment *tiles = memory_new((size_t)box_area(owned), sizeof *tiles, &job->status);
    size_t count = 0;
    int64_t bytes = 0;
    for (int32_t row = owned.top; row < owned.bottom && job_ok(job); row++)
        for (int32_t col = owned.left; col < owned.right; col++) {
            TileBytes extent = raster->extents[count];
            tiles[count++] = (Segment){(uint64_t)(row * raster->tiles_across + col),
                                       raster->deflated.items + extent.start, extent.size};
            bytes += (int64_t)extent.size;
        }
    if (topo_sum(job->topo, &bytes, 1)) {
        TiffOut out = {0};
        if (job_is_root(job))
            tiff_out_open(&out, &raster->file, &raster->spec,
                          tiff_out_needs_big(&raster->spec, raster->tile_count, bytes));
        topo_stream(job->topo, tiles, count, write_tile, &out);
        tiff_out_close(&out);
    }
    outfile_close(&raster->file);
    free(tiles);
}

void raster_out_close(RasterOut **raster)
{
    if (!*raster)
        return;
    counters_phase(&(*raster)->job->counters, "write raster");
    advance_to(*raster, (*raster)->touched.bottom);
    join_parts(*raster);
    write_file(*raster);
    raster_free(raster);
}
