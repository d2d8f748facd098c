/* A job played again on a modelled network, one wait at a time in the order of their beginnings.
 *
 * A host sends one message at a time and receives one at a time. Within a host, so does each rank.
 * An agreement takes log2 P steps. */
#include "report/timeline.h"

#include <math.h>

/* When a sender and a receiver are free again. */
typedef struct {
    double out, in;
} Port;

typedef struct {
    size_t wait;    /* its next or present one */
    bool is_inside; /* that wait */
    double next;    /* when the next begins; infinite while it is inside one, and after the last */
    Port ports[SCOPE_COUNT]; /* the first of a rank, the second of the host with that number */
} Player;

/* The message that a wait sends. */
typedef struct {
    bool has_left, has_arrived;
    double arrival; /* of as much as has left */
} Flight;

typedef struct {
    Timeline *timeline;
    const Model *model;
    const int *hosts;
    int ranks, agreeing;
    double agreement_seconds;
    Player *players;
    Flight *flights;
    int *winners; /* a tournament: rank r is leaf ranks + r, and node 1 has the earliest `next` */
} Replay;

static void schedule(Replay *replay, int rank, double time)
{
    int *winners = replay->winners;
    replay->players[rank].next = time;
    winners[replay->ranks + rank] = rank;
    for (int node = (replay->ranks + rank) / 2; node > 0; node /= 2) {
        int left = winners[2 * node];
        int right = winners[2 * node + 1];
        winners[node] = replay->players[right].next < replay->players[left].next ? right : left;
    }
}

/* When these bytes of a wait's message arrive, if they are ready to leave at `time`. */
static double carry(Replay *replay, const Wait *wait, int32_t bytes, double time)
{
    int from = replay->hosts[wait->rank];
    int to = replay->hosts[wait->to];
    Scope scope = from == to ? WITHIN_HOST : BETWEEN_HOSTS;
    Port *sender = &replay->players[from == to ? wait->rank : from].ports[scope];
    Port *receiver = &replay->players[from == to ? wait->to : to].ports[scope];
    Cost cost = replay->model->costs[scope];
    double start = fmax(time, sender->out);
    sender->out = start + bytes * cost.per_byte;
    receiver->in = fmax(start, receiver->in) + bytes * cost.per_byte;
    return receiver->in + cost.start_up;
}

static bool is_inside(const Replay *replay, size_t i)
{
    if (i == NO_WAIT)
        return false;
    const Player *player = &replay->players[replay->timeline->waits[i].rank];
    return player->is_inside && player->wait == i;
}

/* Sends as much of wait i's message as may leave at `time`. */
static void send_message(Replay *replay, size_t i, double time)
{
    const Wait *wait = &replay->timeline->waits[i];
    Flight *flight = &replay->flights[i];
    if (!flight->has_left) {
        double arrival = carry(replay, wait, MIN(wait->bytes, EAGER_BYTES), time);
        *flight = (Flight){true, !wait_needs_receiver(wait), arrival};
    }
    if (!flight->has_arrived && is_inside(replay, replay->timeline->partners[i].sink))
        *flight = (Flight){true, true, carry(replay, wait, wait->bytes - EAGER_BYTES, time)};
}

static void leave(Replay *replay, size_t i, double time)
{
    Wait *wait = &replay->timeline->waits[i];
    Player *player = &replay->players[wait->rank];
    player->is_inside = false;
    player->wait++;
    if (timeline_continues(replay->timeline, i + 1))
        schedule(replay, wait->rank, time + (wait[1].begin - wait->end));
    wait->end = time;
}

static bool has_arrived(const Replay *replay, size_t i, double *time)
{
    *time = fmax(*time, replay->flights[i].arrival);
    return replay->flights[i].has_arrived;
}

static void leave_if_done(Replay *replay, size_t i)
{
    if (!is_inside(replay, i))
        return;
    const Wait *wait = &replay->timeline->waits[i];
    size_t source = replay->timeline->partners[i].source;
    double time = wait->begin;
    if ((source == NO_WAIT || has_arrived(replay, source, &time)) &&
        (!wait_needs_receiver(wait) || has_arrived(replay, i, &time)))
        leave(replay, i, time);
}

static void exchange(Replay *replay, size_t i, double time)
{
    Partners partners = replay->timeline->partners[i];
    if (partners.sink != NO_WAIT)
        send_message(replay, i, time);
    if (is_inside(replay, partners.source))
        send_message(replay, partners.source, time);
    leave_if_done(replay, i);
    leave_if_done(replay, partners.source);
    leave_if_done(replay, partners.sink);
}

static void agree(Replay *replay, double time)
{
    if (++replay->agreeing < replay->ranks)
        return;
    replay->agreeing = 0;
    for (int rank = 0; rank < replay->ranks; rank++)
        leave(replay, replay->players[rank].wait, time + replay->agreement_seconds);
}

static void play(Replay *replay)
{
    Timeline *timeline = replay->timeline;
    for (size_t i = 0; i < timeline->count; i++)
        if (!timeline_continues(timeline, i)) {
            replay->players[timeline->waits[i].rank].wait = i;
            schedule(replay, timeline->waits[i].rank, timeline->waits[i].begin);
        }
    for (int rank; isfinite(replay->players[rank = replay->winners[1]].next);) {
        Player *player = &replay->players[rank];
        Wait *wait = &timeline->waits[player->wait];
        wait->begin = player->next;
        player->is_inside = true;
        schedule(replay, rank, INFINITY);
        if (wait->agreement == TOPO_NONE)
            exchange(replay, player->wait, wait->begin);
        else
            agree(replay, wait->begin);
    }
}

bool timeline_replay(Timeline *timeline, const Model *model, const int *hosts, int ranks,
                     Status *status)
{
    Scope widest = WITHIN_HOST;
    for (int rank = 0; rank < ranks; rank++)
        if (hosts[rank] != hosts[0])
            widest = BETWEEN_HOSTS;
    double step = model->agreement_step > 0 ? model->agreement_step : model->costs[widest].start_up;
    Replay replay = {.timeline = timeline,
                     .model = model,
                     .hosts = hosts,
                     .ranks = ranks,
                     .agreement_seconds = agreement_steps(ranks) * step,
                     .players = memory_new((size_t)ranks, sizeof(Player), status),
                     .flights = memory_new(timeline->count, sizeof(Flight), status),
                     .winners = memory_new(2 * (size_t)ranks, sizeof(int), status)};
    if (replay.players && replay.flights && replay.winners)
        play(&replay);
    free(replay.players);
    free(replay.flights);
    free(replay.winners);
    return status_ok(status);
}
