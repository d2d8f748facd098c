/* A PNG overview of an image of any size, scaled down or up to fit a screen. Any rank may draw
 * anywhere and in any order: the picture depends only on what was drawn. Places are in the image's
 * pixel coordinates, and what lies outside is clipped. */
#ifndef PICTURE_PICTURE_H
#define PICTURE_PICTURE_H

#include "base/box.h"
#include "geometry/point.h"
#include "job/job.h"
#include "runs/runs.h"

typedef uint32_t Colour; /* 0xRRGGBB */

/* These suit the dark background. */
enum {
    COLOUR_MUTED = 0x3d5a80, /* what lies under the subject */
    COLOUR_PLAIN = 0x4cc9f0,
    COLOUR_ACCENT = 0xffb703,
    COLOUR_LINE = 0xf8f9fa
};

typedef struct Picture Picture;

/* Collective, once connected and before the heavy work. NULL on all ranks if any has failed. What
 * is no image can be drawn on one of about 1200 pixels a side, which is not scaled. */
Picture *picture_open(Job *job, const char *path, int32_t width, int32_t height);

/* Picture pixels for one of the image: tells what is too small to be worth drawing. */
double picture_scale(const Picture *picture);

/* A colour that stands out. Close numbers get distant ones. */
Colour picture_colour(uint64_t number);

/* Areas lie at the bottom. No pixel may be filled twice, by this rank or another. */
void picture_fill(Picture *picture, Box box, Colour colour);
void picture_fill_runs(Picture *picture, const RunRow *row, Colour colour);

/* Dots lie over areas, and lines over both. They may overlap. Sizes are in picture pixels. */
void picture_dot(Picture *picture, Spot centre, double radius, Colour colour);
void picture_line(Picture *picture, Spot from, Spot to, double thickness, Colour colour);

/* Collective, also after a failure: joins what the ranks drew, writes the file and frees the
 * picture. Accepts NULL. */
void picture_close(Picture **picture);

#endif
