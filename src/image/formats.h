/* Which format reads a source. */
#ifndef IMAGE_FORMATS_H
#define IMAGE_FORMATS_H

#include "image/source/format.h"

/* Looks at the start of the file. */
const SourceFormat *source_format_find(const char *address);

/* Of one whose header has been read. */
const SourceFormat *source_format(const Source *source);

#endif
