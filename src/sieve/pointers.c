#include "sieve/pointers.h"

#include "figures/core/lookup.h"

typedef struct {
    Pointers *pointers;
    Spool *sizes; /* words, by address */
} PatchSizes;

int block_of_name(uint64_t name, const void *unused)
{
    (void)unused;
    return name_block(name);
}

static int block_of_first(uint64_t first, const void *user)
{
    const PatchSizes *known = user;
    return request_owner(known->pointers->labels.store->request, first);
}

static uint64_t name_of_first(uint64_t first, const void *user)
{
    const Pointers *pointers = ((const PatchSizes *)user)->pointers;
    return pointers_name(pointers, label_of_home(&pointers->labels, first).address);
}

static uint64_t size_of_name(uint64_t name, const void *user)
{
    return spool_word(((const PatchSizes *)user)->sizes, name_address(name));
}

static void ask_after_others(const PatchSizes *known)
{
    Pointers *pointers = known->pointers;
    Job *job = pointers->job;
    size_t count = pointers->labels.foreign.count;
    uint64_t *words = memory_new(count, sizeof *words, &job->status);
    pointers->others = memory_new(count, sizeof *pointers->others, &job->status);
    for (size_t i = 0; i < count && job_ok(job); i++)
        words[i] = pointers->labels.foreign.items[i].first;
    lookup_all(job->topo, &(Directory){block_of_first, name_of_first, known}, words, count);
    for (size_t i = 0; i < count && job_ok(job); i++)
        pointers->others[i].name = words[i];
    lookup_all(job->topo, &(Directory){block_of_name, size_of_name, known}, words, count);
    for (size_t i = 0; i < count && job_ok(job); i++)
        pointers->others[i].size = words[i];
    free(words);
}

static Label label_with_size(Label label, void *user)
{
    const PatchSizes *known = user;
    uint64_t size = label.address >= ADDRESS_FOREIGN
                        ? known->pointers->others[label.address - ADDRESS_FOREIGN].size
                        : spool_word(known->sizes, label.address);
    return (Label){size, size < known->pointers->min_pixels ? label.address : 0};
}

void pointers_open(Pointers *pointers, Store *store, int64_t min_pixels)
{
    Job *job = store->request->job;
    *pointers = (Pointers){job, (uint64_t)min_pixels, .own = {.scratch = &job->scratch}};
    piece_labels_find(&pointers->labels, store);
    Spool sizes = {.scratch = &job->scratch};
    for (Figure patch = {0}; store_next(store, &patch);) {
        spool_set_word(&sizes, patch.number, (uint64_t)patch.piece.sums.pixels);
        pointers->count = patch.number;
        pointers->small += patch.piece.sums.pixels < min_pixels;
    }
    spool_free(&store->records);
    spool_free(&store->places);
    PatchSizes known = {pointers, &sizes};
    ask_after_others(&known);
    pointers_relabel(pointers, label_with_size, &known);
    spool_free(&sizes);
}

void pointers_relabel(Pointers *pointers, Relabel *relabel, void *user)
{
    PieceLabels *labels = &pointers->labels;
    for (uint64_t i = 0; i < labels->store->settled && job_ok(pointers->job); i++) {
        Label *label = spool_item(&labels->by_place, i, sizeof *label, true);
        if (label)
            *label = relabel(*label, user);
    }
}

void pointers_free(Pointers *pointers)
{
    piece_labels_free(&pointers->labels);
    spool_free(&pointers->own);
    free(pointers->others);
}
