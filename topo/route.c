/* Mail, and the steps from which each topology composes its all-to-all. */
#include "topo/network.h"

static size_t parcel_length(size_t size)
{
    return sizeof(Parcel) + (size + 7) / 8 * 8;
}

void *mail_add(Buffer *mail, int to, size_t size, Status *status)
{
    size_t length = parcel_length(size);
    if (!array_reserve(mail, length, status))
        return NULL;
    Parcel *parcel = (Parcel *)(mail->items + mail->count);
    mail->count += length;
    memset(mail->items + mail->count - 8, 0, 8); /* the padding travels too */
    *parcel = (Parcel){to, TOPO_NONE, size};
    return parcel_data(parcel);
}

bool mail_post(Buffer *mail, int to, const void *data, size_t size, Status *status)
{
    void *room = mail_add(mail, to, size, status);
    if (room && size)
        memcpy(room, data, size);
    return room;
}

Parcel *mail_next(const Buffer *mail, const Parcel *previous)
{
    size_t at = 0;
    if (previous)
        at = (size_t)((const uint8_t *)previous - mail->items) + parcel_length(previous->size);
    return at < mail->count ? (Parcel *)(mail->items + at) : NULL;
}

/* Moves the passing mail whose next hop is `rank` to `taken`, and returns the number of its
 * parcels. This rank's own has arrived. */
static size_t take_mail(Router *router, int rank, Buffer *taken)
{
    Topology *topo = router->topo;
    Buffer *passing = &router->passing;
    size_t kept = 0;
    size_t parcels = 0;
    for (size_t at = 0; at < passing->count && status_ok(topo->status);) {
        const Parcel *parcel = (const Parcel *)(passing->items + at);
        size_t length = parcel_length(parcel->size);
        int hop = parcel->to == topo->block ? topo->rank : router->next_hop(router, parcel->to);
        if (hop == topo->rank || hop == rank) {
            buffer_append(hop == rank ? taken : &router->delivered, parcel, length, topo->status);
            parcels += hop == rank;
        } else {
            if (kept < at)
                memmove(passing->items + kept, parcel, length);
            kept += length;
        }
        at += length;
    }
    passing->count = kept;
    return parcels;
}

size_t route_pack_parcels(Router *router, int to)
{
    return take_mail(router, to, &router->outgoing);
}

void route_step(Router *router, int to, int from)
{
    router->outgoing.count = 0;
    size_t parcels = to == TOPO_NONE ? 0 : router->pack(router, to);
    counters_forwarded(router->topo->counters, parcels, router->outgoing.count);
    topo_swap(router->topo, to, router->outgoing.items, router->outgoing.count, from,
              &router->passing);
}

/* A wave runs from each end. The two cross in the middle and run on to the other end. */
void route_along(Router *router, Line line)
{
    int middle = line.length / 2;
    bool first_half = line.position < middle;
    int outer = first_half ? line.previous : line.next;
    int inner = first_half ? line.next : line.previous;
    route_step(router, TOPO_NONE, outer);
    if (line.position == middle || line.position == middle - 1) {
        route_step(router, inner, inner);
    } else {
        route_step(router, inner, TOPO_NONE);
        route_step(router, TOPO_NONE, inner);
    }
    route_step(router, outer, TOPO_NONE);
}

static void route(Topology *topo, Buffer *mail, bool within_columns)
{
    if (!status_ok(topo->status))
        mail->count = 0;
    size_t parcels = 0;
    for (Parcel *parcel = mail_next(mail, NULL); parcel; parcel = mail_next(mail, parcel)) {
        parcel->from = topo->block;
        parcels++;
    }
    counters_posted(topo->counters, parcels, mail->count);
    if (topo->size == 1)
        return;
    Router router = {.topo = topo,
                     .pack = route_pack_parcels,
                     .within_columns = within_columns,
                     .passing = *mail};
    topo->network->route(&router);
    take_mail(&router, topo->rank, &router.delivered);
    *mail = router.delivered;
    if (!status_ok(topo->status))
        mail->count = 0;
    array_free(&router.passing);
    array_free(&router.outgoing);
}

void topo_route(Topology *topo, Buffer *mail)
{
    route(topo, mail, false);
}

void topo_route_in_columns(Topology *topo, Buffer *mail)
{
    route(topo, mail, true);
}
