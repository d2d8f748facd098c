#include "sieve/chains.h"

#include "figures/core/lookup.h"

/* With a name: that patch points to a large one. Alone: the chain meets none. */
#define CHAIN_ENDS (UINT64_C(1) << 63)

/* Another block's small patch, whose fate this block must learn. */
typedef struct {
    uint64_t ahead; /* how far its chain is known: a name, perhaps with CHAIN_ENDS */
    uint64_t value; /* that it takes */
    int64_t followers;
} ChainExit;

typedef struct {
    Job *job;
    Pointers *pointers;
    Index names;
    ARRAY(ChainExit) exits; /* for each of those */
} ChainWalk;

static inline bool points_to_large(const ChainWalk *chains, Pointer pointer)
{
    return pointer.size >= chains->pointers->min_pixels;
}

static inline bool points_to_small(const ChainWalk *chains, Pointer pointer)
{
    return pointer.size && !points_to_large(chains, pointer);
}

static inline bool goes_on_here(const ChainWalk *chains, Pointer pointer)
{
    return points_to_small(chains, pointer) &&
           name_block(pointer.target) == chains->job->topo->block;
}

static inline Pointer read_pointer(const ChainWalk *chains, uint64_t address)
{
    const Pointer *pointer = pointer_at(chains->pointers, address, false);
    return pointer ? *pointer : (Pointer){0};
}

/* Gives every patch on the way the last pointer that this block has of the chain. */
static Pointer shorten_chain(ChainWalk *chains, uint64_t start)
{
    Pointer last = read_pointer(chains, start);
    if (!goes_on_here(chains, last))
        return last;
    for (uint64_t before = 0, at = start; goes_on_here(chains, last);) {
        uint64_t next = name_address(last.target);
        last = next == before ? (Pointer){0} : read_pointer(chains, next);
        before = at;
        at = next;
    }
    for (Pointer *pointer;
         (pointer = pointer_at(chains->pointers, start, true)) && goes_on_here(chains, *pointer);
         *pointer = last)
        start = name_address(pointer->target);
    return last;
}

static void add_exit(ChainWalk *chains, uint64_t name, int64_t followers)
{
    Status *status = &chains->job->status;
    size_t number = index_add(&chains->names, name, status);
    if (number == chains->exits.count)
        array_push(&chains->exits, (ChainExit){.ahead = name}, status);
    if (number < chains->exits.count)
        chains->exits.items[number].followers += followers;
}

static const ChainExit *exit_at(const ChainWalk *chains, uint64_t name)
{
    return &chains->exits.items[index_find(&chains->names, name)];
}

/* Returns how many end at a large patch without leaving the block. */
static int64_t follow_own_chains(ChainWalk *chains)
{
    Pointers *pointers = chains->pointers;
    int64_t absorbed = 0;
    for (uint64_t address = 1; address <= pointers->count && job_ok(chains->job); address++) {
        Pointer last = shorten_chain(chains, address);
        absorbed += points_to_large(chains, last);
        if (points_to_small(chains, last))
            add_exit(chains, last.target, 1);
    }
    for (size_t i = 0; i < pointers->labels.foreign.count && job_ok(chains->job); i++)
        if (pointers->others[i].size < pointers->min_pixels)
            add_exit(chains, pointers->others[i].name, 0);
    return absorbed;
}

static uint64_t ahead_of_name(uint64_t name, const void *user)
{
    const ChainWalk *chains = user;
    Pointer pointer = read_pointer(chains, name_address(name));
    if (points_to_small(chains, pointer))
        return exit_at(chains, pointer.target)->ahead;
    return pointer.size ? name | CHAIN_ENDS : CHAIN_ENDS;
}

static uint64_t value_ahead_of_name(uint64_t name, const void *chains)
{
    return read_pointer(chains, name_address(name)).target;
}

/* Collective. Doubles how far every chain is known. Returns whether any rank has one that goes on.
 * Of two patches that point to each other, each is soon its own `ahead`. */
static bool jump(ChainWalk *chains, uint64_t *words)
{
    ChainExit *exits = chains->exits.items;
    size_t total = chains->exits.count;
    size_t count = 0;
    for (size_t i = 0; i < total && job_ok(chains->job); i++)
        if (!(exits[i].ahead & CHAIN_ENDS))
            words[count++] = exits[i].ahead;
    lookup_all(chains->job->topo, &(Directory){block_of_name, ahead_of_name, chains}, words, count);
    int64_t goes_on = false;
    for (size_t i = 0; i < total && job_ok(chains->job); i++) {
        if (exits[i].ahead & CHAIN_ENDS)
            continue;
        uint64_t ahead = *words++;
        exits[i].ahead = ahead == exits[i].ahead ? CHAIN_ENDS : ahead;
        goes_on |= !(exits[i].ahead & CHAIN_ENDS);
    }
    return topo_max(chains->job->topo, &goes_on, 1) && goes_on;
}

/* Collective. Returns how many of this block's patches these values go to. */
static int64_t fetch_values(ChainWalk *chains, uint64_t *words)
{
    ChainExit *exits = chains->exits.items;
    size_t total = chains->exits.count;
    size_t count = 0;
    for (size_t i = 0; i < total && job_ok(chains->job); i++)
        if (exits[i].ahead != CHAIN_ENDS)
            words[count++] = exits[i].ahead & ~CHAIN_ENDS;
    lookup_all(chains->job->topo, &(Directory){block_of_name, value_ahead_of_name, chains}, words,
               count);
    int64_t absorbed = 0;
    for (size_t i = 0; i < total && job_ok(chains->job); i++)
        if (exits[i].ahead != CHAIN_ENDS) {
            exits[i].value = *words++;
            absorbed += exits[i].followers;
        }
    return absorbed;
}

static Label label_of_exit(const ChainWalk *chains, uint64_t name)
{
    const ChainExit *end = exit_at(chains, name);
    return (Label){end->value, end->ahead != CHAIN_ENDS};
}

static Label label_with_value(Label label, void *user)
{
    const ChainWalk *chains = user;
    if (label.address >= ADDRESS_FOREIGN)
        return label_of_exit(chains, pointers_name(chains->pointers, label.address));
    Pointer last = label.address ? read_pointer(chains, label.address) : (Pointer){0};
    return points_to_small(chains, last) ? label_of_exit(chains, last.target)
                                         : (Label){last.target, last.size != 0};
}

int64_t chains_follow(Pointers *pointers)
{
    ChainWalk chains = {pointers->job, .pointers = pointers};
    counters_phase(&chains.job->counters, "chains");
    int64_t absorbed = follow_own_chains(&chains);
    uint64_t *words = memory_new(chains.exits.count, sizeof *words, &chains.job->status);
    while (jump(&chains, words))
        continue;
    absorbed += fetch_values(&chains, words);
    free(words);
    pointers_relabel(pointers, label_with_value, &chains);
    spool_free(&pointers->own);
    index_free(&chains.names);
    array_free(&chains.exits);
    return absorbed;
}
