#include "points_csv/fields.h"

#include <stdio.h>

enum { MOST_NUMBER_DIGITS = 9 };

static char lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

bool cell_names(CsvCell cell, const char *name)
{
    static const char separators[] = " _-.'";
    const char *at = cell.start + (cell.start < cell.end && *cell.start == '#' && *name != '#');
    for (; at < cell.end; at++) {
        name += strspn(name, separators);
        if (*name && lower(*at) == lower(*name))
            name++;
        else if (*at == '(' || *at == '[')
            break;
        else if (!*at || !strchr(separators, *at))
            return false;
    }
    return !*name;
}

const char *form_names(const CsvForm *form, char names[FORM_NAMES_SIZE])
{
    size_t length = 0;
    for (int i = 0; i < CSV_MOST_COLUMNS && form->names[i] && length < FORM_NAMES_SIZE; i++)
        length += (size_t)snprintf(names + length, FORM_NAMES_SIZE - length, "%s%s", i ? "," : "",
                                   form->names[i]);
    return names;
}

const char *main_form_names(const CsvRequest *request, char names[FORM_NAMES_SIZE])
{
    char one[FORM_NAMES_SIZE];
    for (size_t i = 0, length = 0; i < request->main_form_count && length < FORM_NAMES_SIZE; i++)
        length += (size_t)snprintf(names + length, FORM_NAMES_SIZE - length, "%s%s",
                                   i ? " or " : "", form_names(&request->forms[i], one));
    return names;
}

int field_list_apply(const FieldList *list, const CsvForm *form,
                     ColumnChoice columns[CSV_MOST_COLUMNS])
{
    int count = 0;
    int used = 0;
    for (; count < CSV_MOST_COLUMNS && form->names[count]; count++) {
        int i = 0;
        while (i < list->count && !cell_names(list->items[i].key, form->names[count]))
            i++;
        if (i < list->count) {
            columns[count] = list->items[i].column;
            used++;
        } else {
            columns[count].number = 0;
            memcpy(columns[count].name, form->names[count], strlen(form->names[count]) + 1);
        }
    }
    return used == list->count ? count : 0;
}

static CsvCell without_spaces(const char *start, const char *end)
{
    while (start < end && *start == ' ')
        start++;
    while (start < end && end[-1] == ' ')
        end--;
    return (CsvCell){.start = start, .end = end};
}

/* What is wrong with the pair from `start` to `end`, or NULL once it is in the list. */
static const char *add_pair(FieldList *list, const char *start, const char *end)
{
    const char *equals = memchr(start, '=', (size_t)(end - start));
    CsvCell value = without_spaces(equals ? equals + 1 : end, end);
    size_t length = (size_t)(value.end - value.start);
    if (!length)
        return "must be pairs, as in x=Easting,y=2";
    if (list->count == CSV_MOST_COLUMNS)
        return "are too many";
    if (length >= FIELD_NAME_SIZE)
        return "have a name that is too long; give that column's number";
    ColumnChoice column = {0};
    memcpy(column.name, value.start, length);
    if (length <= MOST_NUMBER_DIGITS && strspn(column.name, "0123456789") == length) {
        column.number = (int)strtol(column.name, NULL, 10);
        if (!column.number)
            return "must count columns from 1";
    }
    for (int i = 0; i < list->count; i++)
        if (!strcmp(list->items[i].column.name, column.name) ||
            (column.number && list->items[i].column.number == column.number))
            return "name one column twice";
    list->items[list->count].key = without_spaces(start, equals);
    list->items[list->count++].column = column;
    return NULL;
}

bool field_list_parse(FieldList *list, const CsvRequest *request, Status *status)
{
    *list = (FieldList){0};
    for (const char *at = request->fields; at;) {
        const char *end = at + strcspn(at, ",");
        const char *fault = add_pair(list, at, end);
        if (fault)
            return status_misuse(status, "the fields '%s' %s", request->fields, fault);
        at = *end ? end + 1 : NULL;
    }
    ColumnChoice columns[CSV_MOST_COLUMNS];
    for (size_t i = 0; i < request->form_count; i++)
        if (field_list_apply(list, &request->forms[i], columns))
            return true;
    char names[FORM_NAMES_SIZE];
    return status_misuse(status, "the fields '%s' must be among %s, each once", request->fields,
                         main_form_names(request, names));
}
