/* A coordinate system that the user names, in place of the files' own. */
#ifndef GEO_GIVEN_CRS_H
#define GEO_GIVEN_CRS_H

#include "base/buffer.h"

/* Packs as GeoKeys anything that PROJ reads, or a file that holds it. Other text is a misuse. */
bool given_crs_pack(const char *given, Buffer *flat, Status *status);

#endif
