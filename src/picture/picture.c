#include "picture/picture.h"

#include "base/sort.h"
#include "job/outfile.h"
#include "picture/legend.h"

#include <png.h>

enum { MOST_WAITING_DOTS = 1 << 14 };

typedef struct {
    Spot centre;
    double radius;
    Colour colour;
} PictureDot;

struct Picture {
    Job *job;
    OutFile file;
    Canvas canvas;
    ARRAY(PictureDot) dots; /* that wait to be drawn, */
    KeyedArray dot_rows;    /* and the row of the canvas for each */
    PictureLegend legend;
};

static void picture_free(Picture **picture)
{
    if (!*picture)
        return;
    canvas_free(&(*picture)->canvas);
    array_free(&(*picture)->dots);
    array_free(&(*picture)->dot_rows);
    array_free(&(*picture)->legend.keys);
    array_free(&(*picture)->legend.tags);
    free(*picture);
    *picture = NULL;
}

Picture *picture_open(Job *job, const char *path, int32_t width, int32_t height)
{
    Picture *picture = memory_new(1, sizeof *picture, &job->status);
    if (picture && outfile_check_extension(path, ".png", &job->status)) {
        picture->job = job;
        canvas_create(&picture->canvas, width, height, &job->scratch);
    }
    if (!job_agree(job) || !picture || !outfile_open(&picture->file, job, path, OUTPUT_PICTURE))
        picture_free(&picture);
    return picture;
}

double picture_scale(const Picture *picture)
{
    const Canvas *canvas = &picture->canvas;
    return (double)MAX(canvas->width, canvas->height) /
           MAX(canvas->image_width, canvas->image_height);
}

void picture_fill(Picture *picture, Box box, Colour colour)
{
    canvas_fill(&picture->canvas, box, colour);
}

void picture_fill_runs(Picture *picture, const RunRow *row, Colour colour)
{
    for (size_t i = 0; i < row->count; i++)
        picture_fill(picture, (Box){row->runs[i].start, row->y, row->runs[i].end, row->y + 1},
                     colour);
}

/* From top to bottom, because much of the canvas may be on disk. */
static void draw_dots(Picture *picture)
{
    KeyedArray *rows = &picture->dot_rows;
    sort_keyed(rows->items, rows->count, &picture->job->status);
    for (size_t i = 0; i < rows->count && job_ok(picture->job); i++) {
        PictureDot dot = picture->dots.items[rows->items[i].value];
        canvas_stroke(&picture->canvas, LAYER_DOTS, dot.centre, dot.centre, dot.radius, dot.colour);
    }
    picture->dots.count = rows->count = 0;
}

void picture_dot(Picture *picture, Spot centre, double radius, Colour colour)
{
    Status *status = &picture->job->status;
    double row = centre.y * picture_scale(picture);
    Keyed place = {row > 0 ? (uint64_t)MIN(row, picture->canvas.height) : 0, picture->dots.count};
    if (array_push(&picture->dots, ((PictureDot){centre, radius, colour}), status))
        array_push(&picture->dot_rows, place, status);
    if (picture->dots.count == MOST_WAITING_DOTS)
        draw_dots(picture);
}

void picture_line(Picture *picture, Spot from, Spot to, double thickness, Colour colour)
{
    canvas_stroke(&picture->canvas, LAYER_LINES, from, to, thickness / 2, colour);
}

void picture_add_key(Picture *picture, LegendKey key)
{
    array_push(&picture->legend.keys, key, &picture->job->status);
}

void picture_add_tag(Picture *picture, PictureTag tag)
{
    array_push(&picture->legend.tags, tag, &picture->job->status);
}

void picture_set_scale(Picture *picture, ScaleBar scale)
{
    picture->legend.scale = scale;
}

/* Up the merge tree, a strip at a time, so that a rank holds little beside its own canvas. */
static void join_canvases(Topology *topo, Canvas *canvas)
{
    enum { STRIP_ROWS = 16 };
    Buffer packed = {0};
    for (int32_t top = 0; top < canvas->height; top += STRIP_ROWS) {
        for (int i = 0; i < topo->child_count; i++) {
            topo_receive(topo, topo->children[i], &packed);
            if (status_ok(topo->status))
                canvas_join(canvas, &packed);
            packed.count = 0;
        }
        if (topo->parent != TOPO_NONE) {
            canvas_pack(canvas, top, MIN(top + STRIP_ROWS, canvas->height), &packed, topo->status);
            topo_send(topo, topo->parent, packed.items, packed.count);
            packed.count = 0;
        }
    }
    array_free(&packed);
}

static void write_png(Picture *picture)
{
    Status *status = &picture->job->status;
    Sheet sheet = legend_render(&picture->legend, &picture->canvas, status);
    canvas_free(&picture->canvas);
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)sheet.width,
                       .height = (png_uint_32)sheet.height,
                       .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *png = memory_new(size, 1, status);
    if (sheet.rgb && png) {
        if (png_image_write_to_memory(&image, png, &size, false, sheet.rgb, 0, NULL))
            outfile_write(&picture->file, 0, png, size);
        else
            status_fail(status, "%s: cannot write: %s", picture->file.name, image.message);
    }
    outfile_close(&picture->file);
    free(sheet.rgb);
    free(png);
}

void picture_close(Picture **picture)
{
    if (!*picture)
        return;
    Job *job = (*picture)->job;
    counters_phase(&job->counters, "write picture");
    draw_dots(*picture);
    join_canvases(job->topo, &(*picture)->canvas);
    if (job_is_root(job) && job_ok(job))
        write_png(*picture);
    picture_free(picture);
}
