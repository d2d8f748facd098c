#include "picture/picture.h"

#include "job/outfile.h"
#include "picture/canvas.h"

#include <png.h>

struct Picture {
    Job *job;
    OutFile file;
    Canvas canvas;
};

static void picture_free(Picture **picture)
{
    if (*picture)
        canvas_free(&(*picture)->canvas);
    free(*picture);
    *picture = NULL;
}

Picture *picture_open(Job *job, const char *path, int32_t width, int32_t height)
{
    Picture *picture = memory_new(1, sizeof *picture, &job->status);
    if (picture && outfile_check_extension(path, ".png", &job->status)) {
        picture->job = job;
        canvas_create(&picture->canvas, width, height, &job->status);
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

/* Eleven hues in three shades, so that few neighbours share a colour. */
Colour picture_colour(uint64_t number)
{
    static const Colour palette[] = {0x4cc9f0, 0xf4a261, 0x80d46b, 0xef6f9c, 0xffd45e, 0x9d8df1,
                                     0x2ec4b6, 0xf0705a, 0x5b9bf8, 0xc5dc5a, 0xd484e8};
    static const Colour sixteenths[] = {16, 14, 12};
    Colour hue = palette[number % COUNT_OF(palette)];
    Colour shade = sixteenths[number % COUNT_OF(sixteenths)];
    return ((hue & 0xff00ff) * shade / 16 & 0xff00ff) | ((hue & 0xff00) * shade / 16 & 0xff00);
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

void picture_dot(Picture *picture, Spot centre, double radius, Colour colour)
{
    canvas_stroke(&picture->canvas, LAYER_DOTS, centre, centre, radius, colour);
}

void picture_line(Picture *picture, Spot from, Spot to, double thickness, Colour colour)
{
    canvas_stroke(&picture->canvas, LAYER_LINES, from, to, thickness / 2, colour);
}

/* Up the merge tree. A rank holds its own canvas and what one child has drawn. */
static void join_canvases(Topology *topo, Canvas *canvas)
{
    Buffer packed = {0};
    for (int i = 0; i < topo->child_count; i++) {
        topo_receive(topo, topo->children[i], &packed);
        if (status_ok(topo->status))
            canvas_join(canvas, &packed);
        packed.count = 0;
    }
    if (topo->parent != TOPO_NONE) {
        canvas_pack(canvas, &packed, topo->status);
        topo_send(topo, topo->parent, packed.items, packed.count);
    }
    array_free(&packed);
}

static void write_png(Picture *picture)
{
    Status *status = &picture->job->status;
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)picture->canvas.width,
                       .height = (png_uint_32)picture->canvas.height,
                       .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *rgb = memory_new(PNG_IMAGE_SIZE(image), 1, status);
    uint8_t *png = memory_new(size, 1, status);
    if (rgb && png) {
        canvas_render(&picture->canvas, rgb);
        if (png_image_write_to_memory(&image, png, &size, false, rgb, 0, NULL))
            outfile_write(&picture->file, 0, png, size);
        else
            status_fail(status, "%s: cannot write: %s", picture->file.name, image.message);
    }
    outfile_close(&picture->file);
    free(rgb);
    free(png);
}

void picture_close(Picture **picture)
{
    if (!*picture)
        return;
    Job *job = (*picture)->job;
    counters_phase(&job->counters, "write picture");
    join_canvases(job->topo, &(*picture)->canvas);
    if (job_is_root(job) && job_ok(job))
        write_png(*picture);
    picture_free(picture);
}
