/* Runs tell values apart by their bits. In this view of an image of floats, -0 is 0. */
#ifndef SIEVE_ONE_ZERO_H
#define SIEVE_ONE_ZERO_H

#include "figures/core/request.h"
#include "image/reader.h"

/* Zeroed, it may be closed. It must not move. */
typedef struct {
    Image image;
    const Request *request;
    RunReader *source;
} OneZeroImage;

/* Of the request's image and selection. Its block can be read whole, any number of times. */
const Image *one_zero_open(OneZeroImage *view, const Request *request);
void one_zero_close(OneZeroImage *view);

#endif
