#include "points_csv/cells.h"

Dialect dialect_of(char delimiter)
{
    Dialect dialect = {.delimiter = delimiter};
    dialect.kinds[' '] = dialect.kinds['\t'] = delimiter == ' ' ? CHAR_DELIMITER : CHAR_BLANK;
    dialect.kinds[0x1a] = CHAR_BLANK; /* with which DOS ends a file */
    dialect.kinds[(uint8_t)delimiter] = CHAR_DELIMITER;
    dialect.kinds['"'] = CHAR_QUOTE;
    dialect.kinds['\r'] = dialect.kinds['\n'] = CHAR_BREAK;
    return dialect;
}

char declared_delimiter(const char *at)
{
    at += strspn(at, " \"");
    for (const char *word = "sep"; *word; word++)
        if ((*at++ | 0x20) != *word)
            return 0;
    return (char)(at[0] == '=' && at[1] && strchr(",;\t|: ^~", at[1]) ? at[1] : 0);
}

static int kind_of(const Dialect *dialect, char c)
{
    return dialect->kinds[(uint8_t)c];
}

static bool is_padding(const Dialect *dialect, char c)
{
    int kind = kind_of(dialect, c);
    return kind == CHAR_BLANK || (kind == CHAR_DELIMITER && dialect->delimiter == ' ');
}

/* The length of a blank that `text` starts with, or ends with if `at_end`. No-break spaces and
 * byte-order marks, in UTF-8 or Latin-1, come with text that was pasted or joined. */
static size_t blank_length(const char *text, size_t length, bool at_end)
{
    static const char *const blanks[] = {
        " ", "\t", "\x1a", "\xc2\xa0", "\xe2\x80\xaf", "\xef\xbb\xbf", "\xa0"};
    uint8_t outer = length ? (uint8_t)text[at_end ? length - 1 : 0] : '0';
    if (outer > ' ' && outer < 0x80)
        return 0;
    for (size_t i = 0; i < COUNT_OF(blanks); i++) {
        size_t size = strlen(blanks[i]);
        if (size <= length && !memcmp(at_end ? text + length - size : text, blanks[i], size))
            return size;
    }
    return 0;
}

static void trim(CsvCell *cell)
{
    for (size_t size = 1; size; cell->start += size)
        size = blank_length(cell->start, (size_t)(cell->end - cell->start), false);
    for (size_t size = 1; size; cell->end -= size)
        size = blank_length(cell->start, (size_t)(cell->end - cell->start), true);
}

static const char *closing_quote(const char *at, const char *end, int64_t *line_breaks)
{
    while (at < end) {
        if (*at == '"' && at[1] != '"')
            return at;
        *line_breaks += is_line_break(*at);
        at = is_line_break(*at) ? after_line_break(at) : at + 1 + (*at == '"');
    }
    return NULL;
}

CsvCell cell_cut(const Dialect *dialect, const char *at, const char *end)
{
    while (is_padding(dialect, *at))
        at++;
    CsvCell cell = {.start = at, .end = at};
    const char *quote = NULL;
    if (*at == '"') {
        quote = closing_quote(at + 1, end, &cell.line_breaks);
        if (!quote)
            return cell;
        for (at = quote + 1; kind_of(dialect, *at) == CHAR_BLANK;)
            at++;
        cell.overruns = kind_of(dialect, *at) < CHAR_DELIMITER;
    }
    while (kind_of(dialect, *at) < CHAR_DELIMITER)
        at++;
    cell.stop = cell.end = at;
    if (quote && !cell.overruns) {
        cell.start++;
        cell.end = quote;
    }
    trim(&cell);
    return cell;
}

/* The grammar of cell_cut, a character at a time. */
static CsvState step(const Dialect *dialect, CsvState state, char c)
{
    int kind = kind_of(dialect, c);
    if (state == IN_QUOTES)
        return kind == CHAR_QUOTE ? AFTER_QUOTE : IN_QUOTES;
    if (kind == CHAR_BREAK)
        return c == '\r' ? AFTER_CR : AT_ROW;
    if (kind == CHAR_QUOTE)
        return state == IN_CELL ? IN_CELL : IN_QUOTES;
    return kind == CHAR_DELIMITER || (kind == CHAR_BLANK && state < IN_CELL) ? AT_CELL : IN_CELL;
}

/* Only a quote, and the last character before it that is no blank, can matter. */
static CsvState run(const Dialect *dialect, CsvState state, const char *at, const char *end)
{
    while (at < end) {
        const char *quote = memchr(at, '"', (size_t)(end - at));
        const char *stop = quote ? quote + 1 : end;
        const char *from = quote ? quote : end;
        while (from > at && kind_of(dialect, *--from) == CHAR_BLANK)
            ;
        for (; from < stop; from++)
            state = step(dialect, state, *from);
        at = stop;
    }
    return state;
}

/* How much of the window is unused and before `end`, after a slide if that is nothing. */
static size_t next_stretch(CsvText *text, int64_t end)
{
    if (csv_text_position(text) >= end || (text->at == text->window.count && !csv_text_slide(text)))
        return 0;
    return MIN(text->window.count - text->at, (size_t)(end - csv_text_position(text)));
}

StateMap state_map_of(const Dialect *dialect, CsvText *text, int64_t end)
{
    StateMap whole = {0};
    for (size_t size = 0; (size = next_stretch(text, end)); text->at += size) {
        StateMap stretch = {0};
        bool reached[CSV_STATE_COUNT] = {0}; /* soon no more than two are */
        for (CsvState start = 0; start < CSV_STATE_COUNT; start++)
            reached[state_after(&whole, start)] = true;
        const char *at = csv_text_cursor(text);
        for (CsvState state = 0; state < CSV_STATE_COUNT; state++)
            if (reached[state])
                stretch.flips[state] = (uint8_t)(state ^ run(dialect, state, at, at + size));
        state_map_append(&whole, &stretch, sizeof whole, NULL);
    }
    return whole;
}

void state_map_append(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    StateMap *map = into;
    for (CsvState start = 0; start < CSV_STATE_COUNT; start++)
        map->flips[start] = (uint8_t)(start ^ state_after(later, state_after(map, start)));
}

void skip_to_row(const Dialect *dialect, CsvText *text, CsvState state, int64_t end)
{
    for (; state != AT_ROW && next_stretch(text, end); text->at++) {
        char c = *csv_text_cursor(text);
        if (state == AFTER_CR && c != '\n')
            return;
        state = step(dialect, state, c);
    }
}
