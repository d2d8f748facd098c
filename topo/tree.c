/* Broadcast and reduction over a topology's merge tree. */
#include "topo/network.h"

/* Later children have deeper subtrees, so they are served first. */
static void send_down(Topology *topo, const void *data, size_t size)
{
    for (int i = topo->child_count - 1; i >= 0; i--)
        topo_send(topo, topo->children[i], data, size);
}

void topo_broadcast(Topology *topo, Buffer *data)
{
    if (topo->parent != TOPO_NONE) {
        data->count = 0;
        topo_receive(topo, topo->parent, data);
    }
    send_down(topo, data->items, data->count);
}

void topo_reduce(Topology *topo, Buffer *data, Join *join, void *user)
{
    Buffer child = {0};
    for (int i = 0; i < topo->child_count; i++) {
        child.count = 0;
        topo_receive(topo, topo->children[i], &child);
        if (status_ok(topo->status))
            join(data, &child, user);
    }
    array_free(&child);
    topo_send(topo, topo->parent, data->items, data->count);
}

bool topo_allreduce(Topology *topo, void *values, size_t size, Combine *combine, void *user)
{
    if (size > TOPO_CHUNK)
        status_misuse(topo->status, "%zu bytes are too many for one reduction", size);
    for (int i = 0; i < topo->child_count; i++) {
        const void *child = link_receive_small(topo, topo->children[i]);
        if (child)
            combine(values, child, size, user);
    }
    if (topo->parent != TOPO_NONE) {
        topo_send(topo, topo->parent, values, size);
        const void *result = link_receive_small(topo, topo->parent);
        if (result && size)
            memcpy(values, result, size);
    }
    send_down(topo, values, size);
    return status_ok(topo->status);
}

void topo_add_int64(void *into, const void *later, size_t size, void *user)
{
    (void)user;
    for (size_t i = 0; i < size / sizeof(int64_t); i++)
        ((int64_t *)into)[i] += ((const int64_t *)later)[i];
}

void topo_max_int64(void *into, const void *later, size_t size, void *user)
{
    (void)user;
    for (size_t i = 0; i < size / sizeof(int64_t); i++)
        ((int64_t *)into)[i] = MAX(((int64_t *)into)[i], ((const int64_t *)later)[i]);
}

bool topo_sum(Topology *topo, int64_t *values, size_t count)
{
    return topo_allreduce(topo, values, count * sizeof *values, topo_add_int64, NULL);
}

bool topo_max(Topology *topo, int64_t *values, size_t count)
{
    return topo_allreduce(topo, values, count * sizeof *values, topo_max_int64, NULL);
}
