/* Generated scenes of any size, for demonstrations, tests and scaling studies. */
#ifndef MATHULL_SYNTH_H
#define MATHULL_SYNTH_H

#include <mathull/context.h>

typedef struct {
    size_t size;
    const char *kind;      /* "landscape" (default), "noise", "spiral", "discs" or "chequer" */
    int32_t width, height; /* default 2048 */
    uint64_t seed;
    int32_t scale;  /* size of the features in pixels; each kind has its own default */
    double density; /* noise and discs: the share of cells that are filled; default 0.5 */
} mathull_synth_options;

typedef struct {
    size_t size;
    int32_t width, height;
} mathull_synth_summary;

/* Writes a GeoTIFF of bytes in UTM zone 32 north, with pixels of 10 m. The file is the same on any
 * number of ranks. */
MATHULL_API mathull_code mathull_synth(mathull_context *context,
                                       const mathull_synth_options *options, const char *path,
                                       mathull_synth_summary *summary);

#endif
