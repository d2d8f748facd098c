/* The union's contour as a table: of polygons if its format stores shapes, else of corners. */
#ifndef UNION_CONTOUR_OUT_H
#define UNION_CONTOUR_OUT_H

#include "table/table.h"
#include "union/rect.h"

typedef struct {
    Table *table; /* NULL if there is to be no contour */
    Georef *georef;
    bool has_shapes;
} ContourOut;

struct mathull_image;

/* Collective, before the heavy work. `output` and `like` may be NULL. */
void contour_out_open(ContourOut *out, Job *job, const mathull_output *output,
                      const struct mathull_image *like);

/* Collective, also after a failure. Writes the polygons, frees the edges, and returns how many
 * polygons this rank had. Coordinates are in units of 10^-decimals. */
int64_t contour_out_close(ContourOut *out, Job *job, EdgeArray *edges, int decimals);

/* 10^decimals, the same on every CPU. */
static inline double scale_of(int decimals)
{
    double scale = 1;
    while (decimals--)
        scale *= 10;
    return scale;
}

#endif
