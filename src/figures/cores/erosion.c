#include "figures/cores/erosion.h"

#include "runs/run_list.h"

enum { FAR_BEHIND = 8 }; /* runs; from here on a search is faster than a walk */

void erosion_open(Erosion *erosion, PixelSpacing *spacing, double limit, Box box, TakeLabels *take,
                  void *user, Status *status)
{
    int32_t reach = (int32_t)spacing_reach(spacing, limit).y;
    int32_t size = MIN(2 * reach + 1, spacing->height);
    *erosion = (Erosion){status,
                         spacing,
                         limit,
                         reach,
                         box,
                         take,
                         user,
                         .ring = memory_new((size_t)size, sizeof *erosion->ring, status),
                         .ring_size = size};
}

void erosion_free(Erosion *erosion)
{
    for (int32_t i = 0; erosion->ring && i < erosion->ring_size; i++)
        row_copy_free(&erosion->ring[i]);
    free(erosion->ring);
    row_copy_free(&erosion->cores[0]);
    row_copy_free(&erosion->cores[1]);
    *erosion = (Erosion){0};
}

/* The runs less `cut` at each end, within the box. */
static void shorten(LabelRowCopy *into, const LabelRowCopy *row, int32_t cut, Box box)
{
    size_t count = 0;
    for (size_t i = 0, end = row->runs.count; i < end; i++) {
        Run run = row->runs.items[i];
        run = (Run){MAX(run.start + cut, box.left), MIN(run.end - cut, box.right)};
        into->runs.items[count] = run;
        into->ids.items[count] = row->ids.items[i];
        into->addresses.items[count] = row->addresses.items[i];
        count += run.start < run.end;
    }
    into->runs.count = count;
}

/* What the core has in common with runs of the same figures, less `cut` at each end. Which of the
 * two rows moves on is hard to predict, so no branch depends on it. */
static void intersect(LabelRowCopy *into, const LabelRowCopy *core, const LabelRowCopy *row,
                      int32_t cut)
{
    const Run *own = core->runs.items;
    const Run *others = row->runs.items;
    size_t own_count = core->runs.count;
    size_t other_count = row->runs.count;
    size_t count = 0;
    for (size_t i = 0, k = 0; i < own_count && k < other_count;) {
        if (k + FAR_BEHIND < other_count && others[k + FAR_BEHIND].end <= own[i].start) {
            k += run_view_search((RunView){others + k, NULL, other_count - k}, own[i].start);
            continue;
        }
        Run common = {MAX(own[i].start, others[k].start + cut),
                      MIN(own[i].end, others[k].end - cut)};
        bool own_ends = own[i].end == common.end;
        into->runs.items[count] = common;
        into->ids.items[count] = core->ids.items[i];
        into->addresses.items[count] = core->addresses.items[i];
        count += (common.start < common.end) & (core->ids.items[i] == row->ids.items[k]);
        i += own_ends;
        k += !own_ends;
    }
    into->runs.count = count;
}

static int32_t half_chord(Erosion *erosion, int32_t y, int32_t other_y)
{
    return spacing_cols_within(erosion->spacing, erosion->limit, y, other_y);
}

static void erode_row(Erosion *erosion, int32_t y)
{
    int32_t height = erosion->spacing->height;
    const LabelRowCopy *middle = &erosion->ring[y % erosion->ring_size];
    LabelRowCopy *core = &erosion->cores[0];
    LabelRowCopy *spare = &erosion->cores[1];
    if (!row_copy_reserve(core, middle->runs.count, erosion->status))
        return;
    if (middle->runs.count && half_chord(erosion, y, -1) < 0 && half_chord(erosion, y, height) < 0)
        shorten(core, middle, half_chord(erosion, y, y), erosion->box);
    for (int32_t step = 2 * erosion->reach; step > 0 && core->runs.count; step--) {
        int32_t other_y = step % 2 ? y - (step + 1) / 2 : y + step / 2;
        int32_t cut = other_y >= 0 && other_y < height ? half_chord(erosion, y, other_y) : -1;
        if (cut < 0)
            continue;
        const LabelRowCopy *row = &erosion->ring[other_y % erosion->ring_size];
        if (!row_copy_reserve(spare, core->runs.count + row->runs.count, erosion->status))
            return;
        intersect(spare, core, row, cut);
        LabelRowCopy *done = core;
        core = spare;
        spare = done;
    }
    LabelRow view = row_copy_view(core, y);
    erosion->take(&view, erosion->user);
}

void erosion_add_row(const LabelRow *row, void *user)
{
    Erosion *erosion = user;
    int32_t y = row->row.y;
    if (!row_copy_set(&erosion->ring[y % erosion->ring_size], row, erosion->status))
        return;
    int32_t last = y + 1 < erosion->spacing->height ? y - erosion->reach : y;
    for (int32_t due = MAX(y - erosion->reach, erosion->box.top);
         due <= last && due < erosion->box.bottom; due++)
        erode_row(erosion, due);
}
