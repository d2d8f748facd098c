/* Text on its way from the root to a file, and JSON to put in it.
 *
 * A NULL in place of a JSON value means that memory ran out. It spreads to whatever the value is
 * put into, so one check at the end is enough. */
#ifndef REPORT_TEXT_OUT_H
#define REPORT_TEXT_OUT_H

#include "job/outfile.h"

#include <jansson.h>

typedef struct {
    OutFile *file;
    Status *status;
    Buffer pending;
    int64_t written;
} TextOut;

/* Writes the pending bytes if there are many. */
void text_spill(TextOut *text);
/* Writes the rest, closes the file and frees the buffer. */
void text_close(TextOut *text);
/* Takes over `value`. `flags` are Jansson's. */
void text_add_json(TextOut *text, json_t *value, size_t flags);
/* In JSON's quotes. */
void text_add_string(TextOut *text, const char *string);

/* A string of any bytes: those that are not UTF-8 become U+FFFD. */
json_t *json_of_text(const char *text);
/* Rounded to whole nanoseconds. */
json_t *json_of_seconds(double seconds);
/* Both take over `value`. After a failure the container is freed, and becomes NULL. */
void json_add(json_t **array, json_t *value);
void json_put(json_t **object, const char *key, json_t *value);

#endif
