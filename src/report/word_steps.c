/* A clock in every message would change the bytes that are measured, and MPI's tags are too short
 * to hold one. So the root plays the ranks' logs again afterwards. It fetches them in batches, and
 * only from ranks that have run out, which bounds its memory however long the job was. */
#include "report/word_steps.h"

#include "job/setup.h"

enum { MESSAGES_IN_ALL_BATCHES = 1 << 20, LEAST_BATCH = 64 };

/* When a message arrives: in the job, and if only the messages of its phase are counted. */
typedef struct {
    int64_t in_job, in_phase;
    size_t phase;
} Arrival;

/* One direction of a link. */
typedef struct {
    ARRAY(Arrival) arrivals;
    size_t taken;
    int64_t *free_at; /* for each phase, then for the job */
} Channel;

typedef struct {
    ARRAY(LoggedMessage) batch;
    size_t played;
    int64_t *clocks;                /* for each phase, then for the job */
    Channel *inbound;               /* one for each link */
    size_t phases[LOG_MOST_PHASES]; /* the record's numbers for the rank's own */
    bool is_listed;
} RankPlayback;

typedef struct {
    Record *record;
    Status *status;
    size_t job; /* its place among the clocks */
    RankPlayback *ranks;
    Channel *channels;
    int64_t *times;
    ARRAY(int) ready; /* ranks that may be able to go on */
} Playback;

static void number_phases(const Record *record, int rank, size_t *numbers)
{
    const Account *account = &record->ranks[rank].account;
    for (int i = 0; i < account->phase_count; i++)
        while (strcmp(record->phases.items[numbers[i]], account->phases[i].name) != 0)
            numbers[i]++;
}

static size_t count_channels(const Record *record)
{
    size_t count = 0;
    for (int rank = 0; rank < record->size; rank++)
        count += (size_t)record->ranks[rank].account.link_count;
    return count;
}

static void playback_open(Playback *playback)
{
    Record *record = playback->record;
    Status *status = playback->status;
    size_t ranks = (size_t)record->size;
    size_t channels = count_channels(record);
    size_t clocks = record->phases.count + 1;
    playback->job = record->phases.count;
    record->word_steps = memory_new(clocks, sizeof(int64_t), status);
    playback->ranks = memory_new(ranks, sizeof(RankPlayback), status);
    playback->channels = memory_new(channels, sizeof(Channel), status);
    playback->times = memory_new((ranks + channels) * clocks, sizeof(int64_t), status);
    if (!playback->ranks || !playback->channels || !playback->times)
        return;
    for (size_t i = 0; i < channels; i++)
        playback->channels[i].free_at = playback->times + (ranks + i) * clocks;
    Channel *inbound = playback->channels;
    for (int rank = 0; rank < record->size; rank++) {
        playback->ranks[rank].clocks = playback->times + (size_t)rank * clocks;
        playback->ranks[rank].inbound = inbound;
        inbound += record->ranks[rank].account.link_count;
        number_phases(record, rank, playback->ranks[rank].phases);
    }
}

static void playback_close(Playback *playback)
{
    for (int rank = 0; playback->ranks && rank < playback->record->size; rank++)
        array_free(&playback->ranks[rank].batch);
    for (size_t i = playback->channels ? count_channels(playback->record) : 0; i-- > 0;)
        array_free(&playback->channels[i].arrivals);
    free(playback->ranks);
    free(playback->channels);
    free(playback->times);
    array_free(&playback->ready);
}

static void wake(Playback *playback, int rank)
{
    if (!playback->ranks[rank].is_listed)
        playback->ranks[rank].is_listed = array_push(&playback->ready, rank, playback->status);
}

/* A message leaves once its sender has come to it and the one before it is through. */
static int64_t carry(Playback *playback, int from, Channel *channel, size_t clock, int64_t words)
{
    int64_t arrival = MAX(playback->ranks[from].clocks[clock], channel->free_at[clock]) + words;
    int64_t *longest = &playback->record->word_steps[clock];
    *longest = MAX(*longest, arrival);
    return channel->free_at[clock] = arrival;
}

static void play_send(Playback *playback, int from, LoggedMessage message)
{
    const RankRecord *ranks = playback->record->ranks;
    int to = ranks[from].account.links[message.link].to;
    int link = 0;
    while (ranks[to].account.links[link].to != from)
        link++;
    Channel *channel = &playback->ranks[to].inbound[link];
    size_t phase = playback->ranks[from].phases[message.phase];
    int64_t words = (int64_t)message.words;
    Arrival arrival = {carry(playback, from, channel, playback->job, words),
                       carry(playback, from, channel, phase, words), phase};
    array_push(&channel->arrivals, arrival, playback->status);
    wake(playback, to);
}

/* False if the message is not yet sent. */
static bool play_receive(const Playback *playback, RankPlayback *rank, LoggedMessage message)
{
    Channel *channel = &rank->inbound[message.link];
    if (channel->taken == channel->arrivals.count)
        return false;
    Arrival arrival = channel->arrivals.items[channel->taken++];
    rank->clocks[playback->job] = MAX(rank->clocks[playback->job], arrival.in_job);
    rank->clocks[arrival.phase] = MAX(rank->clocks[arrival.phase], arrival.in_phase);
    size_t left = channel->arrivals.count - channel->taken;
    if (left <= channel->taken) {
        memmove(channel->arrivals.items, channel->arrivals.items + channel->taken,
                left * sizeof arrival);
        channel->arrivals.count = left;
        channel->taken = 0;
    }
    return true;
}

static void play_ready_ranks(Playback *playback)
{
    while (playback->ready.count && status_ok(playback->status)) {
        int number = playback->ready.items[--playback->ready.count];
        RankPlayback *rank = &playback->ranks[number];
        rank->is_listed = false;
        for (; rank->played < rank->batch.count; rank->played++) {
            LoggedMessage message = rank->batch.items[rank->played];
            if (message.words)
                play_send(playback, number, message);
            else if (!play_receive(playback, rank, message))
                break;
        }
    }
}

/* Each rank's batch follows its count. Returns whether any has a message. */
static bool take_batches(Playback *playback, const Buffer *batches)
{
    const uint8_t *at = batches->items;
    for (int number = 0; number < playback->record->size; number++) {
        RankPlayback *rank = &playback->ranks[number];
        uint64_t count = *(const uint64_t *)at;
        at += sizeof count;
        if (count == 0)
            continue;
        rank->batch.count = rank->played = 0;
        array_append(&rank->batch, at, count, playback->status);
        at += count * sizeof(LoggedMessage);
        wake(playback, number);
    }
    return playback->ready.count > 0;
}

/* A byte for each rank: whether it has run out. */
static void list_wanted(const Playback *playback, Buffer *wanted)
{
    for (int number = 0; number < playback->record->size && status_ok(playback->status); number++) {
        const RankPlayback *rank = &playback->ranks[number];
        array_push(wanted, rank->played == rank->batch.count, playback->status);
    }
}

static void read_batch(Job *job, Spool *messages, uint64_t *offset, bool is_wanted, Buffer *batch)
{
    uint64_t most = is_wanted ? (uint64_t)MAX(MESSAGES_IN_ALL_BATCHES / job->size, LEAST_BATCH) : 0;
    uint64_t count = MIN((messages->size - *offset) / sizeof(LoggedMessage), most);
    batch->count = 0;
    buffer_append(batch, &count, sizeof count, &job->status);
    for (uint64_t end = *offset + count * sizeof(LoggedMessage); *offset < end && job_ok(job);) {
        size_t part = spool_part(*offset, end - *offset);
        const uint8_t *bytes = spool_read(messages, *offset, part);
        if (bytes)
            buffer_append(batch, bytes, part, &job->status);
        *offset += part;
    }
    spool_drop_before(messages, *offset);
}

void word_steps_count(Record *record, MessageLog *log)
{
    Job *job = record->job;
    Playback playback = {.record = record, .status = &job->status};
    Buffer wanted = {0};
    Buffer batches = {0};
    uint64_t offset = 0;
    log->scratch.status = &job->status;
    if (job_is_root(job) && job_ok(job)) {
        playback_open(&playback);
        list_wanted(&playback, &wanted);
    }
    while (setup_broadcast(job, &wanted) && wanted.count) {
        read_batch(job, &log->messages, &offset, wanted.items[job->topo->rank], &batches);
        if (!setup_gather(job, &batches))
            break;
        wanted.count = 0;
        if (playback.ranks && take_batches(&playback, &batches)) {
            play_ready_ranks(&playback);
            list_wanted(&playback, &wanted);
        }
    }
    array_free(&wanted);
    array_free(&batches);
    playback_close(&playback);
}
