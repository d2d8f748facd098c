#include "input/header.h"

#include <stdio.h>

enum { MOST_TITLE_LINES = 1000 };

typedef struct {
    CsvText *text;
    const CsvForm *forms;
    size_t form_count;
    const char *end;

    /* The line that came nearest to being a header. */
    int best_found;
    int64_t best_line;
    const char *best_lacks;
} Search;

/* One line, read as the header of one form. */
typedef struct {
    CsvHeader header;
    const char *lacks, *repeats;
    const char *next;
    int64_t lines;
} Match;

static char lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

bool cell_names(CsvCell cell, const char *name)
{
    const char *at = cell.start + (cell.start < cell.end && *cell.start == '#');
    for (; at < cell.end && *at != '(' && *at != '['; at++)
        if (*name && lower(*at) == *name)
            name++;
        else if (!*at || !strchr(" _-'", *at))
            return false;
    return !*name;
}

static void match_cell(Match *match, const CsvForm *form, CsvCell cell, bool *found)
{
    CsvHeader *header = &match->header;
    for (int slot = 0; slot < CSV_MOST_COLUMNS && form->names[slot]; slot++) {
        if (!cell_names(cell, form->names[slot]))
            continue;
        if (found[slot]) {
            match->repeats = form->names[slot];
        } else {
            found[slot] = true;
            header->wanted[header->wanted_count].column = header->cell_count;
            header->wanted[header->wanted_count++].slot = slot;
        }
    }
}

static Match match_line(const Dialect *dialect, const CsvForm *form, const char *at,
                        const char *end)
{
    Match match = {.header.dialect = *dialect, .lines = 1};
    bool found[CSV_MOST_COLUMNS] = {0};
    if (dialect->delimiter == ' ' && *at == '#')
        at++;
    while (!match.next) {
        CsvCell cell = cell_cut(dialect, at, end);
        if (!cell.stop)
            return (Match){.lacks = form->names[0]};
        match_cell(&match, form, cell, found);
        match.header.cell_count++;
        match.lines += cell.line_breaks;
        at = cell.stop + 1;
        if (is_line_break(*cell.stop))
            match.next = after_line_break(cell.stop);
    }
    match.header.wanted[match.header.wanted_count].column = -1;
    for (int slot = CSV_MOST_COLUMNS; slot-- > 0;)
        if (form->names[slot] && !found[slot])
            match.lacks = form->names[slot];
    return match;
}

/* Whether the line has all the columns of some form. */
static bool try_line(Search *search, const Dialect *dialect, const char *at, int64_t line,
                     Match *chosen)
{
    bool any = false;
    for (size_t i = 0; i < search->form_count; i++) {
        Match match = match_line(dialect, &search->forms[i], at, search->end);
        if (match.lacks && match.header.wanted_count > search->best_found) {
            search->best_found = match.header.wanted_count;
            search->best_line = line;
            search->best_lacks = match.lacks;
        } else if (!match.lacks && !any) {
            any = true;
            *chosen = match;
            chosen->header.form = (int)i;
            chosen->header.rival_form = -1;
            chosen->header.body_line = line + match.lines;
        } else if (!match.lacks && chosen->header.rival_form < 0) {
            chosen->header.rival_form = (int)i;
        }
    }
    return any;
}

static bool try_delimiters(Search *search, const char *delimiters, Match *match)
{
    const char *at = csv_text_cursor(search->text);
    for (int64_t line = 1; line <= MOST_TITLE_LINES && at < search->end; line++) {
        for (const char *delimiter = delimiters; *delimiter; delimiter++) {
            Dialect dialect = dialect_of(*delimiter);
            if (try_line(search, &dialect, at, line, match))
                return true;
        }
        while (!is_line_break(*at))
            at++;
        at = after_line_break(at);
    }
    return false;
}

/* Excel takes the delimiter from a first line such as "sep=;". */
static char declared_delimiter(const char *at)
{
    at += strspn(at, " \"");
    for (const char *word = "sep="; *word; word++)
        if (lower(*at++) != *word)
            return 0;
    return (char)(*at && strchr(",;\t|: ^~", *at) ? *at : 0);
}

const char *form_names(const CsvForm *form, char names[FORM_NAMES_SIZE])
{
    size_t length = 0;
    for (int i = 0; i < CSV_MOST_COLUMNS && form->names[i] && length < FORM_NAMES_SIZE; i++)
        length += (size_t)snprintf(names + length, FORM_NAMES_SIZE - length, "%s%s", i ? "," : "",
                                   form->names[i]);
    return names;
}

static bool refuse_without_header(const Search *search)
{
    CsvText *text = search->text;
    const char *at = csv_text_cursor(text);
    if (text->ended && at + strspn(at, " \t\r\n") == search->end)
        return status_fail(text->status, "%s: is empty", text->name);
    char wanted[4 * FORM_NAMES_SIZE];
    char names[FORM_NAMES_SIZE];
    for (size_t i = 0, length = 0; i < search->form_count && length < sizeof wanted; i++)
        length += (size_t)snprintf(wanted + length, sizeof wanted - length, "%s%s", i ? " or " : "",
                                   form_names(&search->forms[i], names));
    if (search->best_found)
        return status_fail(text->status, "%s: line %lld: no column is named %s; expected %s",
                           text->name, (long long)search->best_line, search->best_lacks, wanted);
    return status_fail(text->status, "%s: has no header line that names the columns %s", text->name,
                       wanted);
}

bool header_find(CsvHeader *header, CsvText *text, const CsvForm *forms, size_t form_count)
{
    Search search = {
        .text = text, .forms = forms, .form_count = form_count, .end = csv_text_lines_end(text)};
    char declared[2] = {declared_delimiter(csv_text_cursor(text))};
    Match match;
    /* Spaces come last, or the words of a title could pass for a header. */
    if (!try_delimiters(&search, declared, &match) && !try_delimiters(&search, ",;\t|", &match) &&
        !try_delimiters(&search, " ", &match))
        return refuse_without_header(&search);
    if (match.repeats)
        return status_fail(text->status, "%s: line %lld: two columns are named %s", text->name,
                           (long long)(match.header.body_line - match.lines), match.repeats);
    text->at += (size_t)(match.next - csv_text_cursor(text));
    *header = match.header;
    header->format = text->format;
    header->body = csv_text_position(text);
    return true;
}
