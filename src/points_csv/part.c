#include "points_csv/part.h"

#include "points_csv/digits.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    MOST_ROW_LENGTH = 1 << 26, /* a longer one is taken for a quote that was left open */
    SHOWN_LENGTH = 40
};

static bool complain(CsvPart *part, int64_t line, const char *format, ...) PRINTF_LIKE(3);

static bool complain(CsvPart *part, int64_t line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(part->complaint, sizeof part->complaint, format, arguments);
    va_end(arguments);
    part->facts.bad_line = line;
    return false;
}

static void note_number(CsvPart *part, Decimal number, int64_t line)
{
    number_facts_note(&part->facts, number, line);
    if (abs(number.exponent) < TAG_BIAS - 1)
        part->noted_below[number.exponent + TAG_BIAS] =
            decimal_powers[decimal_digit_count(number.digits)];
}

/* The caller has made room. */
ALWAYS_INLINE bool keep_row(CsvPart *part, const Decimal *row, int64_t line)
{
    const char *fault = part->form->check ? part->form->check(row) : NULL;
    if (fault)
        return complain(part, line, "%s", fault);
    size_t count = (size_t)part->header->wanted_count;
    uint64_t *digits = part->digits + part->count;
    uint8_t *tags = part->tags + part->count;
    for (size_t i = 0; i < count; i++) {
        int exponent = MAX(MIN(row[i].exponent, TAG_BIAS - 1), -TAG_BIAS) + TAG_BIAS;
        if (row[i].digits >= part->noted_below[exponent])
            note_number(part, row[i], line);
        digits[i] = row[i].digits;
        tags[i] = (uint8_t)(exponent + (row[i].negative ? TAG_NEGATIVE : 0));
    }
    part->count += count;
    part->facts.rows++;
    return true;
}

/* The usual row: no quotes, and bare numbers where they are wanted. Returns its line break, or NULL
 * for any other. */
ALWAYS_INLINE const char *read_plain_row(CsvPart *part, const char *at, Decimal *row)
{
    const CsvHeader *header = part->header;
    const uint8_t *kinds = header->dialect.kinds;
    char other_mark = header->dialect.delimiter == ',' ? '.' : ',';
    for (int column = 0, found = 0; column < header->cell_count; column++, at++) {
        while (*at == ' ')
            at++;
        if (column == header->wanted[found].column) {
            Typed typed = digits_read_number(at, other_mark);
            if (!typed.end || kinds[(uint8_t)*typed.end] < CHAR_DELIMITER)
                return NULL;
            row[header->wanted[found++].slot] = typed.number;
            at = typed.end;
            if (*typed.mark == '.' || *typed.mark == other_mark)
                number_facts_note_mark(&part->facts, *typed.mark, *typed.first,
                                       typed.mark - typed.first, at - typed.mark - 1,
                                       part->lines + 1);
        } else {
            if (*at == '\t' && header->dialect.delimiter == ' ')
                return NULL;
            while (kinds[(uint8_t)*at] < CHAR_QUOTE)
                at++;
        }
        if (kinds[(uint8_t)*at] != CHAR_DELIMITER)
            return *at != '"' && found == header->wanted_count ? at : NULL;
    }
    return NULL;
}

/* Any row, in cells. */
typedef struct {
    CsvCell wanted[CSV_MOST_COLUMNS]; /* from left to right; zeros if the row ends before one */
    int64_t lines_before[CSV_MOST_COLUMNS];
    int64_t filled; /* cells up to the last that is not empty */
    int64_t line_breaks;
    bool has_stray_quote, is_comment;
    const char *stop; /* its line break; NULL if a quote is still open */
} CutRow;

static CutRow cut_row(const CsvHeader *header, const char *at, const char *end)
{
    CutRow row = {.is_comment = at[0] == '#' && (uint8_t)at[1] <= ' '};
    for (int64_t column = 0, found = 0; !row.stop; column++) {
        CsvCell cell = cell_cut(&header->dialect, at, end);
        if (!cell.stop)
            break;
        if (column == header->wanted[found].column) {
            row.lines_before[found] = row.line_breaks;
            row.wanted[found++] = cell;
        }
        row.filled = cell.start < cell.end ? column + 1 : row.filled;
        row.line_breaks += cell.line_breaks;
        row.has_stray_quote |= cell.overruns && cell.line_breaks;
        row.stop = is_line_break(*cell.stop) ? cell.stop : NULL;
        at = cell.stop + 1;
    }
    return row;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool has_grouped_digits(CsvCell cell)
{
    int groups = 0;
    for (const char *at = cell.start; at < cell.end; at++) {
        if (!is_digit(*at) && !strchr("+-.,' ", *at) && (uint8_t)*at < 0x80)
            return false;
        groups += at > cell.start && !is_digit(*at) && *at != '-' && cell.end - at > 3 &&
                  is_digit(at[1]) && is_digit(at[2]) && is_digit(at[3]);
    }
    return groups > 0;
}

static bool read_cell(CsvPart *part, CsvCell cell, int slot, int64_t line, Decimal *number)
{
    const char *name = part->form->names[slot];
    if (cell.start == cell.end)
        return complain(part, line, "%s is %s", name, cell.start ? "empty" : "missing");
    size_t length = (size_t)(cell.end - cell.start);
    DecimalVerdict verdict = decimal_parse(cell.start, length, number);
    if (verdict != DECIMAL_FINE) {
        bool grouped = verdict == DECIMAL_NOT_A_NUMBER && has_grouped_digits(cell);
        return complain(part, line, "%s \"%.*s%s\" %s%s", name, (int)MIN(length, SHOWN_LENGTH),
                        cell.start, length > SHOWN_LENGTH ? "..." : "", decimal_complaint(verdict),
                        grouped ? "; save the file without thousands separators" : "");
    }
    const char *first = cell.start;
    while (!is_digit(*first) && *first != '.' && *first != ',')
        first++;
    const char *mark = first;
    while (mark < cell.end && is_digit(*mark))
        mark++;
    if (mark < cell.end && (*mark == '.' || *mark == ','))
        number_facts_note_mark(&part->facts, *mark, *first, mark - first, cell.end - mark - 1,
                               line);
    return true;
}

static bool has_number(CsvCell cell)
{
    Decimal number;
    return cell.start &&
           decimal_parse(cell.start, (size_t)(cell.end - cell.start), &number) == DECIMAL_FINE;
}

/* "# 7,1,2" is a row if its first column is a label, so a remark must lack a number. */
static bool is_skipped(const CutRow *cut, int wanted_count)
{
    for (int i = 0; i < wanted_count && cut->is_comment; i++)
        if (!has_number(cut->wanted[i]))
            return true;
    return !cut->filled;
}

static bool read_cut_row(CsvPart *part, const CutRow *cut)
{
    const CsvHeader *header = part->header;
    int64_t line = part->lines + 1;
    if (cut->has_stray_quote)
        return complain(part, line, "a quote is not closed where its cell ends");
    if (is_skipped(cut, header->wanted_count))
        return true;
    if (cut->filled > header->cell_count)
        return complain(
            part, line, "has %lld cells, but the %s has %d%s", (long long)cut->filled,
            header->body_line > 1 && !header->is_bare ? "header" : "first row", header->cell_count,
            header->dialect.delimiter == ',' ? "; a cell with a comma needs quotes" : "");
    Decimal row[CSV_MOST_COLUMNS] = {0};
    for (int i = 0; i < header->wanted_count; i++) {
        int slot = header->wanted[i].slot;
        if (!read_cell(part, cut->wanted[i], slot, line + cut->lines_before[i], &row[slot]))
            return false;
    }
    return keep_row(part, row, line);
}

/* A spreadsheet's sums would pass for one more row. Two letters rule out most other labels. */
ALWAYS_INLINE bool is_labelled_total(const CsvHeader *header, const char *at, const char *end)
{
    static const char labels[][12] = {"total", "totals", "total:", "grandtotal", "sum", "summe"};
    const char *start = at + (*at == '"');
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(labels) && !found; i++)
        found = (start[0] | 0x20) == labels[i][0] && (start[1] | 0x20) == labels[i][1] &&
                cell_names(cell_cut(&header->dialect, at, end), labels[i]);
    return found;
}

/* Reads the whole rows that start before `limit`, and returns where it stopped. */
static const char *read_rows(CsvPart *part, const char *at, const char *limit, const char *end)
{
    Decimal row[CSV_MOST_COLUMNS] = {0};
    while (at < limit) {
        if (part->header->wanted[0].column > 0 && is_labelled_total(part->header, at, end)) {
            complain(part, part->lines + 1, "looks like a row of totals; delete or rename it");
            break;
        }
        const char *stop = read_plain_row(part, at, row);
        if (stop) {
            if (!keep_row(part, row, part->lines + 1))
                break;
        } else {
            CutRow cut = cut_row(part->header, at, end);
            if (!cut.stop || !read_cut_row(part, &cut))
                break;
            part->lines += cut.line_breaks;
            stop = cut.stop;
        }
        part->lines++;
        at = after_line_break(stop);
    }
    return at;
}

/* Makes room for `most` more numbers. Growing costs more than parsing, so the room is made for all
 * that the `done` fraction of the part foretells. */
static bool make_room(CsvPart *part, size_t most, double done, Status *status)
{
    if (part->digits && part->capacity - part->count >= most)
        return true;
    size_t capacity = most + (size_t)(1.25 * (double)part->count / done);
    uint64_t *digits = memory_new_dense(capacity, sizeof *digits, status);
    uint8_t *tags = memory_new_dense(capacity, sizeof *tags, status);
    if (digits && tags && part->digits) {
        memcpy(digits, part->digits, part->count * sizeof *digits);
        memcpy(tags, part->tags, part->count);
    }
    part_free(part);
    part->digits = digits;
    part->tags = tags;
    part->capacity = capacity;
    return digits && tags;
}

void part_read(CsvPart *part, CsvText *text, int64_t end)
{
    int64_t start = csv_text_position(text);
    while (csv_text_position(text) < end && (text->window.count || csv_text_slide(text))) {
        const char *at = csv_text_cursor(text);
        const char *lines_end = csv_text_lines_end(text);
        int64_t length = MIN(lines_end - at, end - csv_text_position(text));
        size_t most = (size_t)length / 2 + CSV_MOST_COLUMNS; /* a digit and a delimiter each */
        double done = (double)(csv_text_position(text) - start + 1) / (double)(end - start);
        if (!make_room(part, most, text->format.is_stream ? 0.5 : done, text->status))
            return;
        text->at += (size_t)(read_rows(part, at, at + length, lines_end) - at);
        size_t left = text->window.count - text->at;
        if (part->facts.bad_line || csv_text_position(text) >= end)
            break;
        if (left > MOST_ROW_LENGTH)
            complain(part, part->lines + 1, "the row does not end; is a quote left open?");
        else if (left && text->ended)
            complain(part, part->lines + 1, "a quote is never closed");
        if (part->facts.bad_line || !csv_text_slide(text))
            break;
    }
    part->lines = MAX(part->lines, part->facts.bad_line);
}

int64_t *part_take_values(CsvPart *part, int decimals)
{
    int64_t *values = (int64_t *)part->digits;
    const uint8_t *tags = part->tags;
    for (size_t i = 0, count = part->count; i < count; i++) {
        Decimal number = {(uint64_t)values[i], tags[i] % TAG_NEGATIVE - TAG_BIAS,
                          tags[i] >= TAG_NEGATIVE};
        values[i] = decimal_scale(number, decimals);
    }
    part->digits = NULL;
    part_free(part);
    return values;
}

void part_free(CsvPart *part)
{
    free(part->digits);
    free(part->tags);
    part->digits = NULL;
    part->tags = NULL;
}
