/* A merge sort that starts from sorted pages. It needs three pages in memory at a time. */
#include "outline/ring_index.h"

#include "base/sort.h"

enum { PAGE_ENTRIES = SPOOL_PAGE / sizeof(RingEntry) };
_Static_assert(SPOOL_PAGE % sizeof(RingEntry) == 0, "what is appended can be read as items");

static void sort_page(RingEntry *page, size_t count, Status *status)
{
    Keyed *order = memory_new(count, sizeof *order, status);
    RingEntry *unsorted = memory_new(count, sizeof *unsorted, status);
    if (order && unsorted) {
        memcpy(unsorted, page, count * sizeof *page);
        for (size_t i = 0; i < count; i++)
            order[i] = (Keyed){unsorted[i].corner, i};
        sort_keyed(order, count, status);
        for (size_t i = 0; i < count; i++)
            order[i].key = unsorted[order[i].value].part;
        sort_keyed(order, count, status);
        for (size_t i = 0; i < count; i++)
            page[i] = unsorted[order[i].value];
    }
    free(order);
    free(unsorted);
}

static bool comes_before(RingEntry a, RingEntry b)
{
    return a.part != b.part ? a.part < b.part : a.corner < b.corner;
}

static void merge(Spool *index, uint64_t first, uint64_t middle, uint64_t end, Spool *merged)
{
    const Status *status = index->scratch->status;
    for (uint64_t a = first, b = middle; (a < middle || b < end) && status_ok(status);) {
        bool takes_a = b == end || (a < middle &&
                                    comes_before(ring_index_at(index, a), ring_index_at(index, b)));
        RingEntry entry = ring_index_at(index, takes_a ? a++ : b++);
        spool_append(merged, &entry, sizeof entry);
    }
}

void ring_index_sort(Spool *index)
{
    Status *status = index->scratch->status;
    uint64_t count = ring_index_count(index);
    for (uint64_t first = 0; first < count && status_ok(status); first += PAGE_ENTRIES) {
        RingEntry *page = spool_item(index, first, sizeof *page, true);
        if (page)
            sort_page(page, MIN(count - first, PAGE_ENTRIES), status);
    }
    for (uint64_t sorted = PAGE_ENTRIES; sorted < count && status_ok(status); sorted *= 2) {
        Spool merged = {.scratch = index->scratch};
        for (uint64_t first = 0; first < count; first += 2 * sorted) {
            uint64_t end = MIN(first + 2 * sorted, count);
            merge(index, first, MIN(first + sorted, end), end, &merged);
            spool_drop_before(index, end * sizeof(RingEntry));
        }
        spool_move(index, &merged);
    }
}
