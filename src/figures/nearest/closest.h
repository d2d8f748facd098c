/* Turns pairs of pixels into each figure's nearest neighbour. The figures that the sweep is passing
 * have their best so far in a small table. From there it goes to the totals of the block that gave
 * the figure's pixel, perhaps more than once. */
#ifndef FIGURES_NEAREST_CLOSEST_H
#define FIGURES_NEAREST_CLOSEST_H

#include "figures/nearest/skyline.h"
#include "geo/spacing.h"

/* The sums of the accumulator. The last is left out where pixels are square. */
typedef struct {
    uint64_t id;   /* 0 if there is none */
    double square; /* as the PixelSpacing has it */
    double pixels_square;
} Neighbour;

static inline size_t neighbour_size(const PixelSpacing *spacing)
{
    return spacing->kind == SPACING_SQUARE ? offsetof(Neighbour, pixels_square) : sizeof(Neighbour);
}

void neighbour_join(const Accumulation *use, void *into, const void *more);

typedef struct {
    Label figure;
    Neighbour best;
} FigureNeighbour;

/* It must not move. */
typedef struct {
    Accumulation *use;
    PixelSpacing *spacing;
    FigureNeighbour *table;
    Buffer mail;    /* for other blocks */
    bool postpones; /* the totals are too many for memory, so they are visited in order, at the end
                     */
    GroupSpool postponed;
} Closest;

/* `most_address` is the highest of the block's own figures. Free it whatever this returns. */
bool closest_open(Closest *closest, Accumulation *use, PixelSpacing *spacing,
                  uint64_t most_address);
void closest_free(Closest *closest);

/* Makes an address of this block good on any. */
uint64_t closest_address_abroad(const Closest *closest, uint64_t address);

/* Empties the skyline's list. */
void closest_take_pairs(Closest *closest, Skyline *skyline);

/* Collective. Brings all that was found to its block. */
void closest_deliver(Closest *closest);

/* After the last delivery. */
void closest_finish(Closest *closest);

#endif
