/* Bytes that may be more than memory holds. A spool is a row of pages. All spools of a rank share
 * one allowance of memory, beyond which the pages that were used least lately wait in a nameless
 * file. So any order of access works, and one that stays near where it was is fast. */
#ifndef BASE_SPOOL_H
#define BASE_SPOOL_H

#include "base/buffer.h"

enum {
    SPOOL_PAGE = 1 << 16,
    SPOOL_MARGIN = 32 /* bytes past anything in a spool that may be read, to no meaning */
};

typedef struct Spool Spool;

/* Memory for one page. */
typedef struct {
    uint8_t *bytes;
    Spool *spool; /* NULL while it is free */
    size_t page;  /* or, while it is free, the next free frame, from 1 */
    bool is_zero;
} PageFrame;

/* Zeroed but for its first fields, it is ready. */
typedef struct Scratch {
    Status *status;
    size_t allowance;                                /* bytes */
    const char *folder;                              /* of the file */
    void (*on_first_spill)(struct Scratch *scratch); /* or NULL */
    void *user;

    ARRAY(PageFrame) frames;
    ARRAY(uint8_t *) slabs;
    size_t first_free, hand;
    int descriptor;
    uint32_t places; /* in the file, which is open once it has any */
    ARRAY(uint32_t) free_places;
} Scratch;

/* After its last spool. */
void scratch_free(Scratch *scratch);

typedef struct {
    uint8_t *bytes; /* NULL unless it is in memory */
    uint32_t frame;
    uint32_t place; /* in the file, from 1; 0 if it was never there */
    bool was_used, is_changed;
} SpoolPage;

/* Zeroed but for its scratch, it is empty. It must not move once it holds anything.
 *
 * A pointer into a spool lasts until the next call on that same spool. Every function that returns
 * one returns NULL if memory or the disk fails, and has then recorded why. */
struct Spool {
    Scratch *scratch;
    uint64_t size; /* of what was appended */
    ARRAY(SpoolPage) pages;
    size_t current; /* the page that pointers lead into */
    size_t dropped; /* pages */
    Buffer spare;   /* for what lies across pages */
};

/* Leaves it empty, and ready for more. */
void spool_free(Spool *spool);

/* Frees `into`, and gives it all that `from` holds. */
void spool_move(Spool *into, Spool *from);

/* Promises that nothing before this offset will be read again. */
void spool_drop_before(Spool *spool, uint64_t offset);

/* For the functions below. */
bool spool_load(Spool *spool, size_t page);
const uint8_t *spool_read_across(Spool *spool, uint64_t offset, size_t size);

static inline uint8_t *spool_page(Spool *spool, size_t number, bool to_change)
{
    if ((number >= spool->pages.count || !spool->pages.items[number].bytes) &&
        !spool_load(spool, number))
        return NULL;
    SpoolPage *page = &spool->pages.items[number];
    spool->current = number;
    page->was_used = true;
    if (to_change)
        page->is_changed = true;
    return page->bytes;
}

/* A spool is used in one of three ways. As a stream of bytes: */

bool spool_append(Spool *spool, const void *bytes, size_t size);

bool spool_copy(Spool *spool, uint64_t offset, size_t size, void *into);

/* It is copied only if it lies across pages. */
static inline const uint8_t *spool_read(Spool *spool, uint64_t offset, size_t size)
{
    if (offset % SPOOL_PAGE + size > SPOOL_PAGE)
        return spool_read_across(spool, offset, size);
    const uint8_t *page = spool_page(spool, offset / SPOOL_PAGE, false);
    return page ? page + offset % SPOOL_PAGE : NULL;
}

/* NULL unless these bytes lie in one page that is in memory. Nothing is loaded or given up. */
static inline const uint8_t *spool_peek(const Spool *spool, uint64_t offset, size_t size)
{
    size_t number = offset / SPOOL_PAGE;
    const uint8_t *page = number < spool->pages.count ? spool->pages.items[number].bytes : NULL;
    return page && offset % SPOOL_PAGE + size <= SPOOL_PAGE ? page + offset % SPOOL_PAGE : NULL;
}

/* A hint that a short entry will soon be read. */
static inline void spool_prefetch(const Spool *spool, uint64_t offset)
{
    enum { SHORT = 32 };
    const uint8_t *entry = spool_peek(spool, offset, SHORT);
    if (entry) {
        __builtin_prefetch(entry);
        __builtin_prefetch(entry + SHORT);
    }
}

/* How much of a stretch can be read without a copy. */
static inline size_t spool_part(uint64_t offset, uint64_t size)
{
    return (size_t)MIN(size, SPOOL_PAGE - offset % SPOOL_PAGE);
}

/* As an endless array, of items that are zero at first and no larger than a page: */

static inline void *spool_item(Spool *spool, uint64_t index, size_t item_size, bool to_change)
{
    size_t in_a_page = SPOOL_PAGE / item_size;
    uint8_t *page = spool_page(spool, index / in_a_page, to_change);
    return page ? page + index % in_a_page * item_size : NULL;
}

/* 0 after a failure. */
static inline uint64_t spool_word(Spool *spool, uint64_t index)
{
    const uint64_t *word = spool_item(spool, index, sizeof *word, false);
    return word ? *word : 0;
}

static inline void spool_set_word(Spool *spool, uint64_t index, uint64_t value)
{
    uint64_t *word = spool_item(spool, index, sizeof *word, true);
    if (word)
        *word = value;
}

/* As entries of any size and no alignment, each known by the spool's size before it was added. An
 * entry starts with its size in a byte, or with SPOOL_LONG_ENTRY and its size in eight. */

enum { SPOOL_LONG_ENTRY = 255 };

bool spool_add_entry(Spool *spool, const void *bytes, size_t size);

static inline bool spool_entry_fits_in_place(const Spool *spool, size_t most)
{
    return most < SPOOL_LONG_ENTRY && spool->size % SPOOL_PAGE + most < SPOOL_PAGE;
}

/* For an entry that is written in place: room for `most` bytes, and then how many were used. */
static inline uint8_t *spool_begin_entry(Spool *spool, size_t most)
{
    if (!spool_entry_fits_in_place(spool, most))
        return array_reserve(&spool->spare, most, spool->scratch->status) ? spool->spare.items
                                                                          : NULL;
    uint8_t *page = spool_page(spool, spool->size / SPOOL_PAGE, true);
    return page ? page + spool->size % SPOOL_PAGE + 1 : NULL;
}

static inline void spool_end_entry(Spool *spool, uint8_t *room, size_t size)
{
    if (room == spool->spare.items) {
        spool_add_entry(spool, room, size);
        return;
    }
    room[-1] = (uint8_t)size;
    spool->size += 1 + size;
}

static inline const uint8_t *spool_entry(Spool *spool, uint64_t offset, size_t *size)
{
    const uint8_t *head = spool_read(spool, offset++, 1);
    *size = head ? *head : 0;
    if (*size == SPOOL_LONG_ENTRY && (head = spool_read(spool, offset, sizeof *size))) {
        memcpy(size, head, sizeof *size);
        offset += sizeof *size;
    }
    return head ? spool_read(spool, offset, *size) : NULL;
}

#endif
