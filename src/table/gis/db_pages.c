#include "table/gis/db_pages.h"

#include "table/gis/db_record.h"

enum {
    PENDING_BYTES = 32 * DB_PAGE, /* they are still in the cache when the kernel copies them */
    PAGE_COUNT_OFFSET = 28,
    LOCK_PAGE = (1 << 30) / DB_PAGE + 1, /* SQLite keeps it for locks */

    LEAF_PAGE = 13,
    LEAF_HEAD = 8,
    INNER_PAGE = 5,
    INNER_HEAD = 12,
    POINTER_BYTES = 2, /* from a page's head to a cell */
    LINK_BYTES = 4,    /* to another page */
    MOST_CHILDREN = (DB_PAGE - INNER_HEAD) / (POINTER_BYTES + LINK_BYTES + DB_VARINT_MOST_BYTES),

    MOST_IN_LEAF = DB_PAGE - 35, /* of one record */
    LEAST_IN_LEAF = (DB_PAGE - 12) * 32 / 255 - 23,
    OVERFLOW_BYTES = DB_PAGE - LINK_BYTES
};

typedef struct {
    uint64_t page;
    int64_t last_key;
} DbChild;

static void write_pending(DbPages *pages)
{
    Buffer *pending = &pages->pending;
    outfile_write(pages->out, (int64_t)pages->count * DB_PAGE - (int64_t)pending->count,
                  pending->items, pending->count);
    pending->count = 0;
}

static uint32_t page_after(uint32_t page)
{
    return page + 1 + (page + 1 == LOCK_PAGE);
}

/* Room for the next page, whose number is then the count. NULL after a failure. */
static uint8_t *new_page(DbPages *pages)
{
    Status *status = &pages->out->job->status;
    if (pages->count % (PENDING_BYTES / DB_PAGE) == 0 || pages->count + 1 == LOCK_PAGE)
        write_pending(pages);
    if (pages->count >= INT32_MAX)
        status_fail(status, "%s: too large for SQLite; write a .parquet file", pages->out->name);
    if (!status_ok(status) || !array_reserve(&pages->pending, DB_PAGE, status))
        return NULL;
    pages->count = page_after(pages->count);
    pages->pending.count += DB_PAGE;
    return pages->pending.items + pages->pending.count - DB_PAGE;
}

void db_pages_close(DbPages *pages)
{
    uint8_t count[sizeof pages->count];
    db_put_32(count, pages->count);
    write_pending(pages);
    outfile_write(pages->out, PAGE_COUNT_OFFSET, count, sizeof count);
    array_free(&pages->pending);
}

void db_table_open(DbTable *table, DbPages *pages, uint32_t root)
{
    *table = (DbTable){pages, root, .children = {.scratch = &pages->out->job->scratch},
                       .content = DB_PAGE};
}

/* Gives the page in `leaf` its head and its place, and starts the next. */
static void end_page(DbTable *table, int kind, int64_t last_key, bool is_root)
{
    uint8_t *page = table->leaf;
    size_t used = (kind == LEAF_PAGE ? LEAF_HEAD : INNER_HEAD) + table->cells * POINTER_BYTES;
    page[0] = (uint8_t)kind;
    db_put_16(db_put_16(page + 3, table->cells), table->content);
    memset(page + used, 0, table->content - used);
    table->cells = 0;
    table->content = DB_PAGE;
    uint8_t *place = is_root ? NULL : new_page(table->pages);
    if (is_root)
        outfile_write(table->pages->out, (int64_t)(table->root - 1) * DB_PAGE, page, DB_PAGE);
    if (!place)
        return;
    memcpy(place, page, DB_PAGE);
    spool_append(&table->children, &(DbChild){table->pages->count, last_key}, sizeof(DbChild));
}

static uint8_t *new_cell(DbTable *table, size_t head, size_t size)
{
    table->content -= size;
    db_put_16(table->leaf + head + table->cells++ * POINTER_BYTES, table->content);
    return table->leaf + table->content;
}

static size_t bytes_in_leaf(size_t size)
{
    if (size <= MOST_IN_LEAF)
        return size;
    size_t rest = LEAST_IN_LEAF + (size - LEAST_IN_LEAF) % OVERFLOW_BYTES;
    return rest <= MOST_IN_LEAF ? rest : LEAST_IN_LEAF;
}

void db_table_begin_row(DbTable *table, int64_t key, size_t size)
{
    size_t in_leaf = bytes_in_leaf(size);
    size_t cell = db_varint_size(size) + db_varint_size((uint64_t)key) + in_leaf +
                  (in_leaf < size ? LINK_BYTES : 0);
    if (LEAF_HEAD + (table->cells + 1) * POINTER_BYTES + cell > table->content)
        end_page(table, LEAF_PAGE, table->last_key, false);
    table->next =
        db_put_varint(db_put_varint(new_cell(table, LEAF_HEAD, cell), size), (uint64_t)key);
    if (in_leaf < size)
        db_put_32(table->next + in_leaf, page_after(table->pages->count));
    table->last_key = key;
    table->due = size;
    table->due_in_leaf = in_leaf;
    table->overflow_room = 0;
}

static void put_overflow(DbTable *table, const uint8_t *bytes, size_t size)
{
    DbPages *pages = table->pages;
    for (size_t part; size; bytes += part, size -= part) {
        if (!table->overflow_room) {
            uint8_t *page = new_page(pages);
            if (!page)
                return;
            if (table->due < OVERFLOW_BYTES)
                memset(page, 0, DB_PAGE);
            db_put_32(page, table->due > OVERFLOW_BYTES ? page_after(pages->count) : 0);
            table->overflow_room = OVERFLOW_BYTES;
        }
        part = MIN(size, table->overflow_room);
        memcpy(pages->pending.items + pages->pending.count - table->overflow_room, bytes, part);
        table->overflow_room -= part;
        table->due -= part;
    }
}

void db_table_put(DbTable *table, const uint8_t *bytes, size_t size)
{
    size_t part = MIN(size, table->due_in_leaf);
    table->next = mempcpy(table->next, bytes, part);
    table->due_in_leaf -= part;
    table->due -= part;
    if (part < size)
        put_overflow(table, bytes + part, size - part);
}

void db_table_add_row(DbTable *table, int64_t key, const uint8_t *record, size_t size)
{
    db_table_begin_row(table, key, size);
    db_table_put(table, record, size);
}

/* A page has a cell for each child but the last, which its head names. */
static void write_inner_page(DbTable *table, uint64_t first, uint64_t end, bool is_root)
{
    for (uint64_t i = first; i < end; i++) {
        const DbChild *child = spool_item(&table->children, i, sizeof *child, false);
        if (!child)
            return;
        uint64_t key = (uint64_t)child->last_key;
        if (i + 1 < end) {
            uint8_t *cell = new_cell(table, INNER_HEAD, LINK_BYTES + db_varint_size(key));
            db_put_varint(db_put_32(cell, (uint32_t)child->page), key);
        } else {
            db_put_32(table->leaf + INNER_HEAD - LINK_BYTES, (uint32_t)child->page);
            end_page(table, INNER_PAGE, child->last_key, is_root);
        }
    }
}

/* The pages of a level share the children evenly, because each must have two. */
void db_table_close(DbTable *table)
{
    if (table->last_key)
        end_page(table, LEAF_PAGE, table->last_key, !table->children.size);
    for (uint64_t first = 0, count;
         (count = table->children.size / sizeof(DbChild) - first) && job_ok(table->pages->out->job);
         first += count) {
        uint64_t parents = (uint64_t)divide_up((int64_t)count, MOST_CHILDREN);
        for (uint64_t i = 0; i < parents; i++)
            write_inner_page(table, first + count * i / parents, first + count * (i + 1) / parents,
                             parents == 1);
    }
    spool_free(&table->children);
}
