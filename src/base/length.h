/* A length as users write it: pixels as in "12.5", or metres as in "100m" and "5km". */
#ifndef BASE_LENGTH_H
#define BASE_LENGTH_H

#include <stdbool.h>

typedef struct {
    double size; /* finite, and not negative */
    bool in_metres;
} Length;

/* Whether the text is one. The locale does not count. */
bool length_parse(const char *text, Length *length);

#endif
