/* Compares rows of runs, and turns the pointers of small patches to the neighbours that they meet.
 * Rows may have any pixels left out, and a contact may be met any number of times. */
#ifndef SIEVE_CONTACTS_H
#define SIEVE_CONTACTS_H

#include "sieve/pointers.h"

typedef struct {
    Run run;
    uint64_t size, target; /* of its patch, as a pointer to that has them */
    uint64_t address;      /* 0 unless the patch is small and the run is this block's */
} PatchRun;

typedef struct {
    int32_t y;
    ARRAY(PatchRun) runs;  /* and one more, beyond all others */
    ARRAY(uint32_t) small; /* the runs that have an address */
} PatchRow;

/* Zeroed but for its first fields, it is ready. */
typedef struct {
    Pointers *pointers;
    int32_t reach; /* 1 if corners touch */
    PatchRow above, here;
} ContactFinder;

/* Rows come from the top down. The first returns room for the runs, or NULL; then call the other.
 */
PatchRun *contact_finder_begin_row(ContactFinder *finder, int32_t y, size_t count);
void contact_finder_end_row(ContactFinder *finder);

/* Leaves it ready to start from the top again. */
void contact_finder_free(ContactFinder *finder);

/* Keeps the better of the patch's pointer and this one. */
void pointer_offer(Pointers *pointers, uint64_t address, Pointer offer);

#endif
