/* In the file, rows of tiles come in the order of the image row on which they begin, and then by
 * plane. So the tiles of a grid row lie together, and one scan gives all offsets. */
#include "raster_out/tile_writer.h"

#include "blocks/reading_order.h"
#include "raster_out/tiff_out.h"

/* What this block owns of one row of tiles, which may be nothing. */
typedef struct {
    FilePiece *pieces;
    size_t count;
} TileLine;

typedef ARRAY(TileLine) TileLines;
typedef ARRAY(FilePiece) FilePieces;

static void list_lines(const TilePlanes *planes, TileLines *lines)
{
    Box owned = job_ok(planes->job) ? planes->planes.items[0].owned : (Box){0};
    for (int32_t row = owned.top; row < owned.bottom; row++)
        for (size_t i = 0; i < planes->planes.count; i++) {
            const TilePlane *plane = &planes->planes.items[i];
            if (row % (1 << level_shift(plane->level)))
                break;
            TileLine line = {tile_plane_row(plane, row >> level_shift(plane->level)),
                             (size_t)box_width(plane->owned)};
            array_push(lines, line, &planes->job->status);
        }
}

static void append_or_extend(FilePieces *writes, FilePiece piece, Status *status)
{
    FilePiece *last = writes->count ? &writes->items[writes->count - 1] : NULL;
    if (last && last->start + last->size == piece.start &&
        last->offset + (int64_t)last->size == piece.offset)
        last->size += piece.size;
    else
        array_push(writes, piece, status);
}

/* Gives every tile its offset. Returns the bytes of all ranks' tiles. */
static int64_t place_tiles(TilePlanes *planes, FilePieces *writes)
{
    Job *job = planes->job;
    TileLines lines = {0};
    list_lines(planes, &lines);
    int64_t *offsets = memory_new(lines.count, sizeof *offsets, &job->status);
    size_t count = offsets ? lines.count : 0;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < lines.items[i].count; k++)
            offsets[i] += (int64_t)lines.items[i].pieces[k].size;
    int64_t total = reading_order_offsets(job->topo, offsets, count);
    for (size_t i = 0; i < count && job_ok(job); i++)
        for (size_t k = 0; k < lines.items[i].count; k++) {
            FilePiece *piece = &lines.items[i].pieces[k];
            piece->offset = TIFF_OUT_FIRST_TILE + offsets[i];
            offsets[i] += (int64_t)piece->size;
            append_or_extend(writes, *piece, &job->status);
        }
    free(offsets);
    array_free(&lines);
    return total;
}

typedef struct {
    const TilePlanes *planes;
    size_t plane;
    int32_t rows_done; /* of that plane */
} LineWalk;

static bool next_line(Segment *segment, void *source)
{
    LineWalk *walk = source;
    for (; walk->plane < walk->planes->planes.count; walk->plane++, walk->rows_done = 0) {
        const TilePlane *plane = &walk->planes->planes.items[walk->plane];
        if (box_is_empty(plane->owned) || walk->rows_done == box_height(plane->owned))
            continue;
        int32_t row = plane->owned.top + walk->rows_done++;
        *segment = (Segment){(uint64_t)walk->plane << 32 | (uint64_t)row,
                             (const uint8_t *)tile_plane_row(plane, row),
                             (size_t)box_width(plane->owned) * sizeof(FilePiece)};
        return true;
    }
    return false;
}

static void note_line(const Segment *line, void *out)
{
    FilePiece piece;
    for (size_t at = 0; at < line->size; at += sizeof piece) {
        memcpy(&piece, line->data + at, sizeof piece);
        tiff_out_tile(out, piece.offset, (int64_t)piece.size);
    }
}

static int64_t count_tiles(const TilePlanes *planes)
{
    const RasterSpec *spec = planes->spec;
    int64_t count = 0;
    for (int level = 0; level < planes->levels; level++)
        count += divide_up(level_pixels(spec->width, level), spec->tile_side) *
                 divide_up(level_pixels(spec->height, level), spec->tile_side);
    return count * (int64_t)spec->bands;
}

void tiles_write(TilePlanes *planes, OutFile *file)
{
    Job *job = planes->job;
    FilePieces writes = {0};
    int64_t bytes = place_tiles(planes, &writes);
    TiffOut out = {0};
    if (job_is_root(job))
        tiff_out_open(&out, file, planes->spec, TIFF_OUT_FIRST_TILE + bytes,
                      tiff_out_needs_big(planes->spec, count_tiles(planes), bytes));
    topo_stream_from(job->topo, next_line, &(LineWalk){.planes = planes}, note_line, &out);
    outfile_write_together(file, &planes->deflated, writes.items, writes.count);
    tiff_out_close(&out);
    array_free(&writes);
}
