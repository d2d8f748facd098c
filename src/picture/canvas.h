/* What one rank has drawn of a picture. Areas add up and strokes take the maximum, both in
 * integers, so canvases can be joined in any order. */
#ifndef PICTURE_CANVAS_H
#define PICTURE_CANVAS_H

#include "picture/picture.h"

/* Areas are sampled at this many places along each side of a cell. */
enum { CANVAS_SAMPLES = 8 };

typedef enum { LAYER_DOTS, LAYER_LINES, LAYER_COUNT } Layer;

/* One pixel of the picture. */
typedef struct {
    uint64_t area; /* 16-bit sums over its filled samples: their count, red, green and blue */
    uint32_t strokes[LAYER_COUNT]; /* opacity in the top byte, then the colour */
} CanvasCell;

/* It must not move. */
typedef struct {
    int32_t image_width, image_height;
    int32_t width, height;
    Spool rows;     /* an item of cells for each */
    bool *is_drawn; /* the other rows take no memory */
} Canvas;

bool canvas_create(Canvas *canvas, int32_t image_width, int32_t image_height, Scratch *scratch);
void canvas_free(Canvas *canvas);

void canvas_fill(Canvas *canvas, Box box, Colour colour);
/* Covers what is within `radius` cells of a segment of the image. */
void canvas_stroke(Canvas *canvas, Layer layer, Spot from, Spot to, double radius, Colour colour);

/* From `place` to the segment between the origin and `end`. */
double distance_to_segment(Spot place, Spot end);

/* Appends the cells of these rows that are not blank, for canvas_join on another rank. All rows up
 * to `bottom` are then given up. */
void canvas_pack(Canvas *canvas, int32_t top, int32_t bottom, Buffer *packed, Status *status);
void canvas_join(Canvas *canvas, const Buffer *packed);

/* Three bytes for each cell: red, green and blue, in rows of `width` pixels. */
void canvas_render(Canvas *canvas, uint8_t *rgb, int32_t width);

#endif
