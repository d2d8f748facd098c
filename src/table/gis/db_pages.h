/* Fills empty tables of a closed SQLite file by appending their pages, which costs little more than
 * copying the records (sqlite.org/fileformat.html, "B-tree Pages"). Failures are the job's. */
#ifndef TABLE_GIS_DB_PAGES_H
#define TABLE_GIS_DB_PAGES_H

#include "job/outfile.h"

enum { DB_PAGE = 16384 };

/* Zeroed but for its first two fields, it is ready. */
typedef struct {
    OutFile *out;
    uint32_t count; /* of the file's pages, which are numbered from 1 */
    Buffer pending; /* the last of them */
} DbPages;

/* Writes what is pending, and frees it. After the last table was closed. */
void db_pages_close(DbPages *pages);

/* It must not move. */
typedef struct {
    DbPages *pages;
    uint32_t root;
    int64_t last_key; /* 0 while it is empty */
    Spool children;   /* the full leaves, and later the pages above them */

    uint8_t leaf[DB_PAGE];
    size_t cells, content; /* of the leaf: how many, and where they start */

    size_t due, due_in_leaf; /* bytes of the newest record that are yet to come */
    uint8_t *next;           /* where they go in the leaf */
    size_t overflow_room;    /* at the end of the newest page */
} DbTable;

/* `root` is the page that SQLite gave it. */
void db_table_open(DbTable *table, DbPages *pages, uint32_t root);

/* Starts a row, whose key is above the last. Its record follows in any pieces, before any other
 * table gets a row. */
void db_table_begin_row(DbTable *table, int64_t key, size_t size);
void db_table_put(DbTable *table, const uint8_t *bytes, size_t size);

void db_table_add_row(DbTable *table, int64_t key, const uint8_t *record, size_t size);

/* Accepts one that is zeroed. */
void db_table_close(DbTable *table);

#endif
