/* Kamel and Faloutsos, "On packing R-trees": sort by the Hilbert number of each centre, and fill
 * the nodes in that order, level by level.
 *
 * SQLite keeps a tree in three plain tables: NAME_node holds the nodes, NAME_rowid the leaf of each
 * entry, and NAME_parent the parent of each node. The root is node 1. A node is the tree's depth
 * (in the root), a count, and the entries, all big-endian. */
#include "table/gis/rtree.h"

#include "base/sort.h"

#include <endian.h>
#include <math.h>

enum {
    ROOT = 1,
    FANOUT = 51, /* SQLite's own, with pages of 2 kB or more */
    NODE_HEAD = 4,
    ENTRY_BYTES = 24,
    HILBERT_SIDE = 1 << 16
};

typedef struct {
    sqlite3_stmt *put_node, *put_leaf, *put_parent;
    int code;
    int depth; /* of the level being written; the leaves have 0 */
    int64_t next_node;
} Packer;

static float float_below(double value)
{
    float near = (float)value;
    return near > value ? nextafterf(near, -INFINITY) : near;
}

RtreeEntry rtree_entry(int64_t id, Extent extent)
{
    return (RtreeEntry){id,
                        {float_below(extent.min_x), -float_below(-extent.max_x),
                         float_below(extent.min_y), -float_below(-extent.max_y)}};
}

static uint32_t lattice_place(const float ends[2], double low, double high)
{
    double share = (((double)ends[0] + ends[1]) / 2 - low) / (high - low);
    return share > 0 ? (uint32_t)(MIN(share, 1) * (HILBERT_SIDE - 1)) : 0;
}

static uint64_t hilbert_number(const RtreeEntry *entry, Extent all)
{
    uint32_t x = lattice_place(entry->bounds, all.min_x, all.max_x);
    uint32_t y = lattice_place(entry->bounds + 2, all.min_y, all.max_y);
    uint64_t number = 0;
    for (uint32_t bit = HILBERT_SIDE / 2; bit; bit /= 2) {
        uint32_t right = (x & bit) != 0;
        uint32_t up = (y & bit) != 0;
        number = number << 2 | (3 * right ^ up);
        /* The lower quadrants are mirrored in a diagonal each. */
        uint32_t mirror = ((x ^ y) ^ -right) & (up - 1);
        x ^= mirror;
        y ^= mirror;
    }
    return number;
}

static void run(Packer *packer, sqlite3_stmt *statement, int64_t key)
{
    if (packer->code != SQLITE_OK)
        return;
    sqlite3_bind_int64(statement, 1, key);
    sqlite3_step(statement);
    packer->code = sqlite3_reset(statement);
}

static void link_to(Packer *packer, sqlite3_stmt *statement, int64_t child, int64_t node)
{
    sqlite3_bind_int64(statement, 2, node);
    run(packer, statement, child);
}

/* Returns the node's entry in its parent. */
static RtreeEntry write_node(Packer *packer, const RtreeEntry *entries, size_t count, bool is_root)
{
    uint8_t node[NODE_HEAD + FANOUT * ENTRY_BYTES] = {0, is_root ? packer->depth : 0, 0, count};
    RtreeEntry around = entries[0];
    around.id = is_root ? ROOT : packer->next_node++;
    for (size_t i = 0; i < count; i++) {
        struct {
            uint64_t id;
            uint32_t bounds[4];
        } stored = {.id = htobe64((uint64_t)entries[i].id)};
        memcpy(stored.bounds, entries[i].bounds, sizeof stored.bounds);
        for (int side = 0; side < 4; side++) {
            float bound = entries[i].bounds[side];
            float *so_far = &around.bounds[side];
            *so_far = side % 2 ? MAX(*so_far, bound) : MIN(*so_far, bound);
            stored.bounds[side] = htobe32(stored.bounds[side]);
        }
        memcpy(node + NODE_HEAD + i * ENTRY_BYTES, &stored, ENTRY_BYTES);
        if (packer->depth)
            link_to(packer, packer->put_parent, entries[i].id, around.id);
    }
    sqlite3_bind_blob(packer->put_node, 2, node, sizeof node, SQLITE_STATIC);
    run(packer, packer->put_node, around.id);
    return around;
}

/* Fills `level` with the leaves, and turns `order` into the leaf of each entry. */
static void write_leaves(Packer *packer, const RtreeEntries *entries, Keyed *order,
                         RtreeEntry *level)
{
    for (size_t first = 0; first < entries->count; first += FANOUT) {
        RtreeEntry leaf[FANOUT];
        size_t count = MIN(entries->count - first, FANOUT);
        for (size_t i = 0; i < count; i++)
            leaf[i] = entries->items[order[first + i].value];
        level[first / FANOUT] = write_node(packer, leaf, count, count == entries->count);
        for (size_t i = 0; i < count; i++)
            order[order[first + i].value].key = (uint64_t)level[first / FANOUT].id;
    }
    for (size_t i = 0; i < entries->count; i++)
        link_to(packer, packer->put_leaf, entries->items[i].id, (int64_t)order[i].key);
}

static void write_upper_levels(Packer *packer, RtreeEntry *level, size_t count)
{
    for (; count > 1; count = (size_t)divide_up((int64_t)count, FANOUT)) {
        packer->depth++;
        for (size_t first = 0; first < count; first += FANOUT)
            level[first / FANOUT] =
                write_node(packer, level + first, MIN(count - first, FANOUT), count <= FANOUT);
    }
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

int rtree_pack(sqlite3 *db, const char *name, const RtreeEntries *entries, Extent all,
               Status *status)
{
    Packer packer = {.next_node = ROOT + 1};
    packer.put_node = prepare_put(&packer, db, name, "node");
    packer.put_leaf = prepare_put(&packer, db, name, "rowid");
    packer.put_parent = prepare_put(&packer, db, name, "parent");
    size_t leaves = (size_t)divide_up((int64_t)entries->count, FANOUT);
    Keyed *order = memory_new(entries->count, sizeof *order, status);
    RtreeEntry *level = memory_new(leaves, sizeof *level, status);
    for (size_t i = 0; order && i < entries->count; i++)
        order[i] = (Keyed){hilbert_number(&entries->items[i], all), i};
    if (packer.code == SQLITE_OK && order && level && sort_keyed(order, entries->count, status)) {
        write_leaves(&packer, entries, order, level);
        write_upper_levels(&packer, level, leaves);
    }
    free(order);
    free(level);
    sqlite3_finalize(packer.put_node);
    sqlite3_finalize(packer.put_leaf);
    sqlite3_finalize(packer.put_parent);
    return packer.code;
}
