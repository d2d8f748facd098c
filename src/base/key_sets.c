#include "base/key_sets.h"

/* There is room for it. */
static size_t member_of(KeySets *sets, uint64_t key, Status *status)
{
    size_t member = index_add(&sets->numbers, key, status);
    if (member == sets->sets.count)
        sets->members.items[sets->members.count++] = (Keyed){key, key};
    return member == sets->sets.count ? sets_add(&sets->sets) : member;
}

void key_sets_join(KeySets *sets, uint64_t a, uint64_t b, Status *status)
{
    if (!sets_reserve(&sets->sets, 2, status) || !array_reserve(&sets->members, 2, status))
        return;
    size_t members[] = {member_of(sets, a, status), member_of(sets, b, status)};
    if (members[0] == INDEX_NONE || members[1] == INDEX_NONE)
        return;
    uint32_t one = sets_find(&sets->sets, (uint32_t)members[0]);
    uint32_t other = sets_find(&sets->sets, (uint32_t)members[1]);
    Keyed *heads = sets->members.items;
    heads[sets_join(&sets->sets, one, other)].value = MIN(heads[one].value, heads[other].value);
}

uint64_t key_sets_find(KeySets *sets, uint64_t key)
{
    size_t member = index_find(&sets->numbers, key);
    return member == INDEX_NONE
               ? key
               : sets->members.items[sets_find(&sets->sets, (uint32_t)member)].value;
}

void key_sets_free(KeySets *sets)
{
    index_free(&sets->numbers);
    array_free(&sets->sets);
    array_free(&sets->members);
}
