/* XML of any length, read by expat an element at a time. Names are compared without regard to case,
 * as GDAL does. */
#ifndef GEO_XML_H
#define GEO_XML_H

#include "base/buffer.h"

typedef struct XmlElement {
    struct XmlElement *parent; /* NULL for the root */
    Buffer words; /* its name, then its attributes' names and values, each with a terminator */
    Buffer text;
} XmlElement;

/* Called at the end of each element. A document that is not UTF-8 is read again as Latin-1, so an
 * element may come twice. */
typedef struct {
    void (*visit)(void *user, const XmlElement *element);
    void *user;
} XmlVisitor;

/* Both are false if the XML is not well formed. What precedes the fault has then been visited. A
 * text that is NULL, and a file that is absent or empty, have no elements and no fault. */
bool xml_read_text(const char *text, XmlVisitor visitor, Status *status);
bool xml_read_file(int descriptor, const char *name, XmlVisitor visitor, Status *status);

/* If the element and its parents have the names of a path such as "a/b/c", the one named first.
 * Else NULL. */
const XmlElement *xml_match(const XmlElement *element, const char *path);

static inline const char *xml_name(const XmlElement *element)
{
    return (const char *)element->words.items;
}

/* Empty if there is none. The text starts after any white space. */
const char *xml_attribute(const XmlElement *element, const char *name);
const char *xml_text(const XmlElement *element);

#endif
