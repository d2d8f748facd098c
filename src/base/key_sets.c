#include "base/key_sets.h"

/* There is room for it. */
static size_t member_of(KeySets *sets, uint64_t key, Status *status)
{
    size_t member = index_add(&sets->members, key, status);
    if (member == sets->sets.count)
        sets->least.items[sets->least.count++] = key;
    return member == sets->sets.count ? sets_add(&sets->sets) : member;
}

void key_sets_join(KeySets *sets, uint64_t a, uint64_t b, Status *status)
{
    if (!sets_reserve(&sets->sets, 2, status) || !array_reserve(&sets->least, 2, status))
        return;
    size_t members[] = {member_of(sets, a, status), member_of(sets, b, status)};
    if (members[0] == INDEX_NONE || members[1] == INDEX_NONE)
        return;
    uint32_t one = sets_find(&sets->sets, (uint32_t)members[0]);
    uint32_t other = sets_find(&sets->sets, (uint32_t)members[1]);
    uint64_t *least = sets->least.items;
    least[sets_join(&sets->sets, one, other)] = MIN(least[one], least[other]);
}

uint64_t key_sets_find(KeySets *sets, uint64_t key)
{
    size_t member = index_find(&sets->members, key);
    return member == INDEX_NONE ? key : sets->least.items[sets_find(&sets->sets, (uint32_t)member)];
}

void key_sets_free(KeySets *sets)
{
    index_free(&sets->members);
    array_free(&sets->sets);
    array_free(&sets->least);
}
