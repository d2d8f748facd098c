/* An all-to-all in which data is combined on its way. It takes the steps of topo_route, but a link
 * carries one parcel for all the blocks beyond it. */
#ifndef TOPO_MULTICAST_H
#define TOPO_MULTICAST_H

#include "topo/topology.h"

/* The blocks stand in a row, in an order that keeps those beyond a link together. These are the
 * places from `first` to before `end`. */
typedef struct {
    int first, end;
} Recipients;

/* Neither function is called after a failure. */
typedef struct {
    /* Gets all that the rank holds, whenever more has come. It may drop what is of no use. */
    void (*take_in)(Buffer *held, void *user);
    /* Appends to `out` what these blocks need of that. */
    void (*pass_on)(Recipients blocks, Buffer *out, void *user);
    void *user;
} Relay;

/* Collective. What arrives is appended to `held`. Returns this rank's own place, or none. */
Recipients topo_multicast(Topology *topo, Buffer *held, Relay relay);

#endif
