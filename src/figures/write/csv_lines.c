#include "figures/write/csv_lines.h"

#include "table/table_format.h"

#include <stddef.h>

enum {
    MOST_COLUMNS = 64,
    MOST_GROUPS = 7, /* of adjacent columns that depend on the shape alone */
    KNOWN_TEXT = 80,
    SLICE = 32,
    KNOWN_BITS = 13,
    KNOWN_BITS_IN_A_ROW = 10
};

typedef enum { STEP_INTEGER, STEP_REAL, STEP_SAMPLE, STEP_EMPTY, STEP_GROUP } StepKind;

typedef struct {
    StepKind kind;
    int decimals;
    size_t offset; /* in Measures; or the number of a group */
} LineStep;

/* Group g is the text from starts[g] to starts[g + 1], with its commas. */
typedef struct {
    _Alignas(64) HullKey hull;
    uint32_t counts;
    Box box;
    uint8_t starts[MOST_GROUPS + 1];
    char text[KNOWN_TEXT];
} KnownLine;

/* What else must be the same for LIKE_IN_A_ROW. */
typedef struct {
    int32_t first_row, rows;
    uint8_t extras[2 * sizeof(Int128)];
} RowContext;

struct CsvLines {
    SampleType type;
    Likeness likeness;
    size_t extras_size;
    size_t room;
    Measures measures;
    size_t count, short_count;
    LineStep steps[MOST_COLUMNS];       /* one for each column */
    LineStep short_steps[MOST_COLUMNS]; /* with one for each group */
    int groups[MOST_COLUMNS];           /* of each column, or -1 */
    KnownLine *known;                   /* and one more, into which a copy may read */
    RowContext contexts[1 << KNOWN_BITS_IN_A_ROW];
    uint8_t room_for_known[];
};

static LineStep step_for(const Column *column, const Cell *blank)
{
    StepKind kind = blank->type == MATHULL_CELL_EMPTY  ? STEP_EMPTY
                    : column->unit == UNIT_SAMPLE      ? STEP_SAMPLE
                    : blank->type == MATHULL_CELL_REAL ? STEP_REAL
                                                       : STEP_INTEGER;
    return (LineStep){kind, blank->decimals, column->offset};
}

static void find_groups(CsvLines *lines)
{
    int groups = 0;
    for (size_t i = 0; i < lines->count; i++) {
        LineStep step = lines->steps[i];
        bool goes_on = i && lines->groups[i - 1] >= 0;
        bool is_of_shape = step.kind == STEP_EMPTY ? goes_on
                                                   : step.kind != STEP_SAMPLE &&
                                                         step.offset >= offsetof(Measures, pixels);
        lines->groups[i] = !is_of_shape ? -1 : goes_on ? groups - 1 : groups++;
        if (!is_of_shape || !goes_on)
            lines->short_steps[lines->short_count++] =
                is_of_shape ? (LineStep){STEP_GROUP, 0, (size_t)groups - 1} : step;
    }
    if (groups > MOST_GROUPS ||
        (lines->extras_size && lines->extras_size != sizeof lines->contexts->extras))
        lines->likeness = LIKE_NONE;
}

CsvLines *csv_lines_open(const Request *request, const ColumnList *columns, const Cell *blanks)
{
    for (size_t i = 0; i < columns->count; i++) {
        Unit unit = columns->items[i].column->unit;
        if (i == MOST_COLUMNS || columns->items[i].source != SIZE_MAX ||
            (unit >= UNIT_LONLAT && unit != UNIT_SAMPLE))
            return NULL;
    }
    Likeness likeness = measures_likeness(request);
    CsvLines *lines =
        memory_new(1, sizeof *lines + (likeness ? (1 << KNOWN_BITS) + 2 : 0) * sizeof(KnownLine),
                   &request->job->status);
    if (!lines)
        return NULL;
    lines->known = (KnownLine *)(lines->room_for_known +
                                 -(uintptr_t)lines->room_for_known % _Alignof(KnownLine));
    lines->type = request->image->type;
    lines->likeness = likeness;
    lines->extras_size = request->extras_size;
    lines->room = columns->count * (FORMAT_ROOM + 1);
    for (; lines->count < columns->count; lines->count++)
        lines->steps[lines->count] =
            step_for(columns->items[lines->count].column, &blanks[lines->count]);
    find_groups(lines);
    return lines;
}

static inline char *put_cell(char *at, const CsvLines *lines, const LineStep *step, uint64_t sample)
{
    const void *field = (const char *)&lines->measures + step->offset;
    if (step->kind == STEP_INTEGER) {
        at = format_integer(at, *(const int64_t *)field);
    } else if (step->kind == STEP_REAL) {
        at = format_real(at, *(const double *)field, step->decimals);
    } else if (step->kind == STEP_SAMPLE) {
        Cell cell = sample_cell(lines->type, sample);
        at = format_number_cell(at, &cell);
    }
    *at = ',';
    return at + 1;
}

/* Copies a little more, which is quicker. Returns the true end. */
static inline char *copy_slices(char *to, const char *from, size_t size)
{
    size_t done = 0;
    do
        memcpy(to + done, from + done, SLICE);
    while ((done += SLICE) < size);
    return to + size;
}

static char *put_known_line(char *at, const CsvLines *lines, const KnownLine *known,
                            uint64_t sample)
{
    for (const LineStep *step = lines->short_steps, *end = step + lines->short_count; step < end;
         step++) {
        if (step->kind != STEP_GROUP) {
            at = put_cell(at, lines, step, sample);
            continue;
        }
        const uint8_t *start = &known->starts[step->offset];
        at = copy_slices(at, (const char *)known + offsetof(KnownLine, text) + start[0],
                         (size_t)(start[1] - start[0]));
    }
    return at;
}

/* Notes the groups' text in `known`, unless that is NULL. Clears its key if they do not fit. */
static char *put_new_line(char *at, const CsvLines *lines, KnownLine *known, uint64_t sample)
{
    size_t noted = 0;
    const char *group = at;
    for (size_t i = 0; i < lines->count; i++) {
        at = put_cell(at, lines, &lines->steps[i], sample);
        if (lines->groups[i] < 0)
            group = at;
        if (!known || lines->groups[i] < 0 || (i + 1 < lines->count && lines->groups[i + 1] >= 0))
            continue;
        size_t size = (size_t)(at - group);
        if (noted + size > KNOWN_TEXT) {
            known->counts = 0;
            known = NULL;
            continue;
        }
        memcpy(known->text + noted, group, size);
        noted += size;
        known->starts[lines->groups[i] + 1] = (uint8_t)noted;
    }
    return at;
}

/* With the hull, the four counts of a small record say all that the shape's columns show. They are
 * never 0. Returns where such a line is known, if anywhere. */
static inline KnownLine *find_known(CsvLines *lines, const uint8_t *record, HullKey *hull,
                                    uint32_t *counts)
{
    const uint8_t *sums = record + sizeof(uint64_t);
    memcpy(counts, sums, sizeof *counts);
    if (!lines->likeness || !*sums ||
        !record_hull_key(sums + sizeof(SmallSums) + lines->extras_size, hull))
        return NULL;
    uint64_t mixed = (hull->words[0] + 59 * hull->words[1]) * 0x9e3779b97f4a7c15U +
                     *counts * 0xbf58476d1ce4e5b9U;
    int bits = lines->likeness == LIKE_ANYWHERE ? KNOWN_BITS : KNOWN_BITS_IN_A_ROW;
    return &lines->known[(mixed ^ mixed >> 29) * 0x94d049bb133111ebU >> (64 - bits)];
}

/* Forgets the line unless it was made for the same rows. */
static void check_context(CsvLines *lines, KnownLine *known, const Piece *piece)
{
    int32_t first_row = key_row(piece->first);
    RowContext own = {first_row, (int32_t)(piece->sums.rows - piece->sums.pixels * first_row), {0}};
    RowContext *kept = &lines->contexts[known - lines->known];
    if (lines->extras_size)
        memcpy(own.extras, piece->extras, sizeof own.extras);
    if (memcmp(kept, &own, sizeof own) != 0)
        known->counts = 0;
    *kept = own;
}

void csv_lines_expect(CsvLines *lines, Store *store, const Figure *figure)
{
    HullKey hull;
    uint32_t counts;
    const uint8_t *record = lines->likeness == LIKE_ANYWHERE ? store_peek(store, figure) : NULL;
    const KnownLine *known = record ? find_known(lines, record, &hull, &counts) : NULL;
    if (known) {
        __builtin_prefetch(known);
        __builtin_prefetch(known->text + KNOWN_TEXT - 1);
    }
}

bool csv_lines_add(CsvLines *lines, Measurer *measurer, const Figure *figure, Buffer *out)
{
    if (!array_reserve(out, lines->room, &measurer->request->job->status))
        return false;
    char *at = (char *)out->items + out->count;
    HullKey hull;
    uint32_t counts;
    KnownLine *known = find_known(lines, figure->record, &hull, &counts);
    if (known && lines->likeness == LIKE_IN_A_ROW)
        check_context(lines, known, &figure->piece);
    if (known && known->counts == counts && memcmp(&known->hull, &hull, sizeof hull) == 0) {
        measure_place(measurer->request, figure, known->box, &lines->measures);
        at = put_known_line(at, lines, known, figure->piece.value);
    } else {
        if (!measure_figure(measurer, figure, &lines->measures))
            return false;
        if (known) {
            known->hull = hull;
            known->counts = counts;
            known->box = lines->measures.hull.box;
        }
        at = put_new_line(at, lines, known, figure->piece.value);
    }
    at[-1] = '\n';
    out->count = (size_t)(at - (char *)out->items);
    return true;
}
