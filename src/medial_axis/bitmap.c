#include "medial_axis/bitmap.h"

static size_t groups_in_row(const Bitmap *bitmap)
{
    return (bitmap->row_words + 63) / 64;
}

bool bitmap_init(Bitmap *bitmap, Box block, Scratch *scratch)
{
    Status *status = scratch->status;
    *bitmap = (Bitmap){.block = block, .width = box_width(block), .height = box_height(block)};
    bitmap->row_words = (size_t)divide_up(bitmap->width, WORD_PIXELS);
    bitmap->spool = memory_new(1, sizeof *bitmap->spool, status);
    if (bitmap->spool)
        bitmap->spool->scratch = scratch;
    bitmap->rows = memory_new((size_t)bitmap->height, sizeof *bitmap->rows, status);
    bitmap->record =
        memory_new(groups_in_row(bitmap) + (bitmap->row_words + 1) / 2, sizeof(uint64_t), status);
    bitmap->draft = memory_new(bitmap->row_words, sizeof *bitmap->draft, status);
    return status_ok(status);
}

void bitmap_free(Bitmap *bitmap)
{
    if (bitmap->spool)
        spool_free(bitmap->spool);
    free(bitmap->spool);
    free(bitmap->rows);
    free(bitmap->record);
    free(bitmap->draft);
    *bitmap = (Bitmap){0};
}

static void draw_run(uint32_t *draft, uint64_t *occupied, uint32_t first, uint32_t last)
{
    uint32_t word = first / WORD_PIXELS;
    uint32_t bits = UINT32_MAX << first % WORD_PIXELS;
    for (; word < last / WORD_PIXELS; word++, bits = UINT32_MAX) {
        draft[word] |= bits;
        occupied[word / 64] |= 1ULL << word % 64;
    }
    draft[word] |= bits & UINT32_MAX >> (WORD_PIXELS - 1 - last % WORD_PIXELS);
    occupied[word / 64] |= 1ULL << word % 64;
}

void bitmap_add_row(Bitmap *bitmap, const RunRow *row, Status *status)
{
    if (row->count == 0 || !status_ok(status))
        return;
    int32_t y = row->y - bitmap->block.top;
    int32_t left = bitmap->block.left;
    size_t groups = groups_in_row(bitmap);
    uint64_t *occupied = memset(bitmap->record, 0, groups * sizeof *occupied);
    uint32_t *draft = bitmap->draft;
    int32_t selected = 0;
    for (const Run *run = row->runs; run < row->runs + row->count; run++) {
        draw_run(draft, occupied, (uint32_t)(run->start - left), (uint32_t)(run->end - 1 - left));
        selected += run->end - run->start;
    }
    bitmap->selected += selected;

    uint32_t *kept = (uint32_t *)(occupied + groups);
    size_t count = 0;
    for (size_t group = 0; group < groups; group++)
        for (uint64_t rest = occupied[group]; rest; rest &= rest - 1) {
            size_t word = 64 * group + (size_t)__builtin_ctzll(rest);
            kept[count++] = draft[word];
            draft[word] = 0;
        }
    StoredRow stored = {bitmap->spool->size, (groups + (count + 1) / 2) * sizeof(uint64_t)};
    if (spool_append(bitmap->spool, bitmap->record, stored.size))
        bitmap->rows[y] = stored;
}

void bitmap_clear_first(Bitmap *bitmap, int32_t y)
{
    uint64_t offset = bitmap->rows[y].offset + groups_in_row(bitmap) * sizeof(uint64_t);
    uint32_t *word = bitmap->rows[y].size
                         ? spool_item(bitmap->spool, offset / sizeof *word, sizeof *word, true)
                         : NULL;
    if (word)
        *word &= ~1U;
    bitmap->selected--;
}

/* NULL if the row is empty or cannot be read. */
static const uint64_t *read_record(const Bitmap *bitmap, int32_t y)
{
    StoredRow row = bitmap->rows[y];
    return row.size ? (const uint64_t *)spool_read(bitmap->spool, row.offset, row.size) : NULL;
}

size_t bitmap_row(const Bitmap *bitmap, int32_t y, BitmapWord *words)
{
    const uint64_t *occupied = read_record(bitmap, y);
    if (!occupied)
        return 0;
    size_t groups = groups_in_row(bitmap);
    const uint32_t *kept = (const uint32_t *)(occupied + groups);
    size_t count = 0;
    for (size_t group = 0; group < groups; group++)
        for (uint64_t rest = occupied[group]; rest; rest &= rest - 1, count++) {
            int32_t word = 64 * (int32_t)group + __builtin_ctzll(rest);
            words[count] = (BitmapWord){word * WORD_PIXELS, kept[count]};
        }
    return count;
}

void bitmap_leading_in_rows(const Bitmap *bitmap, int32_t *lengths)
{
    for (int32_t y = 0; y < bitmap->height; y++) {
        const uint64_t *occupied = read_record(bitmap, y);
        lengths[y] = 0;
        for (size_t i = 0; occupied && i < bitmap->row_words && occupied[i / 64] >> i % 64 & 1;
             i++) {
            uint32_t bits = ((const uint32_t *)(occupied + groups_in_row(bitmap)))[i];
            lengths[y] += __builtin_ctzll(~(uint64_t)bits);
            if (bits != UINT32_MAX)
                break;
        }
    }
}

/* `open` lists the columns that are unbroken above row y. Those that end there are taken out. */
static size_t end_columns(BitmapWord *open, size_t count, const BitmapWord *row,
                          const BitmapWord *row_end, int32_t y, int32_t *lengths)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        BitmapWord word = open[i];
        while (row < row_end && row->col < word.col)
            row++;
        uint32_t bits = row < row_end && row->col == word.col ? row->bits : 0;
        for (uint32_t ended = word.bits & ~bits; ended; ended &= ended - 1)
            lengths[word.col + __builtin_ctz(ended)] = y;
        if (word.bits & bits)
            open[kept++] = (BitmapWord){word.col, word.bits & bits};
    }
    return kept;
}

void bitmap_leading_in_columns(const Bitmap *bitmap, int32_t *lengths, Status *status)
{
    memset(lengths, 0, (size_t)bitmap->width * sizeof *lengths);
    BitmapWord *open = memory_new(2 * bitmap->row_words, sizeof *open, status);
    if (!open)
        return;
    BitmapWord *row = open + bitmap->row_words;
    size_t count = bitmap->height ? bitmap_row(bitmap, 0, open) : 0;
    for (int32_t y = 1; count; y++) {
        size_t words = y < bitmap->height ? bitmap_row(bitmap, y, row) : 0;
        count = end_columns(open, count, row, row + words, y, lengths);
    }
    free(open);
}
