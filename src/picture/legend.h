/* What explains a picture: tags on it, and below it the keys and a scale bar. */
#ifndef PICTURE_LEGEND_H
#define PICTURE_LEGEND_H

#include "picture/canvas.h"
#include "picture/lettering.h"

/* Zeroed, it adds nothing to the picture. */
typedef struct {
    ARRAY(LegendKey) keys;
    ARRAY(PictureTag) tags;
    ScaleBar scale; /* none while its `pixel` is 0 */
} PictureLegend;

/* The canvas with its legend. The caller frees `rgb`, which is NULL if memory is short. */
Sheet legend_render(const PictureLegend *legend, Canvas *canvas, Status *status);

#endif
