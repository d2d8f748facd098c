#include "figures/nearest/skyline.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { FAN_BITS = 4, FAN = 1 << FAN_BITS, NO_COLUMN = -1 };

bool skyline_open(Skyline *skyline, int32_t width, Status *status)
{
    *skyline = (Skyline){status, .labels = memory_new((size_t)width, sizeof(Label), status)};
    for (size_t count = (size_t)width; count; count >>= FAN_BITS)
        skyline->levels[skyline->level_count++] =
            memory_new(count + (size_t)2 * FAN, sizeof(int32_t), status);
    return status_ok(status);
}

void skyline_free(Skyline *skyline)
{
    for (int level = 0; level < skyline->level_count; level++)
        free(skyline->levels[level]);
    free(skyline->labels);
    array_free(&skyline->pairs);
    array_free(&skyline->exposed);
    *skyline = (Skyline){0};
}

/* A bit for each of FAN entries that is above `floor`. */
static inline unsigned entries_above(const int32_t *entries, int32_t floor)
{
#ifdef __SSE2__
    __m128i above[4];
    for (int i = 0; i < 4; i++)
        above[i] =
            _mm_cmpgt_epi32(_mm_loadu_si128((const __m128i *)entries + i), _mm_set1_epi32(floor));
    return (unsigned)_mm_movemask_epi8(
        _mm_packs_epi16(_mm_packs_epi32(above[0], above[1]), _mm_packs_epi32(above[2], above[3])));
#else
    unsigned bits = 0;
    for (int i = 0; i < FAN; i++)
        bits |= (unsigned)(entries[i] > floor) << i;
    return bits;
#endif
}

static int highest_bit(unsigned bits)
{
    return 31 - __builtin_clz(bits);
}

/* The last of these columns whose entry is above `floor`. */
static inline int32_t last_above(const Skyline *skyline, Run cols, int32_t floor)
{
    int level = 0;
    int32_t at = cols.end;
    for (;; at = (at + FAN - 1) >> FAN_BITS, level++) {
        int32_t count = MIN(at, FAN);
        at -= count;
        unsigned bits = entries_above(skyline->levels[level] + at, floor) & ((1U << count) - 1);
        if (bits) {
            at += highest_bit(bits);
            break;
        }
        if (at << FAN_BITS * level <= cols.start)
            return NO_COLUMN;
    }
    while (level--)
        at = at * FAN + highest_bit(entries_above(skyline->levels[level] + at * FAN, floor));
    return at >= cols.start ? at : NO_COLUMN;
}

/* The first of them. */
static inline int32_t first_above(const Skyline *skyline, Run cols, int32_t floor)
{
    int level = 0;
    int32_t at = cols.start;
    for (;; at >>= FAN_BITS, level++) {
        unsigned bits = entries_above(skyline->levels[level] + at, floor);
        if (bits) {
            at += __builtin_ctz(bits);
            break;
        }
        at += FAN;
        if ((int64_t)at << FAN_BITS * level >= cols.end)
            return NO_COLUMN;
    }
    while (level--)
        at = at * FAN + __builtin_ctz(entries_above(skyline->levels[level] + at * FAN, floor));
    return at < cols.end ? at : NO_COLUMN;
}

/* With the latest pixel of a column, which there is. */
static inline void pair_up(Skyline *skyline, const FigureRun *run, const Box *known, int32_t col,
                           int32_t cols)
{
    int32_t y = skyline->levels[0][col] - 1;
    bool is_known =
        y < known->bottom && y >= known->top && col >= known->left && col < known->right;
    if (is_known || !array_reserve(&skyline->pairs, 1, skyline->status))
        return;
    Label other = skyline->labels[col];
    skyline->pairs.items[skyline->pairs.count] = (PixelPair){run->label, other, run->y, y, cols};
    skyline->pairs.count += other.id != run->label.id;
}

static void expose(Skyline *skyline, int32_t col, int32_t y, Label label)
{
    FigureRuns *exposed = &skyline->exposed;
    FigureRun *last = exposed->count ? &exposed->items[exposed->count - 1] : NULL;
    if (last && last->y == y && last->run.end == col && last->label.address == label.address)
        last->run.end++;
    else
        array_push(exposed, ((FigureRun){{col, col + 1}, y, label}), skyline->status);
}

/* Once a pixel of the row above is met, there is none later. */
static inline void look_left(Skyline *skyline, const FigureRun *run, int32_t limit)
{
    const int32_t *rows = skyline->levels[0];
    for (int32_t col = run->run.start; rows[col] < run->y;) {
        col = last_above(skyline, (Run){limit, col}, rows[col]);
        if (col == NO_COLUMN)
            break;
        pair_up(skyline, run, &skyline->known, col, run->run.start - col);
    }
}

static inline void look_right(Skyline *skyline, int32_t limit)
{
    const FigureRun *run = &skyline->last;
    int32_t col = run->run.end - 1;
    for (int32_t floor = skyline->last_above; floor < run->y; floor = skyline->levels[0][col]) {
        col = first_above(skyline, (Run){col + 1, limit}, floor);
        if (col == NO_COLUMN)
            break;
        pair_up(skyline, run, &skyline->last_known, col, col - (run->run.end - 1));
    }
}

/* Sets up to FAN entries. */
static inline void fill(int32_t *entries, int32_t count, int32_t value)
{
    static const int32_t ones_then_zeros[2 * FAN] = {-1, -1, -1, -1, -1, -1, -1, -1,
                                                     -1, -1, -1, -1, -1, -1, -1, -1};
    typedef int32_t FourEntries __attribute__((vector_size(16), aligned(4), may_alias));
    const FourEntries *mask = (const FourEntries *)(ones_then_zeros + FAN - count);
    FourEntries *fours = (FourEntries *)entries;
    for (int i = 0; i < FAN / 4; i++)
        fours[i] = (fours[i] & ~mask[i]) | (value & mask[i]);
}

/* Pairs the run with what lies straight above, and takes its place. A column whose latest pixel is
 * in the row above has the label already. */
static inline void cover(Skyline *skyline, const FigureRun *run)
{
    int32_t *rows = skyline->levels[0];
    for (int32_t at = run->run.start; at < run->run.end; at += FAN) {
        int32_t count = MIN(run->run.end - at, FAN);
        unsigned bare = ~entries_above(rows + at, MAX(run->y - 1, 0)) & ((1U << count) - 1);
        for (; bare; bare &= bare - 1) {
            int32_t col = at + __builtin_ctz(bare);
            if (rows[col])
                pair_up(skyline, run, &skyline->known, col, 0);
            else if (skyline->is_open[NORTH])
                expose(skyline, col, run->y, run->label);
            skyline->labels[col] = run->label;
        }
        fill(rows + at, count, run->y + 1);
    }
    int32_t first = run->run.start;
    int32_t last = run->run.end - 1;
    for (int level = 1; level < skyline->level_count; level++) {
        int32_t *entries = skyline->levels[level];
        first >>= FAN_BITS;
        last >>= FAN_BITS;
        entries[first] = entries[last] = run->y + 1;
        for (int32_t at = first + 1; at < last; at++)
            entries[at] = run->y + 1;
    }
}

static void end_row(Skyline *skyline)
{
    const FigureRun *last = &skyline->last;
    look_right(skyline, skyline->extent.end);
    if (skyline->is_open[EAST])
        expose(skyline, last->run.end - 1, last->y, last->label);
}

void skyline_add(Skyline *skyline, const FigureRun *run)
{
    const FigureRun *last = &skyline->last;
    bool is_first = !skyline->extent.end;
    int32_t limit = last->run.end;
    if (!is_first && last->y == run->y) {
        look_right(skyline, run->run.start);
        pair_up(skyline, run, &skyline->known, limit - 1, run->run.start - (limit - 1));
    } else {
        if (!is_first)
            end_row(skyline);
        limit = is_first ? run->run.start : MIN(skyline->extent.start, run->run.start);
        skyline->extent.start = limit;
        if (skyline->is_open[WEST])
            expose(skyline, run->run.start, run->y, run->label);
    }
    look_left(skyline, run, limit);
    skyline->extent.end = MAX(skyline->extent.end, run->run.end);
    skyline->last = *run;
    skyline->last_above = skyline->levels[0][run->run.end - 1];
    skyline->last_known = skyline->known;
    cover(skyline, run);
}

/* Clears the entries under one of a level, or those of the top level. */
static void clear(Skyline *skyline, int level, int32_t first) /* NOLINT(misc-no-recursion) */
{
    int32_t *entries = skyline->levels[level];
    bool looks_closer = level || skyline->is_open[SOUTH];
    for (unsigned used = looks_closer ? entries_above(entries + first, 0) : 0; used;
         used &= used - 1) {
        int32_t at = first + __builtin_ctz(used);
        if (level)
            clear(skyline, level - 1, at * FAN);
        else
            expose(skyline, at, entries[at] - 1, skyline->labels[at]);
    }
    memset(entries + first, 0, FAN * sizeof *entries);
}

void skyline_end(Skyline *skyline)
{
    if (!skyline->extent.end)
        return;
    end_row(skyline);
    clear(skyline, skyline->level_count - 1, 0);
    skyline->extent = (Run){0, 0};
}
