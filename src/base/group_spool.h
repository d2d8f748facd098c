/* Bytes that are written under keys in any order, and read back key by key: an external sort that
 * moves whole groups. Each key's bytes gather in memory. When all together pass a budget, they go
 * to a spool as a batch, in order of key. Reading merges the batches. */
#ifndef BASE_GROUP_SPOOL_H
#define BASE_GROUP_SPOOL_H

#include "base/index.h"
#include "base/spool.h"

enum { GROUP_NOTE_WORDS = 4, GROUP_RECENT_BITS = 8 };

/* What a key has in the current batch. */
typedef struct {
    uint64_t key;
    Buffer bytes;
    int64_t notes[GROUP_NOTE_WORDS]; /* for the writer; zeros at first */
} OpenGroup;

typedef struct {
    uint64_t key, size; /* of the group that is next */
    uint64_t at, end;   /* in the spool */
} GroupBatch;

/* It must not move. */
typedef struct {
    Spool spool;
    size_t budget, held;
    Index keys;
    ARRAY(OpenGroup) open;
    OpenGroup *recent[1 << GROUP_RECENT_BITS];
    ARRAY(GroupBatch) batches; /* while reading, a heap */
} GroupSpool;

void groups_open(GroupSpool *groups, Scratch *scratch);
void groups_free(GroupSpool *groups);

OpenGroup *groups_make_room(GroupSpool *groups, uint64_t key, size_t most);

static inline OpenGroup **groups_recent(GroupSpool *groups, uint64_t key)
{
    return &groups->recent[key * 0x9e3779b97f4a7c15U >> (64 - GROUP_RECENT_BITS)];
}

/* The key's group, with room to append this many bytes before the next call; or NULL. */
static inline OpenGroup *groups_room(GroupSpool *groups, uint64_t key, size_t most)
{
    OpenGroup *group = *groups_recent(groups, key);
    bool is_ready = group && group->key == key && array_has_room(&group->bytes, most);
    return is_ready ? group : groups_make_room(groups, key, most);
}

/* Ends the writing. */
void groups_begin_reading(GroupSpool *groups);

/* The least key that has bytes left. False if there is none, or after a failure. */
bool groups_next_key(const GroupSpool *groups, uint64_t *key);

/* What the next batch has for this key, if it is that least one; else NULL. The bytes are not
 * aligned, and last until the next call. */
const uint8_t *groups_read(GroupSpool *groups, uint64_t key, size_t *size);

#endif
