/* What carries a group's messages. For topo/ alone. */
#ifndef TOPO_TRANSPORT_H
#define TOPO_TRANSPORT_H

#include "topo/topology.h"

/* A message of at most TOPO_CHUNK bytes. */
typedef struct {
    const void *data;
    size_t size;
    int tag;
} Envelope;

typedef enum { REDUCE_SUM, REDUCE_MIN } Reduction;

/* Called only for groups of several ranks. Most stand behind the function of group.h that has
 * their name. */
typedef struct Transport {
    /* Sends on one link while it receives on another, into `inbox`. Either may be NULL. */
    Envelope (*exchange)(const Group *group, const Link *to, Envelope sent, const Link *from,
                         void *inbox);
    /* Sleeps until a message waits on the link. NULL if `exchange` sleeps by itself. */
    void (*await)(const Link *from);
    int (*highest_tag)(void);

    int64_t (*reduce)(const Group *group, int64_t value, Reduction reduction);
    double (*sum_on_machine)(const Group *group, double value, int *ranks, Status *status);
    void (*broadcast)(const Group *group, int from, void *data, int size);
    void (*gather)(const Group *group, void *data, int size, const int *sizes, const int *offsets);
    Group (*renumber)(const Group *group, int key, Status *status);
} Transport;

#endif
