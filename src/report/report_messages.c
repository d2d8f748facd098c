/* The whole job's messages: by link, by size and by round, and how far data travelled. */
#include "report/report.h"

bool link_is_busier(LinkLoad link, LinkLoad than)
{
    return link.sent.bytes != than.sent.bytes ? link.sent.bytes > than.sent.bytes
                                              : link.sent.count > than.sent.count;
}

static json_t *two_numbers_and_tally(const char *first_key, int64_t first, const char *second_key,
                                     int64_t second, Tally tally)
{
    return json_pack("{sI sI sI sI}", first_key, (json_int_t)first, second_key, (json_int_t)second,
                     "messages", (json_int_t)tally.count, "bytes", (json_int_t)tally.bytes);
}

json_t *link_as_json(int from, LinkLoad link)
{
    return link.sent.count ? two_numbers_and_tally("from", from, "to", link.to, link.sent)
                           : json_null();
}

static void report_links(Report *report)
{
    const Record *record = report->record;
    json_t *links = json_array();
    Spread messages = {0};
    Spread bytes = {0};
    int64_t between_hosts = 0;
    LinkLoad busiest = {0};
    int busiest_from = 0;
    for (int rank = 0; rank < record->size; rank++) {
        const Account *account = &record->ranks[rank].account;
        Tally sent = {0};
        for (int i = 0; i < account->link_count; i++) {
            LinkLoad link = account->links[i];
            json_add(&links, two_numbers_and_tally("from", rank, "to", link.to, link.sent));
            tally_add(&sent, link.sent);
            between_hosts += record->hosts[link.to] != record->hosts[rank] ? link.sent.bytes : 0;
            if (link_is_busier(link, busiest)) {
                busiest = link;
                busiest_from = rank;
            }
        }
        spread_add(&messages, (double)sent.count);
        spread_add(&bytes, (double)sent.bytes);
    }
    json_put(&report->json, "messages", spread_of_counts(messages));
    json_put(&report->json, "bytes", spread_of_counts(bytes));
    json_put(&report->json, "bytes_between_hosts", json_integer(between_hosts));
    json_put(&report->json, "busiest_link", link_as_json(busiest_from, busiest));
    json_put(&report->json, "links", links);
}

static json_t *sizes_as_json(const Record *record)
{
    json_t *sizes = json_array();
    for (int bits = 0; bits < LOG_SIZE_CLASSES; bits++) {
        Tally sum = {0};
        for (int rank = 0; rank < record->size; rank++)
            tally_add(&sum, record->ranks[rank].account.sizes[bits]);
        if (sum.count)
            json_add(&sizes,
                     two_numbers_and_tally("least", (1 << bits) / 2, "most", (1 << bits) - 1, sum));
    }
    return sizes;
}

/* The rank with the most rounds has the widest slots, and the others' are joined to match. */
static void report_rounds(Report *report)
{
    const Record *record = report->record;
    int64_t rounds = 0;
    int shift = 0;
    for (int rank = 0; rank < record->size; rank++) {
        rounds = MAX(rounds, record->ranks[rank].rounds);
        shift = MAX(shift, record->ranks[rank].account.round_shift);
    }
    Tally slots[LOG_ROUND_SLOTS] = {0};
    for (int rank = 0; rank < record->size; rank++) {
        const Account *account = &record->ranks[rank].account;
        for (int64_t i = 0; i < LOG_ROUND_SLOTS; i++)
            tally_add(&slots[i >> (shift - account->round_shift)], account->rounds[i]);
    }
    json_t *by_round = json_array();
    for (int64_t i = 0; i << shift < rounds; i++)
        json_add(&by_round, two_numbers_and_tally("first", (i << shift) + 1, "last",
                                                  MIN((i + 1) << shift, rounds), slots[i]));
    json_put(&report->json, "rounds", json_integer(rounds));
    json_put(&report->json, "by_round", by_round);
}

static json_t *ratio_or_null(int64_t part, int64_t whole)
{
    return whole ? json_real((double)part / (double)whole) : json_null();
}

/* Every message crosses one link. Data goes further as routed parcels, or along the merge tree. */
static json_t *hops_as_json(const Record *record)
{
    Tally posted = {0};
    Tally forwarded = {0};
    int height = 0;
    for (int rank = 0; rank < record->size; rank++) {
        tally_add(&posted, record->ranks[rank].account.posted);
        tally_add(&forwarded, record->ranks[rank].account.forwarded);
        int depth = 0;
        for (int at = rank; at != TOPO_ROOT; at = record->ranks[at].parent)
            depth++;
        height = MAX(height, depth);
    }
    return json_pack("{sI sI so so si}", "parcels", (json_int_t)posted.count, "total",
                     (json_int_t)forwarded.count, "per_parcel",
                     ratio_or_null(forwarded.count, posted.count), "per_byte",
                     ratio_or_null(forwarded.bytes, posted.bytes), "merge_tree", height);
}

void report_messages(Report *report)
{
    json_put(&report->json, "hops", hops_as_json(report->record));
    json_put(&report->json, "message_sizes", sizes_as_json(report->record));
    report_rounds(report);
    report_links(report);
}
