/* Zhang, Tang, Yu and Guo: scan from the outside for the eight extremes, then only the four corner
 * regions that they leave, each until the scan reaches the hull found so far. The paper steps by
 * pixels. Here a step is a tile, since that is the least that can be decoded. */
#include "hull/methods.h"

enum { SIDE_IN_MEMORY = 256, SIDES = 4 };

typedef struct {
    HullSearch *search;
    RunReader *reader;
    int32_t tile_width, tile_height;
    int32_t left, top; /* of the first tile, which in a mosaic may begin outside the image */
    Box all, own;      /* columns and rows of tiles */
    Box reach;         /* the pixels that this rank can read */
    bool *is_decoded;  /* for each of its own tiles */
    int64_t decoded;
    PointArray rim, tile_hull, scratch;
} CornerScan;

/* What the ranks agree on after each step inwards. */
typedef struct {
    Extremes ends;
    int64_t tiles, decoded;
} ScanFindings;

/* Tiles that touch the box, or only those that begin in it. */
static Box tiles_of(const CornerScan *scan, Box box, bool touching)
{
    int32_t width = scan->tile_width;
    int32_t height = scan->tile_height;
    int64_t left = box.left - scan->left + (touching || !box.left ? 0 : width - INT64_C(1));
    int64_t top = box.top - scan->top + (touching || !box.top ? 0 : height - INT64_C(1));
    Box tiles = {(int32_t)(left / width), (int32_t)(top / height),
                 (int32_t)divide_up(box.right - scan->left, width),
                 (int32_t)divide_up(box.bottom - scan->top, height)};
    return box_is_empty(box) || box_is_empty(tiles) ? (Box){0} : tiles;
}

/* A file's tile belongs whole to the block in which it begins, so none is decoded twice. */
static void lay_out_tiles(CornerScan *scan)
{
    const PointSet *set = scan->search->set;
    const Image *image = set->image;
    Box whole = {0, 0, image->width, image->height};
    scan->tile_width = scan->tile_height = SIDE_IN_MEMORY;
    scan->reach = set->partition.block;
    if (image->source_count) {
        const FileHeader *file = &image->sources[0].header;
        scan->tile_width = MIN(file->tile_width, image->width);
        scan->tile_height = MIN(file->tile_height, image->height);
        scan->left = -(-file->box.left % scan->tile_width + scan->tile_width) % scan->tile_width;
        scan->top = -(-file->box.top % scan->tile_height + scan->tile_height) % scan->tile_height;
        scan->reach = whole;
    }
    scan->all = tiles_of(scan, whole, true);
    scan->own = tiles_of(scan, set->partition.block, !image->source_count);
}

static Box pixels_of(const CornerScan *scan, int32_t col, int32_t row)
{
    int64_t left = scan->left + (int64_t)col * scan->tile_width;
    int64_t top = scan->top + (int64_t)row * scan->tile_height;
    Box tile = {(int32_t)left, (int32_t)top, (int32_t)MIN(left + scan->tile_width, INT32_MAX),
                (int32_t)MIN(top + scan->tile_height, INT32_MAX)};
    return box_intersect(tile, scan->reach);
}

/* Grows this rank's hull by one of its own tiles. */
static void decode(CornerScan *scan, int32_t col, int32_t row)
{
    Job *job = scan->search->job;
    size_t index = (size_t)(row - scan->own.top) * (size_t)box_width(scan->own) +
                   (size_t)(col - scan->own.left);
    if (!job_ok(job) || scan->is_decoded[index])
        return;
    scan->is_decoded[index] = true;
    scan->decoded++;
    rim_of_window(job, scan->reader, pixels_of(scan, col, row), &scan->rim);
    if (!scan->rim.count)
        return;
    PointArray *hull = &scan->search->hull;
    polygon_of_sorted(&scan->rim, &scan->tile_hull, &job->status);
    polygon_join(hull_view(hull), hull_view(&scan->tile_hull), hull, &scan->scratch, &job->status);
}

/* The row or column of tiles that lies `depth` in from one side. */
static Box line_of_tiles(const CornerScan *scan, Direction side, int32_t depth)
{
    Box line = scan->all;
    if (side == NORTH || side == SOUTH) {
        line.top = side == NORTH ? depth : line.bottom - 1 - depth;
        line.bottom = line.top + 1;
    } else {
        line.left = side == WEST ? depth : line.right - 1 - depth;
        line.right = line.left + 1;
    }
    return line;
}

static Box box_of_extremes(const Extremes *ends)
{
    return (Box){(int32_t)-ends->rightmost[2].x, (int32_t)-ends->highest[0].y,
                 (int32_t)ends->rightmost[0].x + 1, (int32_t)ends->highest[2].y + 1};
}

static void join_findings(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    ScanFindings *sum = into;
    const ScanFindings *more = later;
    extremes_join(&sum->ends, &more->ends);
    sum->tiles += more->tiles;
    sum->decoded += more->decoded;
}

static bool share_findings(const CornerScan *scan, ScanFindings *findings)
{
    HullSearch *search = scan->search;
    *findings = (ScanFindings){extremes_of(search->hull.items, search->hull.count),
                               box_area(scan->own), scan->decoded};
    if (!topo_allreduce(search->job->topo, findings, sizeof *findings, join_findings, NULL))
        return false;
    search->tiles = findings->tiles;
    search->tiles_skipped = findings->tiles - findings->decoded;
    return true;
}

/* Section 3.2.1: each side moves inwards until it meets the set. Returns whether all four did,
 * with tiles left to look at. */
static bool scan_for_extremes(CornerScan *scan, ScanFindings *findings)
{
    bool has_met[SIDES] = {0};
    for (int32_t depth = 0, moving = SIDES; moving; depth++) {
        for (Direction side = NORTH; side <= EAST; side++) {
            Box line = box_intersect(line_of_tiles(scan, side, depth), scan->own);
            for (int32_t row = line.top; row < line.bottom && !has_met[side]; row++)
                for (int32_t col = line.left; col < line.right; col++)
                    decode(scan, col, row);
        }
        scan->search->stages++;
        if (!share_findings(scan, findings) || findings->decoded == findings->tiles)
            return false;
        if (!is_somewhere(findings->ends.highest[0]))
            continue;
        Box found = tiles_of(scan, box_of_extremes(&findings->ends), true);
        for (Direction side = NORTH; side <= EAST; side++)
            if (!has_met[side] &&
                box_area(box_intersect(line_of_tiles(scan, side, depth), found))) {
                has_met[side] = true;
                moving--;
            }
    }
    return true;
}

static void add_extremes(CornerScan *scan, const Extremes *ends)
{
    PointArray *hull = &scan->search->hull;
    for (int i = 0; i < 2 * QUARTERS; i++) {
        int quarter = i / 2;
        Point end = quarter_mirror(quarter, (i % 2 ? ends->highest : ends->rightmost)[quarter]);
        polygon_join(hull_view(hull), (Hull){&end, 1}, hull, &scan->scratch,
                     &scan->search->job->status);
    }
}

static bool is_covered(const CornerScan *scan, Box pixels)
{
    for (int i = 0; i < 4; i++) {
        Point corner = {i % 2 ? pixels.left : pixels.right - 1,
                        -(i / 2 ? pixels.top : pixels.bottom - 1)};
        if (!polygon_contains(hull_view(&scan->search->hull), corner))
            return false;
    }
    return true;
}

/* Section 3.2.2: each row of tiles is scanned from both ends until the hull covers the rest. */
static void scan_corner_regions(CornerScan *scan, Box bounds)
{
    Box region = box_intersect(tiles_of(scan, bounds, true), scan->own);
    for (int32_t row = region.top; row < region.bottom; row++) {
        job_progress(scan->search->job, "scan", (double)(row - region.top) / box_height(region));
        int32_t ends[2] = {region.left, region.right - 1};
        for (int end = 0, covered = 0; covered < 2 && ends[0] <= ends[1]; end = !end) {
            Box pixels = box_intersect(pixels_of(scan, ends[end], row), bounds);
            if (!box_is_empty(pixels) && is_covered(scan, pixels)) {
                covered++;
                continue;
            }
            if (!box_is_empty(pixels))
                decode(scan, ends[end], row);
            ends[end] += end ? -1 : 1;
            covered = 0;
        }
    }
    job_progress(scan->search->job, "scan", 1);
}

void find_by_corner_scan(HullSearch *search)
{
    Job *job = search->job;
    CornerScan scan = {.search = search};
    lay_out_tiles(&scan);
    scan.is_decoded = memory_new((size_t)box_area(scan.own), sizeof(bool), &job->status);
    scan.reader = run_reader_open(job, search->set->image, &search->set->selection, 0);

    ScanFindings findings;
    if (scan_for_extremes(&scan, &findings)) {
        add_extremes(&scan, &findings.ends);
        scan_corner_regions(&scan, box_of_extremes(&findings.ends));
        share_findings(&scan, &findings);
    }
    polygon_reduce(job->topo, &search->hull);

    run_reader_close(&scan.reader);
    free(scan.is_decoded);
    array_free(&scan.rim);
    array_free(&scan.tile_hull);
    array_free(&scan.scratch);
}
