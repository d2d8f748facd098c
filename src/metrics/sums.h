/* All that the measures are computed from. The sums are integers, so they do not depend on the
 * order in which patches, edges and blocks are added. */
#ifndef METRICS_SUMS_H
#define METRICS_SUMS_H

#include "metrics/division.h"
#include "metrics/series.h"

/* Work that is done only if some column asks for it. */
typedef enum {
    WORK_EDGES = 1 << 0,
    WORK_SHAPE = 1 << 1,
    WORK_FRAC = 1 << 2,
    WORK_PARA = 1 << 3,
    WORK_CONTIG = 1 << 4,
    WORK_CORE = 1 << 5,
    WORK_CORE_COUNT = 1 << 6,
    WORK_NEAREST = 1 << 7,
    WORK_PAFRAC = 1 << 8
} MetricWork;

/* A number that each patch has. Areas are in square metres. */
typedef enum {
    SERIES_AREA,
    SERIES_SHAPE,
    SERIES_FRAC,
    SERIES_PARA,
    SERIES_CONTIG,
    SERIES_CORE,
    SERIES_CAI,
    SERIES_ENN,
    SERIES_SHOWN, /* the rest serve a regression */
    SERIES_LOG_PERIMETER = SERIES_SHOWN,
    SERIES_LOG_AREA,
    SERIES_LOG_PRODUCT,
    SERIES_COUNT
} SeriesKind;

/* The units of the sums, to 1. */
typedef struct {
    double series[SERIES_COUNT];
    double metre;
} SumScales;

#define COHESION_SCALE 0x1p30

/* Of the patches of one kind. */
typedef struct {
    uint64_t kind;
    int64_t patches, pixels, cores;
    int64_t perimeter;      /* pixel edges */
    int64_t with_neighbour; /* patches in SERIES_ENN */
    int64_t largest;        /* in the units of SERIES_AREA */
    Int128 cohesion;        /* perimeter times the root of the pixels */
    SeriesSums series[SERIES_COUNT];
} ClassSums;

/* Of the pixel edges between two classes of a landscape. */
typedef struct {
    uint64_t pair; /* the lower kind, followed by the bits of the higher class */
    int64_t count;
    Int128 length;
} EdgeSums;

typedef struct {
    uint64_t number;
    ARRAY(ClassSums) classes; /* both ascending */
    ARRAY(EdgeSums) edges;
} Landscape;

/* `georef` is NULL if a pixel counts as a metre. */
SumScales sum_scales(const Georef *georef, Box image);

void class_sums_join(ClassSums *into, const ClassSums *more);

static inline void edge_sums_join(EdgeSums *into, const EdgeSums *more)
{
    into->count += more->count;
    into->length += more->length;
}

#endif
