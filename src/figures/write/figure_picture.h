/* The picture of the figures: their pixels and hulls, what is missing, and the ids of the largest.
 */
#ifndef FIGURES_WRITE_FIGURE_PICTURE_H
#define FIGURES_WRITE_FIGURE_PICTURE_H

#include "figures/core/store.h"
#include "picture/picture.h"

typedef struct FigurePicture FigurePicture;

/* Collective, before the scan. NULL on all ranks if any has failed. */
FigurePicture *figure_picture_open(const Request *request);

/* Collective, once the figures are numbered. Their pixels follow, row by row. */
void figure_picture_add_figures(FigurePicture *drawn, Store *store);
void figure_picture_add_row(FigurePicture *drawn, const RunRow *ids);

/* Collective, also after a failure. Accepts NULL. */
void figure_picture_close(FigurePicture **handle);

#endif
