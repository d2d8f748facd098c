/* FRAGSTATS' measures (McGarigal, Cushman and Ene), from the sums of a landscape. */
#ifndef METRICS_FORMULAS_H
#define METRICS_FORMULAS_H

#include "metrics/sums.h"

typedef struct {
    double mean, sd, cv;
} Distribution;

/* In FRAGSTATS' names and units. What is undefined is NaN, and what no column needs may be
 * anything.
 */
typedef struct {
    double area, np, pd, lpi, te, ed, lsi;
    Distribution of[SERIES_SHOWN];
    double pafrac, tca, ndca, dcad, pladj, iji, cohesion, division, mesh, split, ai;
    double pland, cpland, clumpy;                                 /* of a class */
    double contag, pr, prd, shdi, sidi, msidi, shei, siei, msiei; /* of a landscape */
} MetricValues;

/* A class's edges with the other classes. */
typedef struct {
    int64_t count;
    double metres, entropy; /* of the shares that the others have in those metres */
} ClassEdges;

/* What the rows of one landscape have in common. */
typedef struct {
    const SumScales *scales;
    unsigned work;
    const Landscape *landscape;
    ClassSums all;
    double area;
    ARRAY(ClassEdges) edges; /* of each class */
} Formulas;

/* Begins a landscape, which must last until the next. Set `scales` and `work` first. */
bool formulas_begin(Formulas *formulas, const Landscape *landscape, Status *status);

/* `class` counts among those of the landscape. */
void formulas_of_class(const Formulas *formulas, size_t class, MetricValues *values);
void formulas_of_landscape(const Formulas *formulas, MetricValues *values);

void formulas_free(Formulas *formulas);

#endif
