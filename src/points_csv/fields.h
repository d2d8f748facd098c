/* The user's word on which columns of a CSV file are meant, such as "x=Easting,y=2". */
#ifndef POINTS_CSV_FIELDS_H
#define POINTS_CSV_FIELDS_H

#include "points_csv/cells.h"
#include "points_csv/read_csv.h"

enum { FIELD_NAME_SIZE = 256 };

/* A column of the file, by name or by position. */
typedef struct {
    char name[FIELD_NAME_SIZE];
    int number; /* from 1; 0 if the name counts */
} ColumnChoice;

typedef struct {
    int count;
    struct {
        CsvCell key;
        ColumnChoice column;
    } items[CSV_MOST_COLUMNS];
} FieldList;

/* Of `request->fields`, into which the keys point. Refuses keys that no one form has. */
bool field_list_parse(FieldList *list, const CsvRequest *request, Status *status);

/* Where to find each of the form's columns: as the list says, or else under its own name. Returns
 * their number, or 0 if the list has a key that the form lacks. */
int field_list_apply(const FieldList *list, const CsvForm *form,
                     ColumnChoice columns[CSV_MOST_COLUMNS]);

/* Letter case and separators do not count, nor does a unit that only the cell has: "X_min (m)"
 * names xmin, and so does "# xmin", as numpy writes it. */
bool cell_names(CsvCell cell, const char *name);

enum { FORM_NAMES_SIZE = 128 };

/* Such as "x,y". */
const char *form_names(const CsvForm *form, char names[FORM_NAMES_SIZE]);

/* The request's main forms, such as "x,y or low,high". */
const char *main_form_names(const CsvRequest *request, char names[FORM_NAMES_SIZE]);

#endif
