/* The files beside an image. */
#ifndef GEO_SIDE_FILE_H
#define GEO_SIDE_FILE_H

#include "geo/xml.h"

/* The first MiB of the file whose name is `stem` bytes of `path` and then `ending`, to be freed; or
 * NULL. */
char *side_file_read(const char *path, size_t stem, const char *ending, Status *status);

/* xml_read_file of the image's .aux.xml. */
bool side_file_visit_aux(const char *path, XmlVisitor visitor, Status *status);

/* Whether an element of an .aux.xml is about this page, from 0, and has this path there. */
bool aux_element_is(const XmlElement *element, int page, const char *path);

#endif
