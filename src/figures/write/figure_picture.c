/* A tag must point at a pixel of its figure, which the centroid need not be. So the ranks note
 * which of the largest figures lies at each point of a coarse lattice, and the root chooses. */
#include "figures/write/figure_picture.h"

#include "figures/write/shapes.h"
#include "runs/run_list.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum {
    HULL_LEAST_AREA = 400, /* in pixels of the picture, of a figure whose hull is drawn */
    MOST_TAGS = 10,
    LATTICE_SPACING = 6, /* in pixels of the picture */
    LATTICE_REACH = 4    /* within which a point's neighbours count */
};
#define HULL_THICKNESS 1.2

typedef struct {
    int64_t pixels, id; /* both 0 if there are too few figures */
    uint64_t first;
    Spot centroid;
} LargeFigure;

struct FigurePicture {
    const Request *request;
    Picture *picture;
    LargeFigure largest[MOST_TAGS];

    int32_t spacing, cols, rows; /* of the lattice; the first in pixels of the image */
    uint8_t *lattice;            /* 0, or 1 plus an index in `largest` */
    RunList gaps;                /* of one row */
    int64_t shows_gaps, shows_hulls;
};

FigurePicture *figure_picture_open(const Request *request)
{
    const Image *image = request->image;
    Job *job = request->job;
    FigurePicture *drawn = memory_new(1, sizeof *drawn, &job->status);
    Picture *picture =
        picture_open(job, request->options.picture_path, image->width, image->height);
    if (!drawn || !picture) {
        free(drawn);
        return NULL;
    }
    *drawn = (FigurePicture){.request = request, .picture = picture};
    drawn->spacing = (int32_t)ceil(LATTICE_SPACING / picture_scale(picture));
    drawn->cols = (int32_t)divide_up(image->width, drawn->spacing);
    drawn->rows = (int32_t)divide_up(image->height, drawn->spacing);
    return drawn;
}

/* Of equal figures, the earlier counts as the larger. */
static void keep_if_large(LargeFigure *largest, LargeFigure figure)
{
    int i = MOST_TAGS;
    for (; i > 0 && (figure.pixels != largest[i - 1].pixels ? figure.pixels > largest[i - 1].pixels
                                                            : figure.id < largest[i - 1].id);
         i--)
        if (i < MOST_TAGS)
            largest[i] = largest[i - 1];
    if (i < MOST_TAGS)
        largest[i] = figure;
}

static void join_largest(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    for (int i = 0; i < MOST_TAGS; i++)
        keep_if_large(into, ((const LargeFigure *)later)[i]);
}

void figure_picture_add_figures(FigurePicture *drawn, Store *store)
{
    Job *job = drawn->request->job;
    double scale = picture_scale(drawn->picture);
    HullRing ring = {0};
    for (Figure figure = {0}; store_next(store, &figure);) {
        const Piece *piece = &figure.piece;
        double pixels = (double)piece->sums.pixels;
        Spot centroid = {int128_to_double(piece->sums.twice_cols) / 2 / pixels,
                         int128_to_double(piece->sums.rows) / pixels};
        keep_if_large(drawn->largest,
                      (LargeFigure){piece->sums.pixels, figure.id, piece->first, centroid});
        if (pixels * scale * scale < HULL_LEAST_AREA ||
            !hull_ring_read(&ring, drawn->request, &figure))
            continue;
        const Spot *spots = ring.spots.items;
        for (size_t i = 0, last = ring.spots.count - 1; i < ring.spots.count; last = i++)
            picture_line(drawn->picture, spots[last], spots[i], HULL_THICKNESS, COLOUR_LINE);
        drawn->shows_hulls = true;
    }
    hull_ring_free(&ring);
    drawn->lattice = memory_new((size_t)drawn->cols, (size_t)drawn->rows, &job->status);
    topo_allreduce(job->topo, drawn->largest, sizeof drawn->largest, join_largest, NULL);
}

static void note_lattice_row(FigurePicture *drawn, const RunRow *ids)
{
    uint8_t *points = drawn->lattice + ids->y / drawn->spacing * drawn->cols;
    for (size_t i = 0; i < ids->count; i++)
        for (int k = 0; k < MOST_TAGS; k++)
            if (ids->values[i] == (uint64_t)drawn->largest[k].id) {
                int64_t first = divide_up(ids->runs[i].start, drawn->spacing);
                memset(points + first, k + 1,
                       (size_t)(divide_up(ids->runs[i].end, drawn->spacing) - first));
            }
}

void figure_picture_add_row(FigurePicture *drawn, const RunRow *ids)
{
    for (size_t i = 0; i < ids->count; i++)
        picture_fill(drawn->picture,
                     (Box){ids->runs[i].start, ids->y, ids->runs[i].end, ids->y + 1},
                     picture_colour(ids->values[i]));
    run_list_clear(&drawn->gaps); /* with --keep-nodata, figures cover some */
    run_list_append_rest(&drawn->gaps, (RunView){ids->gaps, NULL, ids->gap_count},
                         (RunView){ids->runs, NULL, ids->count}, &drawn->request->job->status);
    RunRow gaps = {.y = ids->y, .count = drawn->gaps.runs.count, .runs = drawn->gaps.runs.items};
    picture_fill_runs(drawn->picture, &gaps, COLOUR_NODATA);
    drawn->shows_gaps |= gaps.count > 0;
    if (ids->y % drawn->spacing == 0)
        note_lattice_row(drawn, ids);
}

static int count_same_near(const FigurePicture *drawn, int32_t col, int32_t row)
{
    Box near = box_intersect((Box){col - LATTICE_REACH, row - LATTICE_REACH,
                                   col + LATTICE_REACH + 1, row + LATTICE_REACH + 1},
                             (Box){0, 0, drawn->cols, drawn->rows});
    uint8_t own = drawn->lattice[row * drawn->cols + col];
    int count = 0;
    for (int32_t y = near.top; y < near.bottom; y++)
        for (int32_t x = near.left; x < near.right; x++)
            count += drawn->lattice[y * drawn->cols + x] == own;
    return count;
}

/* Where the figure is densest, and of such points the nearest to its centroid. A figure that the
 * lattice misses is tagged at its first pixel. */
static Spot place_of_tag(const FigurePicture *drawn, int index)
{
    const LargeFigure *figure = &drawn->largest[index];
    Spot best = {key_col(figure->first), key_row(figure->first)};
    int most = 0;
    double nearest = 0;
    for (int32_t i = 0; i < drawn->cols * drawn->rows; i++) {
        if (drawn->lattice[i] != index + 1)
            continue;
        int32_t col = i % drawn->cols;
        int32_t row = i / drawn->cols;
        int count = count_same_near(drawn, col, row);
        Spot place = {(double)col * drawn->spacing, (double)row * drawn->spacing};
        double distance = fabs(place.x - figure->centroid.x) + fabs(place.y - figure->centroid.y);
        if (count > most || (count == most && distance < nearest)) {
            best = place;
            most = count;
            nearest = distance;
        }
    }
    return (Spot){best.x + 0.5, best.y + 0.5};
}

static ScaleBar scale_of(const Request *request)
{
    const Image *image = request->image;
    ScaleBar scale = {.pixel = 1};
    Georef *own = request->georef ? NULL
                                  : georef_open(request->job, &image->geotags, image->width,
                                                image->height, image->name);
    const Georef *georef = own ? own : request->georef;
    if (georef && georef_kind(georef) >= GEOREF_PROJECTED) {
        Spot step = georef_metric(georef, (Spot){image->width / 2.0, image->height / 2.0}).col;
        double metres = sqrt(step.x * step.x + step.y * step.y);
        if (metres > 1e-12 && metres < 1e12)
            scale = (ScaleBar){metres, true, georef_kind(georef) == GEOREF_GEOGRAPHIC};
    }
    georef_close(&own);
    return scale;
}

static void explain(const FigurePicture *drawn)
{
    Picture *picture = drawn->picture;
    picture_set_scale(picture, scale_of(drawn->request));
    picture_add_key(picture, (LegendKey){KEY_ANY_COLOUR, 0, "figures, coloured by id"});
    if (drawn->shows_hulls)
        picture_add_key(picture, (LegendKey){KEY_LINE, COLOUR_LINE, "hulls of large figures"});
    picture_add_key(picture, (LegendKey){KEY_AREA, COLOUR_BACKGROUND, "no figure"});
    if (drawn->shows_gaps)
        picture_add_key(picture, (LegendKey){KEY_AREA, COLOUR_NODATA, "nodata"});
    if (drawn->largest[0].id)
        picture_add_key(picture, (LegendKey){KEY_HEADING, 0, "largest:"});
    for (int i = 0; i < MOST_TAGS && drawn->largest[i].id; i++) {
        const LargeFigure *figure = &drawn->largest[i];
        LegendKey key = {.kind = KEY_AREA, .colour = picture_colour((uint64_t)figure->id)};
        snprintf(key.text, sizeof key.text, "id %" PRId64 ", %" PRId64 " px", figure->id,
                 figure->pixels);
        picture_add_key(picture, key);
        PictureTag tag = {.place = place_of_tag(drawn, i)};
        snprintf(tag.text, sizeof tag.text, "%" PRId64, figure->id);
        picture_add_tag(picture, tag);
    }
}

static void join_lattices(Buffer *into, const Buffer *child, void *user)
{
    (void)user;
    for (size_t i = 0; i < MIN(into->count, child->count); i++)
        into->items[i] |= child->items[i];
}

void figure_picture_close(FigurePicture **handle)
{
    FigurePicture *drawn = *handle;
    if (!drawn)
        return;
    Job *job = drawn->request->job;
    counters_phase(&job->counters, "write picture");
    size_t points = drawn->lattice ? (size_t)drawn->cols * (size_t)drawn->rows : 0;
    Buffer lattice = {drawn->lattice, points, points};
    topo_reduce(job->topo, &lattice, join_lattices, NULL);
    drawn->lattice = lattice.items;
    topo_max(job->topo, &drawn->shows_gaps, 1);
    topo_max(job->topo, &drawn->shows_hulls, 1);
    if (job_is_root(job) && job_ok(job) && drawn->lattice)
        explain(drawn);
    picture_close(&drawn->picture);
    run_list_free(&drawn->gaps);
    free(drawn->lattice);
    free(drawn);
    *handle = NULL;
}
