/* The ways to a union. Each is collective, takes the rectangles that this rank happens to hold,
 * none of them empty, and may change or replace them. */
#ifndef RECTANGLES_METHODS_H
#define RECTANGLES_METHODS_H

#include "job/job.h"
#include "rectangles/rect.h"

void union_by_sweep(Job *job, RectArray *rects, Findings *findings);
void union_by_slabs(Job *job, RectArray *rects, Findings *findings);

#endif
