#include "base/index.h"

#include "base/numbers.h"

static Keyed *slot_for(const Index *index, uint64_t key)
{
    size_t mask = index->capacity - 1;
    size_t at = hash_mix(key) & mask;
    while (index->slots[at].value && index->slots[at].key != key)
        at = (at + 1) & mask;
    return &index->slots[at];
}

static bool grow(Index *index, Status *status)
{
    Index grown = {.count = index->count, .capacity = MAX(2 * index->capacity, 16)};
    grown.slots = memory_new(grown.capacity, sizeof *grown.slots, status);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < index->capacity; i++)
        if (index->slots[i].value)
            *slot_for(&grown, index->slots[i].key) = index->slots[i];
    free(index->slots);
    *index = grown;
    return true;
}

size_t index_find(const Index *index, uint64_t key)
{
    return index->capacity ? slot_for(index, key)->value - 1 : INDEX_NONE;
}

size_t index_add(Index *index, uint64_t key, Status *status)
{
    if (2 * index->count >= index->capacity && !grow(index, status))
        return INDEX_NONE;
    Keyed *slot = slot_for(index, key);
    if (!slot->value)
        *slot = (Keyed){key, ++index->count};
    return slot->value - 1;
}

void index_free(Index *index)
{
    free(index->slots);
    *index = (Index){0};
}
