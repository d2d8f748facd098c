/* Sends, receives and counts every point-to-point message of the project.
 *
 * A message travels in chunks, which lifts MPI's 2 GiB limit and lets a rank that is out of memory
 * still receive: each chunk lands in an inbox that exists from the start. The tag says whether more
 * follows, and carries the sender's count of rounds. */
#include "topo/network.h"
#include "topo/transport.h"

typedef enum { CHUNK_LAST, CHUNK_MORE, CHUNK_FAILED, CHUNK_KINDS = 4 } ChunkKind;

void link_prepare(Topology *topo)
{
    topo->tag_rounds = topo->group.transport->highest_tag() / CHUNK_KINDS;
    array_reserve(&topo->inbox, TOPO_CHUNK,
                  topo->status); /* unwritten, so it costs no memory yet */
}

static const Link *find_link(const Topology *topo, int rank)
{
    for (int i = 0; i < topo->link_count; i++)
        if (topo->links[i].rank == rank)
            return &topo->links[i];
    return NULL;
}

void link_add(Topology *topo, int rank, MPI_Comm comm, int comm_rank)
{
    if (rank != TOPO_NONE && rank != topo->rank && !find_link(topo, rank))
        topo->links[topo->link_count++] = (Link){rank, comm, comm_rank};
}

/* Links are symmetric, so both ends refuse and neither waits for the other. */
static const Link *use_link(Topology *topo, int rank)
{
    const Link *link = find_link(topo, rank);
    if (!link && rank != TOPO_NONE)
        status_misuse(topo->status, "the %s has no link between ranks %d and %d",
                      topo->network->name, topo->rank, rank);
    return link;
}

/* A tag holds the round modulo tag_rounds: take the reading nearest to this rank's own count. */
static int64_t unwrap_round(const Topology *topo, int tag)
{
    int64_t period = topo->tag_rounds;
    int64_t ahead = (tag / CHUNK_KINDS - topo->counters->rounds % period + period) % period;
    return topo->counters->rounds + (ahead < period / 2 ? ahead : ahead - period);
}

static ChunkKind note_chunk(Topology *topo, const Link *link, Envelope chunk)
{
    counters_received(topo->counters, link->rank, chunk.size, unwrap_round(topo, chunk.tag) + 1);
    ChunkKind kind = (ChunkKind)(chunk.tag % CHUNK_KINDS);
    if (kind == CHUNK_FAILED && status_ok(topo->status))
        topo->status->code = MATHULL_FAILED;
    return kind;
}

typedef struct {
    const Link *link; /* NULL once all is sent */
    const uint8_t *data;
    size_t size;
    int64_t round;
    bool failed;
} Outgoing;

static Envelope next_chunk(Topology *topo, Outgoing *out)
{
    size_t size = out->failed ? 0 : MIN(out->size, TOPO_CHUNK);
    ChunkKind kind = out->failed ? CHUNK_FAILED : size < out->size ? CHUNK_MORE : CHUNK_LAST;
    int tag = (int)(out->round % topo->tag_rounds) * CHUNK_KINDS + (int)kind;
    counters_sent(topo->counters, out->link->rank, size);
    Envelope chunk = {out->data, size, tag};
    if (kind == CHUNK_MORE) {
        out->data += size;
        out->size -= size;
    } else {
        out->link = NULL;
    }
    return chunk;
}

/* Sends and receives a chunk at a time. Returns whether data came, as opposed to a failure or an
 * empty message. Without `in`, the last chunk is left in the inbox. */
static bool transfer(Topology *topo, int to, const void *data, size_t size, int from, Buffer *in)
{
    const Link *source = use_link(topo, from);
    Outgoing out = {use_link(topo, to), data, size, topo->counters->rounds, false};
    out.failed = !status_ok(topo->status);
    bool has_data = false;
    counters_activity(topo->counters, ACTIVITY_WAITING);
    while (out.link || source) {
        const Link *target = out.link;
        Envelope sent = target ? next_chunk(topo, &out) : (Envelope){0};
        counters_exchanging(topo->counters);
        Envelope received =
            topo->group.transport->exchange(&topo->group, target, sent, source, topo->inbox.items);
        counters_exchanged(topo->counters, source ? source->rank : TOPO_NONE);
        if (source) {
            has_data = received.size > 0;
            if (note_chunk(topo, source, received) != CHUNK_MORE)
                source = NULL;
            if (in && status_ok(topo->status))
                buffer_append(in, received.data, received.size, topo->status);
        }
    }
    counters_activity(topo->counters, ACTIVITY_COMPUTING);
    return has_data;
}

void topo_swap(Topology *topo, int to, const void *data, size_t size, int from, Buffer *in)
{
    transfer(topo, to, data, size, from, in);
}

void topo_send(Topology *topo, int to, const void *data, size_t size)
{
    transfer(topo, to, data, size, TOPO_NONE, NULL);
}

void topo_receive(Topology *topo, int from, Buffer *in)
{
    transfer(topo, TOPO_NONE, NULL, 0, from, in);
}

void topo_await_broadcast(Topology *topo)
{
    const Link *link = find_link(topo, topo->parent);
    if (!link || !topo->group.transport->await)
        return;
    counters_activity(topo->counters, ACTIVITY_WAITING);
    topo->group.transport->await(link);
}

bool link_receive_any(Topology *topo, int from, Buffer *in)
{
    return transfer(topo, TOPO_NONE, NULL, 0, from, in);
}

const void *link_receive_small(Topology *topo, int from)
{
    transfer(topo, TOPO_NONE, NULL, 0, from, NULL);
    return status_ok(topo->status) ? topo->inbox.items : NULL;
}
