/* Every point-to-point MPI call of the project is in this file.
 *
 * A message travels in chunks, which lifts MPI's 2 GiB limit and lets a rank that is out of memory
 * still receive: each chunk lands in an inbox that exists from the start. The tag says whether more
 * follows, and carries the sender's count of rounds. */
#include "topo/network.h"

#include <time.h>

typedef enum { CHUNK_LAST, CHUNK_MORE, CHUNK_FAILED, CHUNK_KINDS = 4 } ChunkKind;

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

static ChunkKind receive_chunk(Topology *topo, const Link *link, size_t *size)
{
    MPI_Status envelope;
    int count = 0;
    MPI_Recv(topo->inbox, TOPO_CHUNK, MPI_BYTE, link->comm_rank, MPI_ANY_TAG, link->comm,
             &envelope);
    MPI_Get_count(&envelope, MPI_BYTE, &count);
    *size = (size_t)count;
    counters_received(topo->counters, link->rank, *size, unwrap_round(topo, envelope.MPI_TAG) + 1);
    ChunkKind kind = (ChunkKind)(envelope.MPI_TAG % CHUNK_KINDS);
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

static void start_chunk(Topology *topo, Outgoing *out, MPI_Request *request)
{
    size_t size = out->failed ? 0 : MIN(out->size, TOPO_CHUNK);
    ChunkKind kind = out->failed ? CHUNK_FAILED : size < out->size ? CHUNK_MORE : CHUNK_LAST;
    int tag = (int)(out->round % topo->tag_rounds) * CHUNK_KINDS + (int)kind;
    counters_sent(topo->counters, out->link->rank, size);
    MPI_Isend(out->data, (int)size, MPI_BYTE, out->link->comm_rank, tag, out->link->comm, request);
    if (kind == CHUNK_MORE) {
        out->data += size;
        out->size -= size;
    } else {
        out->link = NULL;
    }
}

/* Sends and receives a chunk at a time. Returns whether data came, as opposed to a failure or an
 * empty message. Without `in`, the last chunk is left in the inbox. */
static bool transfer(Topology *topo, int to, const void *data, size_t size, int from, Buffer *in)
{
    const Link *source = use_link(topo, from);
    Outgoing out = {use_link(topo, to), data, size, topo->counters->rounds, false};
    out.failed = !status_ok(topo->status);
    size_t received = 0;
    counters_activity(topo->counters, ACTIVITY_WAITING);
    while (out.link || source) {
        MPI_Request request = MPI_REQUEST_NULL;
        if (out.link)
            start_chunk(topo, &out, &request);
        if (source) {
            if (receive_chunk(topo, source, &received) != CHUNK_MORE)
                source = NULL;
            if (in && status_ok(topo->status))
                buffer_append(in, topo->inbox, received, topo->status);
        }
        MPI_Wait(&request, MPI_STATUS_IGNORE);
        counters_exchanged(topo->counters);
    }
    counters_activity(topo->counters, ACTIVITY_COMPUTING);
    return received > 0;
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

/* Each nap is an eighth of the wait so far, so a prompt message is hardly delayed. */
void topo_await_broadcast(Topology *topo)
{
    const double shortest_nap = 50e-6;
    const double longest_nap = 2e-3;
    const Link *link = find_link(topo, topo->parent);
    if (!link || IS_SIMULATED)
        return;
    counters_activity(topo->counters, ACTIVITY_WAITING);
    double start = clock_seconds();
    for (int arrived = 0; !arrived;) {
        MPI_Iprobe(link->comm_rank, MPI_ANY_TAG, link->comm, &arrived, MPI_STATUS_IGNORE);
        double nap = MIN((clock_seconds() - start) / 8, longest_nap);
        if (!arrived && nap >= shortest_nap)
            nanosleep(&(struct timespec){.tv_nsec = (long)(nap * 1e9)}, NULL);
    }
}

bool link_receive_any(Topology *topo, int from, Buffer *in)
{
    return transfer(topo, TOPO_NONE, NULL, 0, from, in);
}

const void *link_receive_small(Topology *topo, int from)
{
    transfer(topo, TOPO_NONE, NULL, 0, from, NULL);
    return status_ok(topo->status) ? topo->inbox : NULL;
}
