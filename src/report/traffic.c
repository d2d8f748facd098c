/* The traffic file. Ranks have their numbers in the caller's communicator, as in MPI's monitors. */
#include "base/sort.h"
#include "report/record.h"

static void list_used_links(const Record *record, KeyedArray *used, Status *status)
{
    for (int rank = 0; rank < record->size; rank++) {
        const RankRecord *sender = &record->ranks[rank];
        for (int i = 0; i < sender->account.link_count; i++) {
            const LinkLoad *link = &sender->account.links[i];
            Keyed entry = {(uint64_t)sender->comm_rank << 32 |
                               (uint32_t)record->ranks[link->to].comm_rank,
                           (uint64_t)rank * TOPO_MOST_LINKS + (uint64_t)i};
            if (link->sent.count)
                array_push(used, entry, status);
        }
    }
    sort_keyed(used->items, used->count, status);
}

void traffic_write(const Record *record, TextOut *text)
{
    KeyedArray used = {0};
    list_used_links(record, &used, text->status);
    buffer_append_text(&text->pending, "from,to,messages,bytes\n", text->status);
    for (size_t i = 0; i < used.count; i++) {
        Keyed entry = used.items[i];
        const Account *sender = &record->ranks[entry.value / TOPO_MOST_LINKS].account;
        Tally sent = sender->links[entry.value % TOPO_MOST_LINKS].sent;
        buffer_printf(&text->pending, text->status, "%u,%u,%lld,%lld\n",
                      (uint32_t)(entry.key >> 32), (uint32_t)entry.key, (long long)sent.count,
                      (long long)sent.bytes);
        text_spill(text);
    }
    array_free(&used);
}
