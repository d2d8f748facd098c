#include "base/group_spool.h"

enum {
    LEAST_BUDGET = 1 << 16,
    MOST_BUDGET = 1 << 23, /* more would only miss the cache */
    GROUP_OVERHEAD = 160   /* in the index, the array and the allocator */
};

void groups_open(GroupSpool *groups, Scratch *scratch)
{
    size_t budget = MIN(MAX(scratch->allowance / 16, LEAST_BUDGET), MOST_BUDGET);
    *groups = (GroupSpool){.spool.scratch = scratch, .budget = budget};
}

static void forget_open(GroupSpool *groups)
{
    for (size_t i = 0; i < groups->open.count; i++)
        array_free(&groups->open.items[i].bytes);
    groups->open.count = groups->held = 0;
    index_free(&groups->keys);
    memset(groups->recent, 0, sizeof groups->recent);
}

void groups_free(GroupSpool *groups)
{
    forget_open(groups);
    array_free(&groups->open);
    array_free(&groups->batches);
    spool_free(&groups->spool);
}

/* In the spool, a group starts with its key and its size. */
static void write_batch(GroupSpool *groups)
{
    Status *status = groups->spool.scratch->status;
    KeyedArray order = {0};
    for (size_t i = 0; i < groups->open.count; i++)
        array_push(&order, ((Keyed){groups->open.items[i].key, i}), status);
    sort_keyed(order.items, order.count, status);
    GroupBatch batch = {.at = groups->spool.size};
    for (size_t i = 0; i < order.count && status_ok(status); i++) {
        const OpenGroup *group = &groups->open.items[order.items[i].value];
        spool_append(&groups->spool, &(Keyed){group->key, group->bytes.count}, sizeof(Keyed));
        spool_append(&groups->spool, group->bytes.items, group->bytes.count);
    }
    batch.end = groups->spool.size;
    if (order.count)
        array_push(&groups->batches, batch, status);
    array_free(&order);
    forget_open(groups);
}

OpenGroup *groups_make_room(GroupSpool *groups, uint64_t key, size_t most)
{
    Status *status = groups->spool.scratch->status;
    if (groups->held > groups->budget)
        write_batch(groups);
    size_t number = status_ok(status) ? index_add(&groups->keys, key, status) : INDEX_NONE;
    if (number == groups->open.count) {
        if (!array_has_room(&groups->open, 1))
            memset(groups->recent, 0, sizeof groups->recent);
        array_push(&groups->open, (OpenGroup){.key = key}, status);
        groups->held += GROUP_OVERHEAD;
    }
    if (!status_ok(status))
        return NULL;
    OpenGroup *group = &groups->open.items[number];
    size_t capacity = group->bytes.capacity;
    if (!array_reserve(&group->bytes, most, status))
        return NULL;
    groups->held += group->bytes.capacity - capacity;
    return *groups_recent(groups, key) = group;
}

static void read_head(GroupSpool *groups, GroupBatch *batch)
{
    Keyed head = {0};
    const uint8_t *bytes = spool_read(&groups->spool, batch->at, sizeof head);
    if (bytes)
        memcpy(&head, bytes, sizeof head);
    *batch = (GroupBatch){head.key, head.value, batch->at + sizeof head, batch->end};
}

static bool comes_first(const GroupBatch *a, const GroupBatch *b)
{
    return a->key != b->key ? a->key < b->key : a->at < b->at;
}

static void sift_down(GroupSpool *groups, size_t at)
{
    GroupBatch *heap = groups->batches.items;
    GroupBatch batch = heap[at];
    for (size_t child; (child = 2 * at + 1) < groups->batches.count; at = child) {
        child += child + 1 < groups->batches.count && comes_first(&heap[child + 1], &heap[child]);
        if (!comes_first(&heap[child], &batch))
            break;
        heap[at] = heap[child];
    }
    heap[at] = batch;
}

void groups_begin_reading(GroupSpool *groups)
{
    write_batch(groups);
    for (size_t i = groups->batches.count; i--;) {
        read_head(groups, &groups->batches.items[i]);
        sift_down(groups, i);
    }
}

bool groups_next_key(const GroupSpool *groups, uint64_t *key)
{
    if (!groups->batches.count || !status_ok(groups->spool.scratch->status))
        return false;
    *key = groups->batches.items[0].key;
    return true;
}

const uint8_t *groups_read(GroupSpool *groups, uint64_t key, size_t *size)
{
    uint64_t next;
    if (!groups_next_key(groups, &next) || next != key)
        return NULL;
    GroupBatch *first = groups->batches.items;
    uint64_t at = first->at;
    *size = first->size;
    first->at += first->size;
    if (first->at < first->end)
        read_head(groups, first);
    else
        *first = groups->batches.items[--groups->batches.count];
    sift_down(groups, 0);
    return spool_read(&groups->spool, at, *size);
}
