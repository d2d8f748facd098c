/* A tile within one block is compressed as soon as its last row has passed. The parts of the others
 * travel to their owners at the end. */
#include "raster_out/tile_planes.h"

#include "raster_out/tile_runs.h"

enum { MOST_TILES_WITHOUT_OVERVIEWS = 16, MOST_TILES_OF_LAST_OVERVIEW = 4 }; /* along a side */

enum { LEAST_HELD_BYTES = 4096, RASTERS_IN_MEMORY = 32 };

int raster_levels(const RasterSpec *spec)
{
    int32_t tiles = (int32_t)divide_up(MAX(spec->width, spec->height), spec->tile_side);
    int last = 0;
    if (!spec->lacks_overviews && tiles > MOST_TILES_WITHOUT_OVERVIEWS)
        while (level_pixels(tiles, last) > MOST_TILES_OF_LAST_OVERVIEW)
            last++;
    return last + 1;
}

static TilePlane make_plane(const RasterSpec *spec, int level, Job *job)
{
    Status *status = &job->status;
    int32_t side = spec->tile_side;
    Box whole = spec->partition->block;
    Box block = {level_pixels(whole.left, level), level_pixels(whole.top, level),
                 level_pixels(whole.right, level), level_pixels(whole.bottom, level)};
    TilePlane plane = {level, block,
                       .owned = {divide_up(block.left, side), divide_up(block.top, side),
                                 divide_up(block.right, side), divide_up(block.bottom, side)}};
    if (!box_is_empty(block))
        plane.touched =
            (Box){block.left / side, block.top / side, plane.owned.right, plane.owned.bottom};
    plane.tile_row = plane.touched.top;
    plane.set_aside.scratch = &job->scratch;
    plane.tiles = memory_new((size_t)box_width(plane.touched), sizeof *plane.tiles, status);
    plane.pieces = memory_new((size_t)box_area(plane.owned), sizeof *plane.pieces, status);
    return plane;
}

bool tile_planes_open(TilePlanes *planes, Job *job, const RasterSpec *spec)
{
    *planes = (TilePlanes){
        job, spec, raster_levels(spec), .deflated = {.scratch = &job->scratch},
        .cut = {job, spec->tile_side, sample_bytes(spec->type), {.scratch = &job->scratch}}};
    size_t count = (size_t)planes->levels * spec->bands;
    if (!job_ok(job) || !array_reserve(&planes->planes, count, &job->status))
        return false;
    size_t open_tiles = 1;
    for (size_t i = 0; i < count; i++) {
        planes->planes.items[i] = make_plane(spec, (int)(i / spec->bands), job);
        open_tiles += (size_t)box_width(planes->planes.items[i].touched);
    }
    planes->most_held = MAX(job_memory(job) / RASTERS_IN_MEMORY / open_tiles, LEAST_HELD_BYTES);
    planes->planes.count = count;
    TileFormat format = {(uint32_t)spec->tile_side, sample_bytes(spec->type), spec->fill};
    planes->deflater = tile_deflater_open(format, &job->status);
    return job_ok(job);
}

static void free_tiles(TilePlane *plane)
{
    for (int32_t i = 0; plane->tiles && i < box_width(plane->touched); i++) {
        array_free(&plane->tiles[i].earlier);
        array_free(&plane->tiles[i].runs);
    }
    spool_free(&plane->set_aside);
    free(plane->tiles);
    plane->tiles = NULL;
}

void tile_planes_free(TilePlanes *planes)
{
    for (size_t i = 0; i < planes->planes.count; i++) {
        free_tiles(&planes->planes.items[i]);
        free(planes->planes.items[i].pieces);
    }
    array_free(&planes->planes);
    tile_deflater_close(&planes->deflater);
    spool_free(&planes->deflated);
    array_free(&planes->all_runs);
    spool_free(&planes->cut.leaving);
}

static uint32_t tiles_across(const TilePlanes *planes, const TilePlane *plane)
{
    const RasterSpec *spec = planes->spec;
    return (uint32_t)divide_up(level_pixels(spec->width, plane->level), spec->tile_side);
}

static void keep_tile(TileName tile, const Buffer *runs, void *user)
{
    TilePlanes *planes = user;
    const TilePlane *plane = &planes->planes.items[tile.plane];
    uint32_t across = tiles_across(planes, plane);
    const Buffer *stream = tile_deflate(planes->deflater, runs);
    FilePiece *row = tile_plane_row(plane, (int32_t)(tile.tile / across));
    row[(int32_t)(tile.tile % across) - plane->owned.left] =
        (FilePiece){.start = planes->deflated.size, .size = stream->count};
    spool_append(&planes->deflated, stream->items, stream->count);
}

static void set_aside(TilePlanes *planes, TilePlane *plane, OpenTile *tile)
{
    Keyed stretch = {plane->set_aside.size, tile->runs.count};
    array_push(&tile->earlier, stretch, &planes->job->status);
    spool_append(&plane->set_aside, tile->runs.items, tile->runs.count);
    tile->runs.count = 0;
}

static const Buffer *all_runs(TilePlanes *planes, TilePlane *plane, const OpenTile *tile)
{
    Status *status = &planes->job->status;
    Buffer *all = &planes->all_runs;
    if (!tile->earlier.count)
        return &tile->runs;
    all->count = 0;
    for (size_t i = 0; i < tile->earlier.count; i++) {
        Keyed stretch = tile->earlier.items[i];
        if (array_reserve(all, stretch.value, status) &&
            spool_copy(&plane->set_aside, stretch.key, stretch.value, all->items + all->count))
            all->count += stretch.value;
    }
    if (array_reserve(all, tile->runs.count + TILE_RUN_ROOM, status))
        buffer_append(all, tile->runs.items, tile->runs.count, status);
    return all;
}

static void finish_tile(TilePlanes *planes, TilePlane *plane, int32_t col, OpenTile *tile)
{
    const Buffer *runs = all_runs(planes, plane, tile);
    if (!job_ok(planes->job))
        return;
    const RasterSpec *spec = planes->spec;
    int32_t side = spec->tile_side;
    TileName name = {(uint32_t)(plane - planes->planes.items),
                     (uint32_t)plane->tile_row * tiles_across(planes, plane) + (uint32_t)col};
    Box pixels = {col * side, plane->tile_row * side, 0, 0};
    pixels.right = pixels.left + MIN(side, level_pixels(spec->width, plane->level) - pixels.left);
    pixels.bottom = pixels.top + MIN(side, level_pixels(spec->height, plane->level) - pixels.top);
    if (box_area(box_intersect(pixels, plane->block)) == box_area(pixels)) {
        keep_tile(name, runs, planes);
    } else {
        int owner = partition_block_at(spec->partition, pixels.left << level_shift(plane->level),
                                       pixels.top << level_shift(plane->level));
        cut_tiles_add(&planes->cut, owner, name, runs);
    }
    tile->earlier.count = tile->runs.count = 0;
}

/* Finishes the rows of tiles above this one. */
static bool advance_to(TilePlanes *planes, TilePlane *plane, int32_t tile_row)
{
    Box touched = plane->touched;
    for (; plane->tile_row < tile_row; plane->tile_row++) {
        for (int32_t col = touched.left; col < touched.right && job_ok(planes->job); col++)
            finish_tile(planes, plane, col, &plane->tiles[col - touched.left]);
        spool_free(&plane->set_aside);
    }
    return job_ok(planes->job);
}

/* The row is cut into stretches that lie in one tile and are short enough for a TileRun. */
void tile_planes_add(TilePlanes *planes, size_t plane, const RunRow *row)
{
    TilePlane *own = &planes->planes.items[plane];
    int32_t side = planes->spec->tile_side;
    size_t run_size = TILE_RUN_HEAD + (size_t)sample_bytes(planes->spec->type);
    if (!row->count || !advance_to(planes, own, row->y / side))
        return;
    const uint64_t *value = row->values;
    const Run *run = row->runs;
    const Run *last = run + row->count;
    for (int32_t left = 0, right; run < last; left = right) {
        left = MAX(left, run->start);
        int32_t col = left / side;
        right = (int32_t)MIN((int64_t)left + TILE_RUN_MOST_PIXELS, (int64_t)(col + 1) * side);
        OpenTile *open = &own->tiles[col - own->touched.left];
        Buffer *tile = &open->runs;
        if (tile->count >= planes->most_held)
            set_aside(planes, own, open);
        if (!array_reserve(tile, (size_t)(right - left) * run_size + TILE_RUN_ROOM,
                           &planes->job->status))
            return;
        int32_t origin = (row->y % side - col) * side;
        uint8_t *at = tile->items + tile->count;
        for (; run < last && run->start < right; run++, value++) {
            int32_t start = MAX(run->start, left);
            int32_t end = run->end;
            tile_run_put(at, (TileRun){(uint32_t)(origin + start),
                                       (uint32_t)(MIN(end, right) - start), *value});
            at += run_size;
            if (end > right)
                break;
        }
        tile->count = (size_t)(at - tile->items);
    }
}

void tile_planes_finish(TilePlanes *planes)
{
    for (size_t i = 0; i < planes->planes.count; i++) {
        TilePlane *plane = &planes->planes.items[i];
        advance_to(planes, plane, plane->touched.bottom);
        free_tiles(plane);
    }
    array_free(&planes->all_runs);
    cut_tiles_join(&planes->cut, keep_tile, planes);
}
