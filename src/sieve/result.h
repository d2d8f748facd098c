/* The sieved image, in a file or the caller's memory, with all else as the input has it. */
#ifndef SIEVE_RESULT_H
#define SIEVE_RESULT_H

#include "figures/labels/piece_labels.h"
#include "raster_out/memory_raster.h"

#include <mathull/sieve.h>

/* Zeroed, it may be closed. */
typedef struct {
    const Request *request;
    Buffer colours;
    bool copies_rest; /* the pixels in no patch may have other values than the raster's fill */
    bool marks_gaps;  /* but all missing ones get that, since the files disagree on nodata */
    RasterOut *file;
    MemoryRaster memory;
} SieveResult;

/* Collective, once connected. False on all ranks if any has failed. */
bool sieve_result_open(SieveResult *result, const Request *request,
                       const mathull_sieve_options *options);

/* With the labels that chains_follow leaves. Not collective. */
void sieve_result_paint(SieveResult *result, PieceLabels *labels);

/* Collective. Writes the file. */
void sieve_result_close(SieveResult *result);

#endif
