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

enum {
    COLOUR_BACKGROUND = 0x0f1724,
    COLOUR_NODATA = 0x555a61, /* no other colour is grey */
    COLOUR_MUTED = 0x3d5a80,  /* what lies under the subject */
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

/* Each adds to the legend, of which only the root's counts. lettering.h says what text may hold. */
enum { PICTURE_TEXT_SIZE = 64 };

typedef struct {
    enum { KEY_AREA, KEY_LINE, KEY_ANY_COLOUR, KEY_HEADING } kind; /* a heading begins a line */
    Colour colour;
    char text[PICTURE_TEXT_SIZE];
} LegendKey;

typedef struct {
    Spot place;
    char text[PICTURE_TEXT_SIZE];
} PictureTag;

typedef struct {
    double pixel; /* the width of one of the image's */
    bool in_metres;
    bool varies; /* it is true only in the middle row */
} ScaleBar;

void picture_add_key(Picture *picture, LegendKey key);
void picture_add_tag(Picture *picture, PictureTag tag);
void picture_set_scale(Picture *picture, ScaleBar scale);

/* Collective, also after a failure: joins what the ranks drew, writes the file and frees the
 * picture. Accepts NULL. */
void picture_close(Picture **picture);

#endif
