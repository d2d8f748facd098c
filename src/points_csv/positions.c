#include "points_csv/positions.h"

/* One line, cut by one delimiter. */
typedef struct {
    int cells, filled; /* the latter up to the last that is not empty */
    int numbers, wanted_numbers;
} LineCells;

static LineCells count_cells(const CsvHeader *header, const char *at, const char *end)
{
    LineCells line = {0};
    for (int found = 0;;) {
        CsvCell cell = cell_cut(&header->dialect, at, end);
        if (!cell.stop)
            return (LineCells){0};
        Decimal number;
        bool is_number = decimal_parse(cell.start, (size_t)(cell.end - cell.start), &number) !=
                         DECIMAL_NOT_A_NUMBER;
        bool is_wanted = line.cells++ == header->wanted[found].column;
        found += is_wanted;
        line.filled = cell.start < cell.end ? line.cells : line.filled;
        line.numbers += is_number;
        line.wanted_numbers += is_number && is_wanted;
        if (is_line_break(*cell.stop))
            return line;
        at = cell.stop + 1;
    }
}

/* Gives the header the first delimiter that parts a number from other cells. */
static LineCells cut_line(CsvHeader *header, const char *delimiters, const char *at,
                          const char *end)
{
    for (; *delimiters; delimiters++) {
        header->dialect = dialect_of(*delimiters);
        LineCells line = count_cells(header, at, end);
        if (line.numbers && line.cells > 1)
            return line;
    }
    return (LineCells){0};
}

static bool is_blank_or_remark(const char *at)
{
    return declared_delimiter(at) || (at[0] == '#' && (uint8_t)at[1] <= ' ') ||
           is_line_break(at[strspn(at, " \t,;|\"")]);
}

static bool is_bare(const CsvHeader *header, LineCells line)
{
    return line.filled == header->wanted_count && line.numbers == line.filled;
}

/* A first row with a bad cell is known by the row after it, and is then refused as any other. */
static bool starts_bare_rows(const CsvHeader *header, LineCells line, const char *at,
                             const char *end)
{
    const char *next = next_line(at);
    return is_bare(header, line) ||
           (line.wanted_numbers && next < end && is_bare(header, count_cells(header, next, end)));
}

static bool find_rows(CsvHeader *header, CsvText *text, const char *delimiters, bool are_bare)
{
    const char *end = csv_text_lines_end(text);
    const char *at = csv_text_cursor(text);
    const char *above = NULL;
    header->lines_passed_over = 0;
    for (int64_t number = 1; number <= MOST_TITLE_LINES && at < end; number++, at = next_line(at)) {
        LineCells line = cut_line(header, delimiters, at, end);
        if (is_blank_or_remark(at) && line.wanted_numbers < header->wanted_count)
            continue;
        if (are_bare && !starts_bare_rows(header, line, at, end))
            return false;
        if (line.wanted_numbers) {
            header->cell_count = MAX(line.cells, above ? count_cells(header, above, end).cells : 0);
            header->body_line = number;
            text->at += (size_t)(at - csv_text_cursor(text));
            return true;
        }
        above = at;
        header->lines_passed_over++;
    }
    return false;
}

bool positions_find_rows(CsvHeader *header, CsvText *text, const char *delimiters)
{
    return find_rows(header, text, delimiters, false);
}

bool positions_find_bare_rows(CsvHeader *header, CsvText *text, const char *delimiters)
{
    return find_rows(header, text, delimiters, true);
}
