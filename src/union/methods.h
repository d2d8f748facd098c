/* The ways to a union. Each is collective, takes the rectangles that this rank happens to hold,
 * none of them empty, and may change or replace them. */
#ifndef UNION_METHODS_H
#define UNION_METHODS_H

#include "job/job.h"
#include "union/rect.h"

void union_by_sweep(Job *job, RectArray *rects, UnionShare *findings);
void union_by_slabs(Job *job, RectArray *rects, UnionShare *findings);

#endif
