/* A run with its row and its figure, and a code that packs a series of them into some six bytes
 * each: five differences, after two bytes that hold their lengths. It takes no branch. */
#ifndef FIGURES_LABELS_FIGURE_RUN_H
#define FIGURES_LABELS_FIGURE_RUN_H

#include "base/group_spool.h"
#include "figures/labels/label_reader.h"

#include <endian.h>

typedef struct {
    Run run;
    int32_t y;
    Label label;
} FigureRun;

typedef ARRAY(FigureRun) FigureRuns;

enum {
    FIGURE_RUN_MOST_BYTES = 40,
    FIGURE_RUN_OVERREAD = 8 /* bytes past a code that are read, to no meaning */
};

static inline FigureRun label_row_at(const LabelRow *row, size_t i)
{
    return (FigureRun){row->row.runs[i], row->row.y, {row->row.values[i], row->addresses[i]}};
}

/* Addresses go up with ids, so this is mostly 0. Its lowest bit stands for ADDRESS_FOREIGN. */
static inline int64_t address_beside_id(Label label)
{
    return (int64_t)((label.address << 1 | label.address >> 63) - 2 * label.id);
}

/* The difference must fit in seven bytes. */
static inline uint8_t *put_difference(uint8_t *at, int64_t difference, unsigned *lengths)
{
    uint64_t folded = ((uint64_t)difference << 1) ^ (uint64_t)(difference >> 63);
    unsigned length = (unsigned)(70 - __builtin_clzll(2 * folded + 1)) / 8;
    folded = htole64(folded);
    memcpy(at, &folded, sizeof folded);
    *lengths = *lengths << 3 | length;
    return at + length;
}

static inline int64_t get_difference(const uint8_t **at, unsigned lengths, int later_fields)
{
    unsigned length = lengths >> 3 * later_fields & 7;
    uint64_t folded;
    memcpy(&folded, *at, sizeof folded);
    folded = le64toh(folded) & ((UINT64_C(1) << 8 * length) - 1);
    *at += length;
    return (int64_t)(folded >> 1) ^ -(int64_t)(folded & 1);
}

/* What a writer keeps of the run before; zeros at first. */
enum { LAST_ROW, LAST_END, LAST_ID, LAST_ADDRESS, LAST_WORDS };

static inline int64_t exchange(int64_t *kept, int64_t next)
{
    int64_t before = *kept;
    *kept = next;
    return before;
}

/* The buffer has the room. */
static inline void figure_run_put(Buffer *code, int64_t last[LAST_WORDS], FigureRun next)
{
    int64_t id = (int64_t)next.label.id;
    int64_t address = address_beside_id(next.label);
    unsigned lengths = 0;
    uint8_t *start = code->items;
    uint8_t *head = start + code->count;
    uint8_t *at = put_difference(head + 2, next.y - exchange(&last[LAST_ROW], next.y), &lengths);
    at = put_difference(at, next.run.start - exchange(&last[LAST_END], next.run.end), &lengths);
    at = put_difference(at, next.run.end - next.run.start, &lengths);
    at = put_difference(at, id - exchange(&last[LAST_ID], id), &lengths);
    at = put_difference(at, address - exchange(&last[LAST_ADDRESS], address), &lengths);
    memcpy(head, &(uint16_t){(uint16_t)lengths}, 2);
    code->count = (size_t)(at - start);
}

/* Replaces `run`, which is the one before, or zeros. Returns where the next starts. */
static inline const uint8_t *figure_run_get(const uint8_t *at, FigureRun *run)
{
    uint16_t lengths;
    memcpy(&lengths, at, sizeof lengths);
    at += sizeof lengths;
    uint64_t address = (uint64_t)address_beside_id(run->label);
    run->y += (int32_t)get_difference(&at, lengths, 4);
    run->run.start = run->run.end + (int32_t)get_difference(&at, lengths, 3);
    run->run.end = run->run.start + (int32_t)get_difference(&at, lengths, 2);
    run->label.id += (uint64_t)get_difference(&at, lengths, 1);
    address += (uint64_t)get_difference(&at, lengths, 0) + 2 * run->label.id;
    run->label.address = address >> 1 | address << 63;
    return at;
}

/* Each part that groups_read returns is a series of its own. */
static inline void figure_run_file(GroupSpool *groups, uint64_t key, FigureRun run)
{
    OpenGroup *group = groups_room(groups, key, FIGURE_RUN_MOST_BYTES);
    _Static_assert(COUNT_OF(group->notes) >= LAST_WORDS, "the notes hold the last run");
    if (group)
        figure_run_put(&group->bytes, group->notes, run);
}

#endif
