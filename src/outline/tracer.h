/* Sweeps a block from top to bottom and finds the walks around what it holds. A walk is packed as
 * soon as it closes. Nothing here is collective. */
#ifndef OUTLINE_TRACER_H
#define OUTLINE_TRACER_H

#include "outline/walk_store.h"

/* Columns start to end - 1 of one figure, from some row downwards. */
typedef struct {
    int32_t start, end;
    uint64_t figure; /* as the store wants it */

    /* For the tracer. An open path leaves upwards on the left side, and arrives on the right. */
    uint32_t part, head, tail;
} Span;

typedef ARRAY(Span) SpanArray;

enum { STRETCH_CODE_BYTES = 22 };

/* Some steps of an open path. To follow a link is to miss the cache, so a stretch holds as many as
 * fit. The stretches of a path form a ring, whose head knows the tail. */
typedef struct {
    Corner first, last; /* where its first and last steps start */
    uint32_t next, tail;
    uint8_t begin, end; /* the code between those runs from `begin` round to `end` */
    uint8_t code[STRETCH_CODE_BYTES];
} PathStretch;

/* Zeroed but for its first two fields, it is ready. */
typedef struct {
    Status *status;
    WalkStore *walks;
    ARRAY(PathStretch) stretches;
    uint32_t first_spare; /* of a list of stretches that closed walks have given back */
    size_t spare_count;
    Buffer code;
} Tracer;

/* At the edge y, the spans `above` end and those `below` begin. Both come from left to right, and
 * spans of one figure do not touch. A span that goes on unchanged may be left out of both. */
void tracer_advance(Tracer *tracer, int32_t y, const SpanArray *above, SpanArray *below);

void tracer_free(Tracer *tracer);

#endif
