/* A tile within one block is compressed as soon as its last row has passed. The parts of the others
 * travel to their owners at the end. */
#include "raster_out/tile_planes.h"

#include "base/sort.h"
#include "raster_out/tile_runs.h"

enum { MOST_TILES_WITHOUT_OVERVIEWS = 16, MOST_TILES_OF_LAST_OVERVIEW = 4 }; /* along a side */

/* In the mail, its runs follow. */
typedef struct {
    uint32_t plane;
    uint32_t tile; /* in reading order over the whole plane */
} TilePart;

int raster_levels(const RasterSpec *spec)
{
    int32_t tiles = (int32_t)divide_up(MAX(spec->width, spec->height), spec->tile_side);
    int last = 0;
    if (!spec->lacks_overviews && tiles > MOST_TILES_WITHOUT_OVERVIEWS)
        while (level_pixels(tiles, last) > MOST_TILES_OF_LAST_OVERVIEW)
            last++;
    return last + 1;
}

static TilePlane make_plane(const RasterSpec *spec, int level, Status *status)
{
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
    plane.tiles = memory_new((size_t)box_width(plane.touched), sizeof *plane.tiles, status);
    plane.pieces = memory_new((size_t)box_area(plane.owned), sizeof *plane.pieces, status);
    return plane;
}

bool tile_planes_open(TilePlanes *planes, Job *job, const RasterSpec *spec)
{
    *planes = (TilePlanes){job, spec, raster_levels(spec), .deflated = {&job->scratch}};
    size_t count = (size_t)planes->levels * spec->bands;
    if (!job_ok(job) || !array_reserve(&planes->planes, count, &job->status))
        return false;
    for (size_t i = 0; i < count; i++)
        planes->planes.items[i] = make_plane(spec, (int)(i / spec->bands), &job->status);
    planes->planes.count = count;
    TileFormat format = {(uint32_t)spec->tile_side, sample_bytes(spec->type), spec->fill};
    planes->deflater = tile_deflater_open(format, &job->status);
    return job_ok(job);
}

static void free_tiles(TilePlane *plane)
{
    for (int32_t i = 0; plane->tiles && i < box_width(plane->touched); i++)
        array_free(&plane->tiles[i]);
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
    array_free(&planes->parts);
}

static uint32_t tiles_across(const TilePlanes *planes, const TilePlane *plane)
{
    const RasterSpec *spec = planes->spec;
    return (uint32_t)divide_up(level_pixels(spec->width, plane->level), spec->tile_side);
}

static void keep_tile(TilePlanes *planes, TilePart tile, const Buffer *runs)
{
    const TilePlane *plane = &planes->planes.items[tile.plane];
    uint32_t across = tiles_across(planes, plane);
    const Buffer *stream = tile_deflate(planes->deflater, runs);
    FilePiece *row = tile_plane_row(plane, (int32_t)(tile.tile / across));
    row[(int32_t)(tile.tile % across) - plane->owned.left] =
        (FilePiece){.start = planes->deflated.size, .size = stream->count};
    spool_append(&planes->deflated, stream->items, stream->count);
}

/* The runs are padded, so that the last can be read like the others. */
static void post_part(TilePlanes *planes, int owner, TilePart part, const Buffer *runs)
{
    size_t size = sizeof part + runs->count + TILE_RUN_ROOM;
    TilePart *posted = mail_add(&planes->parts, owner, size, &planes->job->status);
    if (!posted)
        return;
    *posted = part;
    if (runs->count)
        memcpy(posted + 1, runs->items, runs->count);
    memset((uint8_t *)(posted + 1) + runs->count, 0, TILE_RUN_ROOM);
}

static void finish_tile(TilePlanes *planes, const TilePlane *plane, int32_t col, Buffer *runs)
{
    const RasterSpec *spec = planes->spec;
    int32_t side = spec->tile_side;
    TilePart part = {(uint32_t)(plane - planes->planes.items),
                     (uint32_t)plane->tile_row * tiles_across(planes, plane) + (uint32_t)col};
    Box pixels = {col * side, plane->tile_row * side, 0, 0};
    pixels.right = pixels.left + MIN(side, level_pixels(spec->width, plane->level) - pixels.left);
    pixels.bottom = pixels.top + MIN(side, level_pixels(spec->height, plane->level) - pixels.top);
    if (box_area(box_intersect(pixels, plane->block)) == box_area(pixels)) {
        keep_tile(planes, part, runs);
    } else {
        int owner = partition_block_at(spec->partition, pixels.left << level_shift(plane->level),
                                       pixels.top << level_shift(plane->level));
        post_part(planes, owner, part, runs);
    }
    runs->count = 0;
}

/* Finishes the rows of tiles above this one. */
static bool advance_to(TilePlanes *planes, TilePlane *plane, int32_t tile_row)
{
    Box touched = plane->touched;
    for (; plane->tile_row < tile_row; plane->tile_row++)
        for (int32_t col = touched.left; col < touched.right && job_ok(planes->job); col++)
            finish_tile(planes, plane, col, &plane->tiles[col - touched.left]);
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
        Buffer *tile = &own->tiles[col - own->touched.left];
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

/* Appends the keys by which the runs of a part sort, and their places in the mail. */
static void list_runs(const TilePlanes *planes, Parcel *parcel, KeyedArray *order)
{
    int size = sample_bytes(planes->spec->type);
    const uint8_t *at = (uint8_t *)parcel_data(parcel) + sizeof(TilePart);
    const uint8_t *end = (uint8_t *)parcel_data(parcel) + parcel->size - TILE_RUN_ROOM;
    for (; at < end; at += TILE_RUN_HEAD + size) {
        Keyed run = {tile_run_get(at, size).start, (uint64_t)(at - planes->parts.items)};
        array_push(order, run, &planes->job->status);
    }
}

static void keep_joined_tile(TilePlanes *planes, TilePart tile, KeyedArray *order, Buffer *runs)
{
    Status *status = &planes->job->status;
    size_t run_size = TILE_RUN_HEAD + (size_t)sample_bytes(planes->spec->type);
    if (!sort_keyed(order->items, order->count, status) ||
        !array_reserve(runs, order->count * run_size + TILE_RUN_ROOM, status))
        return;
    for (size_t i = 0; i < order->count; i++, runs->count += run_size)
        memcpy(runs->items + runs->count, planes->parts.items + order->items[i].value,
               TILE_RUN_ROOM);
    keep_tile(planes, tile, runs);
    order->count = runs->count = 0;
}

static void join_parts(TilePlanes *planes)
{
    Job *job = planes->job;
    Buffer *mail = &planes->parts;
    KeyedArray parts = {0};
    KeyedArray order = {0};
    Buffer runs = {0};
    for (Parcel *parcel = NULL; job_ok(job) && (parcel = mail_next(mail, parcel));) {
        const TilePart *part = parcel_data(parcel);
        Keyed entry = {(uint64_t)part->plane << 32 | part->tile,
                       (uint64_t)((uint8_t *)parcel - mail->items)};
        array_push(&parts, entry, &job->status);
    }
    sort_keyed(parts.items, parts.count, &job->status);
    for (size_t i = 0; i < parts.count && job_ok(job); i++) {
        Parcel *parcel = (Parcel *)(mail->items + parts.items[i].value);
        list_runs(planes, parcel, &order);
        if (i + 1 == parts.count || parts.items[i + 1].key != parts.items[i].key)
            keep_joined_tile(planes, *(TilePart *)parcel_data(parcel), &order, &runs);
    }
    array_free(&parts);
    array_free(&order);
    array_free(&runs);
}

void tile_planes_finish(TilePlanes *planes)
{
    for (size_t i = 0; i < planes->planes.count; i++) {
        TilePlane *plane = &planes->planes.items[i];
        advance_to(planes, plane, plane->touched.bottom);
        free_tiles(plane);
    }
    topo_route(planes->job->topo, &planes->parts);
    join_parts(planes);
    array_free(&planes->parts);
}
