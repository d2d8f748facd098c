/* Counts and measures the pixel edges between different classes of one landscape. */
#ifndef METRICS_EDGES_H
#define METRICS_EDGES_H

#include "image/reader.h"
#include "metrics/tally.h"

typedef struct {
    Job *job;
    RunReader *kinds;     /* whose values are kinds */
    const Georef *georef; /* NULL if a pixel counts as a metre */
    double metre;         /* in units of length */
} EdgeSource;

/* Those between the pixels of a box within this rank's block. Not collective. */
void edges_add_within(const EdgeSource *source, Box box, LandscapeTally *tally);

/* Collective. Those along the top and the left side of this rank's block. */
void edges_add_across_seams(const EdgeSource *source, Box block, LandscapeTally *tally);

#endif
