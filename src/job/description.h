/* What a job says of itself, for its report. */
#ifndef JOB_DESCRIPTION_H
#define JOB_DESCRIPTION_H

#include <limits.h>
#include <stdint.h>

enum { DESCRIPTION_MOST_FACTS = 12 };

typedef struct {
    const char *key; /* NULL after the last */
    char value[256];
} Fact;

typedef struct {
    char input[PATH_MAX];
    int64_t size;
    const char *unit; /* of that size; NULL if there is no input */
    int bands;        /* to a block; 0 if no image was cut */
    Fact facts[DESCRIPTION_MOST_FACTS];
} Description;

#endif
