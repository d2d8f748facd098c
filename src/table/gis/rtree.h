/* Packs an R-tree from all its entries at once, in the form in which SQLite keeps one. That is many
 * times faster than inserting them, and leaves every node full. */
#ifndef TABLE_GIS_RTREE_H
#define TABLE_GIS_RTREE_H

#include "base/array.h"
#include "table/gis/extent.h"

#include <sqlite3.h>

typedef struct {
    int64_t id;
    float bounds[4]; /* as in Extent, rounded outwards */
} RtreeEntry;

typedef ARRAY(RtreeEntry) RtreeEntries;

RtreeEntry rtree_entry(int64_t id, Extent extent);

/* Fills the empty R-tree `name` of two dimensions. Ids rise, and `all` encloses the entries.
 * Returns SQLite's code. A lack of the project's own memory is recorded in `status` instead. */
int rtree_pack(sqlite3 *db, const char *name, const RtreeEntries *entries, Extent all,
               Status *status);

#endif
