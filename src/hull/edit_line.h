/* The lines that an editor understands. */
#ifndef HULL_EDIT_LINE_H
#define HULL_EDIT_LINE_H

#include "base/status.h"
#include "points_csv/decimal.h"

typedef enum { VERB_NONE, VERB_INSERT, VERB_DELETE, VERB_INSIDE, VERB_REPORT } Verb;

/* Plain data, so that it can travel. */
typedef struct {
    Verb verb;
    Decimal x, y;
} EditLine;

/* A blank line or a comment has VERB_NONE. A bad line returns false, and `refusal` says why. */
bool edit_line_parse(const char *line, size_t length, EditLine *request, Status *refusal);

#endif
