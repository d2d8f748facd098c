/* The small files beside an image, and as much of XML as GDAL's notes in them need. */
#ifndef GEO_SIDE_FILE_H
#define GEO_SIDE_FILE_H

#include "base/buffer.h"

/* The start of the file whose name is `stem` bytes of `path` and then `ending`, to be freed; or
 * NULL. */
char *side_file_read(const char *path, size_t stem, const char *ending, Status *status);

/* The same of the image's .aux.xml. */
static inline char *side_file_read_aux(const char *path, Status *status)
{
    return side_file_read(path, strlen(path), ".aux.xml", status);
}

/* The first start tag of this name, from just after the name; or NULL. `text` may be NULL. */
const char *xml_tag(const char *text, const char *name);

/* What follows that tag, or NULL if the element is empty or absent. */
const char *xml_content(const char *text, const char *name);

/* The value of an attribute of that tag, from just after its opening quote; or NULL. */
const char *xml_attribute(const char *tag, const char *name);

#endif
