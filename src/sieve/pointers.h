/* Every small patch points to its largest neighbour.
 *
 * A label reader gives each run the two words of its patch's label, whatever they mean. The sieve
 * puts there what its next reading needs, so that runs of large patches look nothing up. */
#ifndef SIEVE_POINTERS_H
#define SIEVE_POINTERS_H

#include "figures/labels/piece_labels.h"

typedef struct {
    uint64_t size;    /* of the neighbour; 0 if there is none */
    uint64_t contact; /* where the two first touch. Of equal neighbours, the earlier wins. */
    uint64_t target;  /* the value of a large neighbour, or the name of a small one */
} Pointer;

/* A patch's name is good on every rank: the block that owns it, and its address there. Never 0. */
enum { NAME_ADDRESS_BITS = 40 };

static inline uint64_t name_at(int block, uint64_t address)
{
    return (uint64_t)block << NAME_ADDRESS_BITS | address;
}

static inline int name_block(uint64_t name)
{
    return (int)(name >> NAME_ADDRESS_BITS);
}

static inline uint64_t name_address(uint64_t name)
{
    return name & ((UINT64_C(1) << NAME_ADDRESS_BITS) - 1);
}

/* Another block's patch that has pixels in this one. */
typedef struct {
    uint64_t name, size;
    Pointer pointer; /* as far as those pixels tell */
} ForeignPatch;

/* It must not move. */
typedef struct {
    Job *job;
    uint64_t min_pixels;
    PieceLabels labels;
    Spool own;            /* the pointers of this block's patches, by address */
    uint64_t count;       /* of those patches */
    int64_t small;        /* of those */
    ForeignPatch *others; /* for each of the labels' `foreign` */
} Pointers;

/* Collective, after store_number. A label's id becomes its patch's size, and the address of a large
 * patch 0. The store loses its records. Free the pointers whether or not the job has failed. */
void pointers_open(Pointers *pointers, Store *store, int64_t min_pixels);
void pointers_free(Pointers *pointers);

/* Replaces the label of every piece. */
typedef Label Relabel(Label label, void *user);
void pointers_relabel(Pointers *pointers, Relabel *relabel, void *user);

/* Until the next call. NULL if memory or the disk fails. */
static inline Pointer *pointer_at(Pointers *pointers, uint64_t address, bool to_change)
{
    return address >= ADDRESS_FOREIGN
               ? &pointers->others[address - ADDRESS_FOREIGN].pointer
               : spool_item(&pointers->own, address, sizeof(Pointer), to_change);
}

static inline uint64_t pointers_name(const Pointers *pointers, uint64_t address)
{
    return address >= ADDRESS_FOREIGN ? pointers->others[address - ADDRESS_FOREIGN].name
                                      : name_at(pointers->job->topo->block, address);
}

/* For a Directory whose keys are names. */
int block_of_name(uint64_t name, const void *unused);

#endif
