/* The estimated work in any box of an image, from the compressed sizes of its tiles. */
#ifndef IMAGE_WORKLOAD_H
#define IMAGE_WORKLOAD_H

#include "image/image.h"

/* Work is counted in plain pixels, and spread evenly within each cell of a lattice. */
typedef struct {
    int32_t width, height;
    int32_t cell_width, cell_height, cols, rows;
    double *sums; /* above and left of each corner of the lattice */
} Workload;

/* On rank 0, which has the costs. Free `sums` afterwards. */
bool workload_estimate(Workload *work, const Image *image, Status *status);

/* The box may reach past the image's right and bottom edges. */
double workload_in(const Workload *work, Box box);

/* The same, and quicker, for a box that starts at (0, 0). */
double workload_before(const Workload *work, int32_t right, int32_t bottom);

#endif
