/* An ordered stream to the root: every rank merges its own segments with its children's streams.
 * A batch is too large for MPI to send eagerly, so a child waits until its parent wants more. An
 * empty message, or word of a failure, ends a stream. */
#include "topo/network.h"

enum { BATCH_BYTES = TOPO_CHUNK / 4 };

typedef struct {
    uint64_t key, size;
    int64_t block;
} Header;

typedef struct {
    bool open;
    Header header; /* of the next segment */
    const uint8_t *data;
    Buffer batch;
    size_t at;
} Inflow;

static void advance_child(Topology *topo, int child, Inflow *flow)
{
    if (flow->at == flow->batch.count) {
        flow->at = flow->batch.count = 0;
        flow->open = link_receive_any(topo, child, &flow->batch);
    }
    if (flow->open && status_ok(topo->status)) {
        memcpy(&flow->header, flow->batch.items + flow->at, sizeof flow->header);
        flow->data = flow->batch.items + flow->at + sizeof flow->header;
        flow->at += sizeof flow->header + flow->header.size;
    }
}

static void advance_own(const Topology *topo, Produce *produce, void *source, Inflow *flow)
{
    Segment segment = {0};
    flow->open = status_ok(topo->status) && produce(&segment, source);
    flow->header = (Header){segment.key, segment.size, topo->block};
    flow->data = segment.data;
}

static bool comes_before(Header a, Header b)
{
    return a.key != b.key ? a.key < b.key : a.block < b.block;
}

static int earliest(const Inflow *flows, int count)
{
    int best = TOPO_NONE;
    for (int i = 0; i < count; i++)
        if (flows[i].open &&
            (best == TOPO_NONE || comes_before(flows[i].header, flows[best].header)))
            best = i;
    return best;
}

static void pass_up(Topology *topo, const Inflow *flow, Buffer *batch)
{
    buffer_append(batch, &flow->header, sizeof flow->header, topo->status);
    buffer_append(batch, flow->data, flow->header.size, topo->status);
    if (batch->count >= BATCH_BYTES && status_ok(topo->status)) {
        topo_send(topo, topo->parent, batch->items, batch->count);
        batch->count = 0;
    }
}

void topo_stream_from(Topology *topo, Produce *produce, void *source, Consume *consume, void *user)
{
    int own = topo->child_count;
    Inflow flows[TOPO_MOST_LINKS + 1] = {0};
    Buffer batch = {0};
    for (int i = 0; i < own; i++)
        advance_child(topo, topo->children[i], &flows[i]);
    advance_own(topo, produce, source, &flows[own]);

    for (int i; status_ok(topo->status) && (i = earliest(flows, own + 1)) != TOPO_NONE;) {
        if (topo->parent == TOPO_NONE)
            consume(&(Segment){flows[i].header.key, flows[i].data, flows[i].header.size}, user);
        else
            pass_up(topo, &flows[i], &batch);
        if (i == own)
            advance_own(topo, produce, source, &flows[i]);
        else
            advance_child(topo, topo->children[i], &flows[i]);
    }

    for (int i = 0; i < own; i++) {
        while (flows[i].open) /* only after a failure: let the child finish */
            flows[i].open = link_receive_any(topo, topo->children[i], NULL);
        array_free(&flows[i].batch);
    }
    if (batch.count && status_ok(topo->status))
        topo_send(topo, topo->parent, batch.items, batch.count);
    topo_send(topo, topo->parent, NULL, 0);
    array_free(&batch);
}

typedef struct {
    const Segment *segments;
    size_t next, count;
} SegmentList;

static bool next_listed(Segment *segment, void *source)
{
    SegmentList *list = source;
    if (list->next == list->count)
        return false;
    *segment = list->segments[list->next++];
    return true;
}

void topo_stream(Topology *topo, const Segment *segments, size_t count, Consume *consume,
                 void *user)
{
    topo_stream_from(topo, next_listed, &(SegmentList){segments, 0, count}, consume, user);
}
