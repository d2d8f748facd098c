#include "points_csv/csv_header.h"

#include "points_csv/positions.h"

#include <stdio.h>

typedef struct {
    CsvText *text;
    const CsvRequest *request;
    FieldList fields;
    const char *end;

    /* The line that came nearest to being a header. */
    int best_found;
    int64_t best_line;
    ColumnChoice best_lacks;
} HeaderSearch;

/* The columns to look for, if one form is to be read. */
typedef struct {
    int count;
    ColumnChoice columns[CSV_MOST_COLUMNS];
    const char *ruled_out_by;
} Pattern;

/* How well a cell fits a column that is looked for. */
typedef enum { FIT_NONE, FIT_LOOSE, FIT_EXACT } CellFit;

/* One line, read as the header of one pattern. */
typedef struct {
    int columns[CSV_MOST_COLUMNS];
    CellFit fits[CSV_MOST_COLUMNS];
    bool repeats[CSV_MOST_COLUMNS];
    int cell_count;
    const char *next;
    int64_t lines;
} Match;

static void pattern_of(Pattern *pattern, const HeaderSearch *search, int form)
{
    const CsvForm *wanted = &search->request->forms[form];
    pattern->count = field_list_apply(&search->fields, wanted, pattern->columns);
    pattern->ruled_out_by = search->fields.count ? NULL : wanted->ruled_out_by;
}

/* The user can tell X from x by spelling it exactly. Our own names take no side. */
static CellFit fit_of(const HeaderSearch *search, const ColumnChoice *wanted, CsvCell cell,
                      int column)
{
    if (wanted->number)
        return wanted->number == column + 1 ? FIT_EXACT : FIT_NONE;
    size_t length = (size_t)(cell.end - cell.start);
    for (int i = 0; i < search->fields.count; i++)
        if (!strcmp(search->fields.items[i].column.name, wanted->name) &&
            strlen(wanted->name) == length && !memcmp(cell.start, wanted->name, length))
            return FIT_EXACT;
    return cell_names(cell, wanted->name) ? FIT_LOOSE : FIT_NONE;
}

static Match match_line(const HeaderSearch *search, const Dialect *dialect, const Pattern *pattern,
                        const char *at)
{
    Match match = {.lines = 1};
    if (dialect->delimiter == ' ' && *at == '#')
        at++;
    for (; !match.next; match.cell_count++) {
        CsvCell cell = cell_cut(dialect, at, search->end);
        if (!cell.stop || (pattern->ruled_out_by && cell_names(cell, pattern->ruled_out_by)))
            return (Match){0};
        for (int slot = 0; slot < pattern->count; slot++) {
            CellFit fit = fit_of(search, &pattern->columns[slot], cell, match.cell_count);
            if (fit != FIT_NONE && fit >= match.fits[slot]) {
                match.repeats[slot] = fit == match.fits[slot];
                match.fits[slot] = fit;
                match.columns[slot] = match.cell_count;
            }
        }
        match.lines += cell.line_breaks;
        at = cell.stop + 1;
        if (is_line_break(*cell.stop))
            match.next = after_line_break(cell.stop);
    }
    return match;
}

/* Whether the line has all the columns, and some by name. If not, it may be the nearest so far. */
static bool is_complete(HeaderSearch *search, const Pattern *pattern, const Match *match,
                        int64_t line)
{
    int named = 0;
    const ColumnChoice *lacks = NULL;
    for (int slot = pattern->count; slot-- > 0;)
        if (match->fits[slot] == FIT_NONE)
            lacks = &pattern->columns[slot];
        else
            named += !pattern->columns[slot].number;
    if (lacks && named > search->best_found) {
        search->best_found = named;
        search->best_line = line;
        search->best_lacks = *lacks;
    }
    return named && !lacks;
}

/* `columns` are in the order of the form's names. */
static void want_columns(CsvHeader *header, const int *columns, int count)
{
    for (int slot = 0; slot < count; slot++) {
        int at = slot;
        for (; at > 0 && header->wanted[at - 1].column > columns[slot]; at--)
            header->wanted[at] = header->wanted[at - 1];
        header->wanted[at].column = columns[slot];
        header->wanted[at].slot = slot;
    }
    header->wanted_count = count;
    header->wanted[count].column = -1;
}

static void refuse_repeats(const CsvText *text, const Pattern *pattern, const Match *match,
                           int64_t line)
{
    for (int slot = 0; slot < pattern->count; slot++) {
        if (match->repeats[slot])
            status_fail(text->status, "%s: line %lld: two columns are named %s", text->name,
                        (long long)line, pattern->columns[slot].name);
        for (int other = 0; other < slot; other++)
            if (match->columns[other] == match->columns[slot])
                status_fail(text->status, "%s: line %lld: column %d is meant twice", text->name,
                            (long long)line, match->columns[slot] + 1);
    }
}

/* If the line has all the columns of some form, moves the text past it. */
static bool try_line(HeaderSearch *search, CsvHeader *header, const char *at, int64_t line)
{
    const char *next = NULL;
    for (int form = 0; form < (int)search->request->form_count && header->rival_form < 0; form++) {
        Pattern pattern;
        pattern_of(&pattern, search, form);
        Match match = match_line(search, &header->dialect, &pattern, at);
        if (!is_complete(search, &pattern, &match, line))
            continue;
        if (!next) {
            next = match.next;
            header->form = form;
            header->cell_count = match.cell_count;
            header->body_line = line + match.lines;
            want_columns(header, match.columns, pattern.count);
            refuse_repeats(search->text, &pattern, &match, line);
        } else if (search->fields.count < header->wanted_count) {
            header->rival_form = form;
        }
    }
    if (next)
        search->text->at += (size_t)(next - csv_text_cursor(search->text));
    return next;
}

static bool try_delimiters(HeaderSearch *search, CsvHeader *header, const char *delimiters)
{
    const char *at = csv_text_cursor(search->text);
    for (int64_t line = 1; line <= MOST_TITLE_LINES && at < search->end; line++) {
        for (const char *delimiter = delimiters; *delimiter; delimiter++) {
            header->dialect = dialect_of(*delimiter);
            if (try_line(search, header, at, line))
                return true;
        }
        at = next_line(at);
    }
    return false;
}

/* Whether the user has given every column of some form by number. */
static bool want_numbered_columns(const HeaderSearch *search, CsvHeader *header)
{
    for (int form = 0; form < (int)search->request->form_count; form++) {
        Pattern pattern;
        pattern_of(&pattern, search, form);
        int columns[CSV_MOST_COLUMNS];
        int count = 0;
        for (; count < pattern.count && pattern.columns[count].number; count++)
            columns[count] = pattern.columns[count].number - 1;
        if (count && count == pattern.count) {
            header->form = form;
            want_columns(header, columns, count);
            return true;
        }
    }
    return false;
}

static bool refuse_without_header(const HeaderSearch *search)
{
    CsvText *text = search->text;
    const char *fields = search->request->fields;
    const ColumnChoice *lacks = &search->best_lacks;
    char names[FORM_NAMES_SIZE];
    char advice[2 * FORM_NAMES_SIZE] = "";
    if (!fields)
        snprintf(advice, sizeof advice, "; expected %s, or --fields to say which columns are meant",
                 main_form_names(search->request, names));
    if (search->best_found)
        return status_fail(text->status, "%s: line %lld: no column is %s %s%s", text->name,
                           (long long)search->best_line, lacks->number ? "number" : "named",
                           lacks->name, advice);
    if (fields)
        return status_fail(text->status,
                           "%s: no line has the fields '%s' and the others of %s; a column can "
                           "also be given by its number",
                           text->name, fields, main_form_names(search->request, names));
    return status_fail(text->status,
                       "%s: has no header line that names the columns %s; --fields says which are "
                       "meant, by name or number",
                       text->name, names);
}

/* Spaces come last, or the words of a title could pass for cells. Between numbers, a comma is the
 * delimiter only if no other is there. */
static bool find_columns(HeaderSearch *search, CsvHeader *header)
{
    CsvText *text = search->text;
    char declared[2] = {declared_delimiter(csv_text_cursor(text))};
    const char *between_numbers = *declared ? declared : ";\t|,";
    if (want_numbered_columns(search, header))
        return positions_find_rows(header, text, between_numbers) ||
               positions_find_rows(header, text, " ") ||
               status_fail(text->status, "%s: no line has numbers in the fields '%s'", text->name,
                           search->request->fields);
    if (try_delimiters(search, header, declared) || try_delimiters(search, header, ",;\t|") ||
        try_delimiters(search, header, " "))
        return status_ok(text->status);
    want_columns(header, (const int[]){0, 1}, 2);
    header->is_bare = !search->fields.count && !search->request->forms[0].names[2] &&
                      (positions_find_bare_rows(header, text, between_numbers) ||
                       positions_find_bare_rows(header, text, " "));
    return header->is_bare || refuse_without_header(search);
}

bool header_find(CsvHeader *header, CsvText *text, const CsvRequest *request)
{
    HeaderSearch search = {.text = text, .request = request, .end = csv_text_lines_end(text)};
    *header = (CsvHeader){.format = text->format, .rival_form = -1};
    if (!field_list_parse(&search.fields, request, text->status))
        return false;
    const char *at = csv_text_cursor(text);
    if (text->ended && at + strspn(at, " \t\r\n") == search.end)
        return status_fail(text->status, "%s: is empty", text->name);
    if (!find_columns(&search, header))
        return false;
    header->body = csv_text_position(text);
    return true;
}
