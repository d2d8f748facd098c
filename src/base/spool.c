#include "base/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

enum {
    LEAST_FRAMES = 16,
    MOST_SLAB_FRAMES = 128 /* enough for huge pages */
};

static bool fail_on_disk(const Scratch *scratch)
{
    return status_fail(scratch->status,
                       "%s: cannot keep scratch data here: %s; name another folder with --scratch, "
                       "or give more --memory",
                       scratch->folder, strerror(errno));
}

/* The file never has a name, or loses it before it has data, so not even SIGKILL leaves any. */
static bool open_file(Scratch *scratch)
{
    scratch->descriptor = open(scratch->folder, O_TMPFILE | O_RDWR | O_EXCL | O_CLOEXEC, 0600);
    if (scratch->descriptor < 0) { /* as on NFS */
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/.mathull-scratch-XXXXXX", scratch->folder);
        scratch->descriptor = mkostemp(path, O_CLOEXEC);
        if (scratch->descriptor < 0)
            return fail_on_disk(scratch);
        unlink(path);
    }
    if (scratch->on_first_spill)
        scratch->on_first_spill(scratch);
    return true;
}

/* Giving a place back must not need memory, so its room in the list is made here. */
static bool find_place(Scratch *scratch, SpoolPage *page)
{
    if (scratch->free_places.count)
        page->place = scratch->free_places.items[--scratch->free_places.count];
    else if (array_reserve(&scratch->free_places, (size_t)scratch->places + 1, scratch->status) &&
             (scratch->places || open_file(scratch)))
        page->place = ++scratch->places;
    return page->place;
}

static bool transfer_page(const Scratch *scratch, uint8_t *bytes, uint32_t place, bool out)
{
    for (size_t done = 0; done < SPOOL_PAGE;) {
        off_t at = (off_t)(place - 1) * SPOOL_PAGE + (off_t)done;
        errno = EIO; /* if nothing moves */
        ssize_t moved = out ? pwrite(scratch->descriptor, bytes + done, SPOOL_PAGE - done, at)
                            : pread(scratch->descriptor, bytes + done, SPOOL_PAGE - done, at);
        if (moved > 0)
            done += (size_t)moved;
        else if (errno != EINTR)
            return fail_on_disk(scratch);
    }
    return true;
}

static void release_frame(Scratch *scratch, size_t frame)
{
    scratch->frames.items[frame].spool = NULL;
    scratch->frames.items[frame].page = scratch->first_free;
    scratch->first_free = frame + 1;
}

/* The clock algorithm: a page goes if it was not used since the hand last passed it. */
static bool evict_page(Scratch *scratch)
{
    for (size_t tried = 0; tried < 2 * scratch->frames.count; tried++) {
        scratch->hand = (scratch->hand + 1) % scratch->frames.count;
        const PageFrame *frame = &scratch->frames.items[scratch->hand];
        SpoolPage *page = &frame->spool->pages.items[frame->page];
        bool stays = page->was_used || frame->page == frame->spool->current;
        page->was_used = false;
        if (stays)
            continue;
        if (page->is_changed && !((page->place || find_place(scratch, page)) &&
                                  transfer_page(scratch, page->bytes, page->place, true)))
            return false;
        *page = (SpoolPage){.place = page->place};
        release_frame(scratch, scratch->hand);
        return true;
    }
    return false;
}

static bool add_frames(Scratch *scratch, size_t count)
{
    Status *status = scratch->status;
    uint8_t *slab = NULL;
    if (!array_reserve(&scratch->frames, count, status) ||
        !array_reserve(&scratch->slabs, 1, status) ||
        !(slab = memory_new_dense(count * SPOOL_PAGE + SPOOL_MARGIN, 1, status)))
        return false;
    scratch->slabs.items[scratch->slabs.count++] = slab;
    size_t first = scratch->frames.count;
    scratch->frames.count += count;
    for (size_t i = count; i--;) {
        scratch->frames.items[first + i] = (PageFrame){slab + i * SPOOL_PAGE, .is_zero = true};
        release_frame(scratch, first + i);
    }
    return true;
}

/* If no page can go, the allowance yields: after a full disk the job ends soon, and no data is lost
 * under its feet until then. */
static bool free_a_frame(Scratch *scratch)
{
    size_t have = scratch->frames.count;
    size_t most = MAX(scratch->allowance / SPOOL_PAGE, LEAST_FRAMES);
    if (have < most)
        return add_frames(scratch, MIN(most - have, MIN(3 * have + 2, MOST_SLAB_FRAMES)));
    return evict_page(scratch) || add_frames(scratch, 1);
}

bool spool_load(Spool *spool, size_t number)
{
    Scratch *scratch = spool->scratch;
    while (spool->pages.count <= number)
        if (!array_push(&spool->pages, (SpoolPage){0}, scratch->status))
            return false;
    if (!scratch->first_free && !free_a_frame(scratch))
        return false;
    size_t index = scratch->first_free - 1;
    PageFrame *frame = &scratch->frames.items[index];
    SpoolPage *page = &spool->pages.items[number];
    bool needs_zeros = !frame->is_zero && !spool->size; /* appending needs none */
    frame->is_zero = false;
    if (page->place && !transfer_page(scratch, frame->bytes, page->place, false))
        return false;
    if (!page->place && needs_zeros)
        memset(frame->bytes, 0, SPOOL_PAGE);
    scratch->first_free = frame->page;
    *frame = (PageFrame){frame->bytes, spool, number, false};
    page->bytes = frame->bytes;
    page->frame = (uint32_t)index;
    return true;
}

bool spool_append(Spool *spool, const void *bytes, size_t size)
{
    for (size_t done = 0, part; done < size; done += part, spool->size += part) {
        uint8_t *page = spool_page(spool, spool->size / SPOOL_PAGE, true);
        if (!page)
            return false;
        part = spool_part(spool->size, size - done);
        memcpy(page + spool->size % SPOOL_PAGE, (const uint8_t *)bytes + done, part);
    }
    return true;
}

bool spool_copy(Spool *spool, uint64_t offset, size_t size, void *into)
{
    for (size_t done = 0, part; done < size; done += part, offset += part) {
        const uint8_t *page = spool_page(spool, offset / SPOOL_PAGE, false);
        if (!page)
            return false;
        part = spool_part(offset, size - done);
        memcpy((uint8_t *)into + done, page + offset % SPOOL_PAGE, part);
    }
    return true;
}

const uint8_t *spool_read_across(Spool *spool, uint64_t offset, size_t size)
{
    bool fine = array_reserve(&spool->spare, size + SPOOL_MARGIN, spool->scratch->status) &&
                spool_copy(spool, offset, size, spool->spare.items);
    return fine ? spool->spare.items : NULL;
}

bool spool_add_entry(Spool *spool, const void *bytes, size_t size)
{
    uint8_t head = (uint8_t)MIN(size, SPOOL_LONG_ENTRY);
    return spool_append(spool, &head, 1) &&
           (head < SPOOL_LONG_ENTRY || spool_append(spool, &size, sizeof size)) &&
           spool_append(spool, bytes, size);
}

void spool_drop_before(Spool *spool, uint64_t offset)
{
    Scratch *scratch = spool->scratch;
    for (; spool->dropped < MIN(offset / SPOOL_PAGE, spool->pages.count); spool->dropped++) {
        SpoolPage *page = &spool->pages.items[spool->dropped];
        if (page->bytes)
            release_frame(scratch, page->frame);
        if (page->place)
            scratch->free_places.items[scratch->free_places.count++] = page->place;
        *page = (SpoolPage){0};
    }
}

void spool_free(Spool *spool)
{
    spool_drop_before(spool, UINT64_MAX);
    array_free(&spool->pages);
    array_free(&spool->spare);
    *spool = (Spool){.scratch = spool->scratch};
}

void spool_move(Spool *into, Spool *from)
{
    spool_free(into);
    for (size_t i = 0; i < from->pages.count; i++)
        if (from->pages.items[i].bytes)
            from->scratch->frames.items[from->pages.items[i].frame].spool = into;
    *into = *from;
    *from = (Spool){.scratch = from->scratch};
}

void scratch_free(Scratch *scratch)
{
    if (scratch->places)
        close(scratch->descriptor);
    for (size_t i = 0; i < scratch->slabs.count; i++)
        free(scratch->slabs.items[i]);
    array_free(&scratch->slabs);
    array_free(&scratch->frames);
    array_free(&scratch->free_places);
    *scratch = (Scratch){0};
}
