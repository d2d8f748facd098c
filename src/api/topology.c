/* The public side of a topology: a job of its own, which lasts from open to close. */
#include "base/sized.h"
#include "base/sort.h"
#include "job/job.h"

#include <mathull/topology.h>

_Static_assert((int)MATHULL_NOBODY == TOPO_NONE && (int)MATHULL_NORTH == NORTH &&
                   (int)MATHULL_SOUTH == SOUTH && (int)MATHULL_WEST == WEST &&
                   (int)MATHULL_EAST == EAST,
               "the public names stand for those of topo/");

struct mathull_topology {
    mathull_context *context;
    Job job;
    int links[TOPO_MOST_LINKS];
    Buffer deliveries[2]; /* used in turn, so that the last one can be sent on */
    int turn;
    ARRAY(mathull_parcel) parcels;
};

mathull_code mathull_topology_open(mathull_context *context, mathull_topology **topology)
{
    status_clear(&context->status);
    mathull_topology *own = memory_new(1, sizeof *own, &context->status);
    *topology = NULL;
    if (!group_agree(&context->group, &context->status) || !own) {
        free(own);
        return context->status.code;
    }
    own->context = context;
    own->job = job_like(context, context->group);
    staging_attach(&context->staging, &own->job.staging);
    job_begin(&own->job, "topology");
    if (!job_connect(&own->job, (Grid){0}))
        return mathull_topology_close(&own);
    for (int i = 0; i < own->job.topo->link_count; i++)
        own->links[i] = own->job.topo->links[i].rank;
    *topology = own;
    return MATHULL_OK;
}

mathull_code mathull_topology_close(mathull_topology **topology)
{
    mathull_topology *own = *topology;
    if (!own)
        return MATHULL_OK;
    mathull_code code = job_end(&own->job);
    staging_detach(&own->context->staging, &own->job.staging);
    own->context->status = own->job.status;
    array_free(&own->deliveries[0]);
    array_free(&own->deliveries[1]);
    array_free(&own->parcels);
    free(own);
    *topology = NULL;
    return code;
}

mathull_code mathull_topology_agree(mathull_topology *topology)
{
    job_agree(&topology->job);
    topology->context->status = topology->job.status;
    return topology->job.status.code;
}

void mathull_topology_look(const mathull_topology *topology, mathull_topology_view *view)
{
    const Topology *topo = topology->job.topo;
    mathull_topology_view own = {.grid_rows = topo->layout.grid.rows,
                                 .grid_cols = topo->layout.grid.cols,
                                 .block = topo->block,
                                 .row = topo->row,
                                 .col = topo->col,
                                 .link_count = topo->link_count,
                                 .links = topology->links,
                                 .rounds = topo->counters->rounds,
                                 .messages = topo->counters->messages,
                                 .bytes = topo->counters->bytes};
    for (Direction direction = NORTH; direction <= EAST; direction++)
        own.adjacent[direction] = topo_adjacent_block(topo, direction);
    sized_write(view, &own, sizeof own);
}

void mathull_topology_phase(mathull_topology *topology, const char *name)
{
    counters_phase(&topology->job.counters, name);
}

static Buffer *next_delivery(mathull_topology *topology)
{
    topology->turn ^= 1;
    topology->deliveries[topology->turn].count = 0;
    return &topology->deliveries[topology->turn];
}

static mathull_code deliver(const mathull_topology *topology, mathull_bytes *received)
{
    const Buffer *delivery = &topology->deliveries[topology->turn];
    if (received)
        *received = (mathull_bytes){delivery->items, job_ok(&topology->job) ? delivery->count : 0};
    return topology->job.status.code;
}

static bool is_direction(mathull_topology *topology, mathull_direction direction)
{
    return (unsigned)direction <= MATHULL_EAST ||
           status_misuse(&topology->job.status, "there is no direction number %d", (int)direction);
}

mathull_code mathull_topology_swap(mathull_topology *topology, int to, mathull_bytes sent, int from,
                                   mathull_bytes *received)
{
    topo_swap(topology->job.topo, to, sent.data, sent.size, from, next_delivery(topology));
    return deliver(topology, received);
}

mathull_code mathull_topology_shift(mathull_topology *topology, mathull_direction direction,
                                    mathull_bytes sent, mathull_bytes *received)
{
    if (is_direction(topology, direction))
        topo_shift(topology->job.topo, (Direction)direction, sent.data, sent.size,
                   next_delivery(topology));
    return deliver(topology, received);
}

mathull_code mathull_topology_broadcast(mathull_topology *topology, mathull_bytes sent,
                                        mathull_bytes *received)
{
    Buffer *data = next_delivery(topology);
    if (job_is_root(&topology->job))
        buffer_append(data, sent.data, sent.size, &topology->job.status);
    topo_broadcast(topology->job.topo, data);
    return deliver(topology, received);
}

/* A rank that has only heard of a failure does not know its code. All know of it here, so all can
 * agree on it. */
mathull_code mathull_topology_reduce(mathull_topology *topology, void *values, size_t size,
                                     mathull_combine *combine, void *user)
{
    if (topo_allreduce(topology->job.topo, values, size, combine, user))
        return MATHULL_OK;
    return mathull_topology_agree(topology);
}

mathull_code mathull_topology_scan(mathull_topology *topology, mathull_direction direction,
                                   void *values, size_t size, mathull_combine *combine, void *user)
{
    Topology *topo = topology->job.topo;
    if (is_direction(topology, direction))
        topo_scan(topo, (Direction)direction, values, topo->block == TOPO_NONE ? 0 : size, combine,
                  user);
    return topology->job.status.code;
}

static void post_parcels(Topology *topo, const mathull_parcel *parcels, size_t count, Buffer *mail)
{
    int blocks = topo->layout.grid.rows * topo->layout.grid.cols;
    if (count && topo->block == TOPO_NONE)
        status_misuse(topo->status, "rank %d has no block, so it cannot send parcels", topo->rank);
    for (size_t i = 0; i < count && status_ok(topo->status); i++) {
        mathull_parcel parcel = parcels[i];
        if (parcel.block < 0 || parcel.block >= blocks)
            status_misuse(topo->status, "a parcel goes to block %d, but the last is %d",
                          parcel.block, blocks - 1);
        else
            mail_post(mail, parcel.block, parcel.contents.data, parcel.contents.size, topo->status);
    }
}

static void list_by_sender(mathull_topology *topology, const Buffer *mail)
{
    Status *status = &topology->job.status;
    KeyedArray order = {0};
    for (Parcel *p = mail_next(mail, NULL); p && status_ok(status); p = mail_next(mail, p))
        array_push(&order, ((Keyed){(uint64_t)p->from, (uint64_t)((uint8_t *)p - mail->items)}),
                   status);
    sort_keyed(order.items, order.count, status);
    topology->parcels.count = 0;
    for (size_t i = 0; i < order.count && status_ok(status); i++) {
        Parcel *p = (Parcel *)(mail->items + order.items[i].value);
        array_push(&topology->parcels, ((mathull_parcel){p->from, {parcel_data(p), p->size}}),
                   status);
    }
    array_free(&order);
}

mathull_code mathull_topology_route(mathull_topology *topology, const mathull_parcel *sent,
                                    size_t sent_count, const mathull_parcel **received,
                                    size_t *received_count)
{
    Buffer *mail = next_delivery(topology);
    post_parcels(topology->job.topo, sent, sent_count, mail);
    topo_route(topology->job.topo, mail);
    list_by_sender(topology, mail);
    *received = topology->parcels.items;
    *received_count = job_ok(&topology->job) ? topology->parcels.count : 0;
    return topology->job.status.code;
}
