/* Kamel and Faloutsos, "On packing R-trees": sort by the Hilbert number of each centre, and fill
 * the nodes in that order, level by level. Rows come from the top of the image downwards, so a
 * batch of them is a strip of the map. Each batch is sorted alone, and fills one subtree.
 *
 * SQLite keeps a tree in three plain tables: NAME_node holds the nodes, NAME_rowid the leaf of each
 * entry, and NAME_parent the parent of each node. The root is node 1. A node is the tree's depth
 * (in the root), a count, and the entries, all big-endian. */
#include "table/gis/rtree.h"

#include "table/gis/db_record.h"

enum {
    ROOT = 1,
    FANOUT = 51, /* SQLite's own, with pages of 2 kB or more */
    BATCH = FANOUT * FANOUT * FANOUT,
    NODE_HEAD = 4,
    NODE_BYTES = NODE_HEAD + FANOUT * sizeof(RtreeEntry),
    HILBERT_BITS = 16,
    LANES = 8 /* Hilbert numbers that are found side by side, in vector registers */
};

/* A step of the last bit, without the call and the unpredictable branch of nextafterf. */
static float float_below(double value)
{
    union {
        float real;
        int32_t bits;
    } near = {(float)value};
    near.bits -= (near.real > value) * (near.bits < 0 ? -1 : 1);
    return near.real;
}

static RtreeBox box_of(Extent extent)
{
    return (RtreeBox){{float_below(extent.min_x), -float_below(-extent.max_x),
                       float_below(extent.min_y), -float_below(-extent.max_y)}};
}

static RtreeBox bounds_of(const RtreeEntry *entries, size_t count)
{
    RtreeBox all = entries[0].box;
    for (size_t i = 1; i < count; i++) {
        const float *bounds = entries[i].box.bounds;
        all = (RtreeBox){{MIN(all.bounds[0], bounds[0]), MAX(all.bounds[1], bounds[1]),
                          MIN(all.bounds[2], bounds[2]), MAX(all.bounds[3], bounds[3])}};
    }
    return all;
}

static uint32_t lattice_place(const float ends[2], double low, double scale)
{
    double share = (((double)ends[0] + ends[1]) / 2 - low) * scale;
    return share > 0 ? (uint32_t)(MIN(share, 1) * ((1 << HILBERT_BITS) - 1)) : 0;
}

typedef uint32_t __attribute__((vector_size(LANES * sizeof(uint32_t)))) HilbertLanes;

static void find_hilbert_numbers(const HilbertLanes places[2], HilbertLanes *numbers)
{
    HilbertLanes x = places[0];
    HilbertLanes y = places[1];
    HilbertLanes number = {0};
    for (int bit = HILBERT_BITS; bit--;) {
        HilbertLanes right = x >> bit & 1;
        HilbertLanes up = y >> bit & 1;
        number = number << 2 | right << 1 | (right ^ up);
        /* The lower quadrants are mirrored in a diagonal each. */
        HilbertLanes mirror = ((x ^ y) ^ -right) & (up - 1);
        x ^= mirror;
        y ^= mirror;
    }
    *numbers = number;
}

/* The lattice is square, so that the leaves of a thin strip are too. */
static bool sort_batch(Rtree *tree)
{
    const RtreeEntry *entries = tree->batch.items;
    size_t count = tree->batch.count;
    RtreeBox all = bounds_of(entries, count);
    double scale =
        1 / MAX((double)all.bounds[1] - all.bounds[0], (double)all.bounds[3] - all.bounds[2]);
    if (!array_reserve(&tree->order, count, tree->status))
        return false;
    for (size_t first = 0; first < count; first += LANES) {
        HilbertLanes places[2] = {0};
        HilbertLanes numbers;
        size_t lanes = MIN(count - first, LANES);
        for (size_t i = 0; i < lanes; i++) {
            const float *bounds = entries[first + i].box.bounds;
            places[0][i] = lattice_place(bounds, all.bounds[0], scale);
            places[1][i] = lattice_place(bounds + 2, all.bounds[2], scale);
        }
        find_hilbert_numbers(places, &numbers);
        for (size_t i = 0; i < lanes; i++)
            tree->order.items[first + i] = (Keyed){numbers[i], first + i};
    }
    return sort_keyed(tree->order.items, count, tree->status);
}

/* `node` is zeroed. */
static void put_node(uint8_t *node, const RtreeEntry *entries, size_t count, int depth)
{
    uint8_t *at = db_put_16(db_put_16(node, (size_t)depth), count);
    for (size_t i = 0; i < count; i++) {
        uint32_t bounds[4];
        memcpy(bounds, &entries[i].box, sizeof bounds);
        at = mempcpy(at, &(uint64_t){htobe64((uint64_t)entries[i].id)}, sizeof(uint64_t));
        for (size_t side = 0; side < COUNT_OF(bounds); side++)
            at = db_put_32(at, bounds[side]);
    }
}

/* Returns the node's number. */
static int64_t append_leaf(Rtree *tree, const RtreeEntry *entries, size_t count)
{
    enum { HEADER = 4 };
    uint8_t record[HEADER + NODE_BYTES] = {HEADER, DB_NULL};
    put_node(db_put_varint(record + 2, DB_BLOB + 2 * NODE_BYTES), entries, count, 0);
    db_table_add_row(&tree->nodes, tree->nodes.last_key + 1, record, sizeof record);
    return tree->nodes.last_key;
}

static void note_leaf_of_entry(Rtree *tree, int64_t id, int64_t leaf)
{
    enum { HEADER = 3 };
    uint8_t record[HEADER + sizeof leaf] = {HEADER, DB_NULL};
    uint8_t *end = db_put_integer(record + HEADER, leaf, &record[2]);
    db_table_add_row(&tree->leaf_of_entry, id, record, (size_t)(end - record));
}

static void write_batch(Rtree *tree)
{
    size_t count = tree->batch.count;
    if (!count || !status_ok(tree->status) || !sort_batch(tree))
        return;
    Keyed *order = tree->order.items;
    if (!tree->nodes.last_key && count > FANOUT)
        append_leaf(tree, NULL, 0); /* keeps the root's place */
    for (size_t first = 0; first < count; first += FANOUT) {
        RtreeEntry leaf[FANOUT];
        size_t size = MIN(count - first, FANOUT);
        for (size_t i = 0; i < size; i++)
            leaf[i] = tree->batch.items[order[first + i].value];
        RtreeEntry around = {append_leaf(tree, leaf, size), bounds_of(leaf, size)};
        spool_append(&tree->level, &around, sizeof around);
        for (size_t i = 0; i < size; i++) /* the keys are free to tell each entry's leaf */
            order[order[first + i].value].key = (uint64_t)around.id;
    }
    for (size_t i = 0; i < count; i++)
        note_leaf_of_entry(tree, tree->batch.items[i].id, (int64_t)order[i].key);
    tree->batch.count = 0;
}

void rtree_open(Rtree *tree, DbPages *pages, uint32_t node_root, uint32_t rowid_root)
{
    Job *job = pages->out->job;
    *tree = (Rtree){&job->status, .level = {.scratch = &job->scratch}};
    db_table_open(&tree->nodes, pages, node_root);
    db_table_open(&tree->leaf_of_entry, pages, rowid_root);
}

void rtree_add(Rtree *tree, int64_t id, Extent extent)
{
    RtreeEntry entry = {id, box_of(extent)};
    if (array_push(&tree->batch, entry, tree->status) && tree->batch.count == BATCH)
        write_batch(tree);
}

void rtree_end_leaves(Rtree *tree)
{
    write_batch(tree);
    db_table_close(&tree->nodes);
    db_table_close(&tree->leaf_of_entry);
}

typedef struct {
    sqlite3_stmt *put_node, *put_parent;
    int code;
    int depth; /* of the level being written; the leaves have 0 */
    int64_t last_node;
} Packer;

static void run(Packer *packer, sqlite3_stmt *statement, int64_t key)
{
    if (packer->code != SQLITE_OK)
        return;
    sqlite3_bind_int64(statement, 1, key);
    sqlite3_step(statement);
    packer->code = sqlite3_reset(statement);
}

static sqlite3_stmt *prepare_put(Packer *packer, sqlite3 *db, const char *name, const char *part)
{
    char sql[256];
    sqlite3_stmt *statement = NULL;
    sqlite3_snprintf(sizeof sql, sql, "INSERT OR REPLACE INTO \"%w_%w\" VALUES (?, ?)", name, part);
    if (packer->code == SQLITE_OK)
        packer->code = sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
    return statement;
}

/* Of the entries from `first` on in the level. */
static void write_parent(Packer *packer, Spool *level, uint64_t first, size_t count, bool is_root)
{
    RtreeEntry children[FANOUT];
    uint8_t node[NODE_BYTES] = {0};
    const uint8_t *stored = spool_read(level, first * sizeof *children, count * sizeof *children);
    if (!stored)
        return;
    memcpy(children, stored, count * sizeof *children);
    RtreeEntry around = {is_root ? ROOT : ++packer->last_node, bounds_of(children, count)};
    sqlite3_bind_int64(packer->put_parent, 2, around.id);
    for (size_t i = 0; i < count; i++)
        run(packer, packer->put_parent, children[i].id);
    put_node(node, children, count, is_root ? packer->depth : 0);
    sqlite3_bind_blob(packer->put_node, 2, node, sizeof node, SQLITE_STATIC);
    run(packer, packer->put_node, around.id);
    spool_append(level, &around, sizeof around);
}

int rtree_finish(Rtree *tree, sqlite3 *db, const char *name)
{
    Packer packer = {.last_node = tree->nodes.last_key};
    packer.put_node = prepare_put(&packer, db, name, "node");
    packer.put_parent = prepare_put(&packer, db, name, "parent");
    for (uint64_t first = 0, count;
         (count = tree->level.size / sizeof(RtreeEntry) - first) > 1 && packer.code == SQLITE_OK;
         first += count) {
        packer.depth++;
        for (uint64_t i = 0; i < count; i += FANOUT)
            write_parent(&packer, &tree->level, first + i, MIN(count - i, FANOUT), count <= FANOUT);
    }
    sqlite3_finalize(packer.put_node);
    sqlite3_finalize(packer.put_parent);
    return packer.code;
}

void rtree_free(Rtree *tree)
{
    array_free(&tree->batch);
    array_free(&tree->order);
    spool_free(&tree->level);
}
