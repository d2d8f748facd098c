#include "probe/ping.h"

#include "report/machine.h"

#include <math.h>

enum { RANK_BITS = 24, HASH_BITS = 14, LEAST_TRIPS = 3, MOST_TRIPS = 101, AGREEMENTS = 11 };
static const double seconds_for_a_size = 0.01;
static const double ticks_in_a_second = 1e12;

typedef struct {
    Topology *topo;
    Scope scopes[TOPO_MOST_LINKS]; /* of this rank's links */
    uint8_t *out;
    Buffer in;      /* with room for the largest message, so that no trip can fail */
    int64_t *ticks; /* one-way times, link after link */
} Pinger;

/* Every rank takes its links in the order of the far rank, so none can wait in a circle. */
static void find_scopes(Pinger *pinger)
{
    Topology *topo = pinger->topo;
    uint64_t host = place_of_rank(topo->group.comm != MPI_COMM_NULL).host_key;
    for (int done = 0, previous = TOPO_NONE; done < topo->link_count; done++) {
        int next = TOPO_NONE;
        for (int i = 0; i < topo->link_count; i++)
            if (topo->links[i].rank > previous &&
                (next == TOPO_NONE || topo->links[i].rank < topo->links[next].rank))
                next = i;
        previous = topo->links[next].rank;
        pinger->in.count = 0;
        topo_swap(topo, previous, &host, sizeof host, previous, &pinger->in);
        bool is_near = pinger->in.count && memcmp(pinger->in.items, &host, sizeof host) == 0;
        pinger->scopes[next] = is_near ? WITHIN_HOST : BETWEEN_HOSTS;
    }
}

/* A link's ticket holds its two ranks under a hash of them, so the highest tickets are a sample
 * from all over the topology. Collective: the highest below `limit`, or 0 if there is none. */
static int64_t draw_link(Pinger *pinger, Scope scope, int64_t limit)
{
    Topology *topo = pinger->topo;
    int64_t highest = 0;
    for (int i = 0; i < topo->link_count; i++) {
        uint64_t ends = (uint64_t)topo->rank << RANK_BITS | (uint64_t)topo->links[i].rank;
        int64_t ticket = (int64_t)(hash_mix(ends) >> (64 - HASH_BITS) << 2 * RANK_BITS | ends);
        if (pinger->scopes[i] == scope && topo->rank < topo->links[i].rank && ticket < limit)
            highest = MAX(highest, ticket);
    }
    return topo_max(topo, &highest, 1) ? highest : 0;
}

static int compare_doubles(const void *a, const void *b)
{
    return COMPARE(*(const double *)a, *(const double *)b);
}

/* Sorts the values. */
static double median(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, compare_doubles);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

static void receive(Pinger *pinger, int from)
{
    pinger->in.count = 0;
    topo_receive(pinger->topo, from, &pinger->in);
}

static double time_trip(Pinger *pinger, int partner, size_t bytes)
{
    double start = clock_seconds();
    topo_send(pinger->topo, partner, pinger->out, bytes);
    receive(pinger, partner);
    return clock_seconds() - start;
}

static void answer_trips(Pinger *pinger, int partner, size_t bytes, int trips)
{
    for (int i = 0; i < trips; i++) {
        receive(pinger, partner);
        topo_send(pinger->topo, partner, pinger->out, bytes);
    }
}

/* The first trip warms the link up, and tells how many more there is time for. */
static double lead(Pinger *pinger, int partner, size_t bytes)
{
    double fitting = seconds_for_a_size / time_trip(pinger, partner, bytes);
    uint8_t trips = (uint8_t)fmax(fmin(fitting, MOST_TRIPS), LEAST_TRIPS);
    topo_send(pinger->topo, partner, &trips, sizeof trips);
    double seconds[MOST_TRIPS];
    for (int i = 0; i < trips; i++)
        seconds[i] = time_trip(pinger, partner, bytes);
    return median(seconds, trips) / 2;
}

static void follow(Pinger *pinger, int partner, size_t bytes)
{
    answer_trips(pinger, partner, bytes, 1);
    receive(pinger, partner);
    answer_trips(pinger, partner, bytes, pinger->in.items[0]);
}

/* Collective. The other ranks send nothing until the leader shares its times. */
static void ping_link(Pinger *pinger, int64_t ticket, const Curve *curve, int64_t *ticks)
{
    int leader = (int)(ticket >> RANK_BITS) & ((1 << RANK_BITS) - 1);
    int follower = (int)ticket & ((1 << RANK_BITS) - 1);
    if (pinger->topo->rank == leader || pinger->topo->rank == follower) /* map real pages */
        memset(pinger->out, 1, (size_t)curve->bytes[curve->count - 1]);
    for (int i = 0; i < curve->count; i++) {
        size_t bytes = (size_t)curve->bytes[i];
        ticks[i] = 0;
        if (pinger->topo->rank == leader)
            ticks[i] = llround(lead(pinger, follower, bytes) * ticks_in_a_second);
        else if (pinger->topo->rank == follower)
            follow(pinger, leader, bytes);
    }
    topo_agree(pinger->topo);
    topo_max(pinger->topo, ticks, (size_t)curve->count);
}

static void list_sizes(Curve *curve, int64_t largest)
{
    *curve = (Curve){.count = 1};
    for (int64_t bytes = 16; bytes < largest; bytes *= 4)
        curve->bytes[curve->count++] = bytes;
    curve->bytes[curve->count++] = largest;
}

static void sum_up_links(Curve *curve, const int64_t *ticks)
{
    double seconds[PING_MOST_LINKS];
    for (int i = 0; i < curve->count && curve->links; i++) {
        for (int link = 0; link < curve->links; link++)
            seconds[link] = (double)ticks[link * PING_MOST_SIZES + i] / ticks_in_a_second;
        curve->median[i] = median(seconds, curve->links);
        curve->least[i] = seconds[0];
        curve->most[i] = seconds[curve->links - 1];
    }
}

static void ping_scope(Pinger *pinger, Job *job, Scope scope, int links, Curve *curve)
{
    int64_t ticket = INT64_MAX;
    while (curve->links < links && (ticket = draw_link(pinger, scope, ticket))) {
        job_progress(job, "probe", (scope + (double)curve->links / links) / SCOPE_COUNT);
        ping_link(pinger, ticket, curve, pinger->ticks + PING_MOST_SIZES * curve->links++);
    }
    sum_up_links(curve, pinger->ticks);
}

bool ping_links(Job *job, int links, int64_t largest, Curve curves[SCOPE_COUNT])
{
    for (Scope scope = 0; scope < SCOPE_COUNT; scope++)
        list_sizes(&curves[scope], largest);
    if (job->size == 1)
        return job_ok(job);
    Status *status = &job->status;
    Pinger pinger = {.topo = job->topo};
    pinger.ticks = memory_new((size_t)links * PING_MOST_SIZES, sizeof *pinger.ticks, status);
    pinger.out = memory_new((size_t)largest, 1, status);
    array_reserve(&pinger.in, (size_t)largest, status);
    if (job_agree(job)) {
        find_scopes(&pinger);
        for (Scope scope = 0; scope < SCOPE_COUNT; scope++)
            ping_scope(&pinger, job, scope, links, &curves[scope]);
        job_progress(job, "probe", 1);
    }
    free(pinger.ticks);
    free(pinger.out);
    array_free(&pinger.in);
    return job_ok(job);
}

double ping_agreement(Topology *topo)
{
    double seconds[AGREEMENTS];
    for (int i = 0; i < AGREEMENTS; i++) {
        double start = clock_seconds();
        topo_agree(topo);
        seconds[i] = clock_seconds() - start;
    }
    return median(seconds, AGREEMENTS);
}
