/* Packs an R-tree as its entries come, in fixed memory and in the form in which SQLite keeps one.
 * That is many times faster than inserting them, and leaves the nodes full. */
#ifndef TABLE_GIS_RTREE_H
#define TABLE_GIS_RTREE_H

#include "base/sort.h"
#include "table/gis/db_pages.h"
#include "table/gis/extent.h"

#include <sqlite3.h>

/* As in Extent, rounded outwards. */
typedef struct {
    float bounds[4];
} RtreeBox;

typedef struct {
    int64_t id;
    RtreeBox box;
} RtreeEntry;

/* It must not move. */
typedef struct {
    Status *status;
    DbTable nodes, leaf_of_entry;
    ARRAY(RtreeEntry) batch;
    KeyedArray order;
    Spool level; /* the entry of each node in its parent, leaves first */
} Rtree;

/* For the empty tree of two dimensions whose tables NAME_node and NAME_rowid start at these pages.
 */
void rtree_open(Rtree *tree, DbPages *pages, uint32_t node_root, uint32_t rowid_root);

/* Ids rise. */
void rtree_add(Rtree *tree, int64_t id, Extent extent);

/* After the last entry, and before the pages are closed. */
void rtree_end_leaves(Rtree *tree);

/* Once SQLite has the file again: adds the few nodes above the leaves. Returns SQLite's code. */
int rtree_finish(Rtree *tree, sqlite3 *db, const char *name);

void rtree_free(Rtree *tree);

#endif
