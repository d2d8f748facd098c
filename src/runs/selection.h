/* Which values are selected, as ranges of the samples' own bits. Signed integers and floats become
 * unsigned ranges too, so one kind of comparison serves every type, and NaN lies in none. */
#ifndef RUNS_SELECTION_H
#define RUNS_SELECTION_H

#include "base/array.h"
#include "runs/sample.h"

typedef struct {
    uint64_t low, high; /* inclusive */
} ValueRange;

/* Ascending, with gaps between the ranges. */
typedef ARRAY(ValueRange) ValueSet;

typedef struct {
    ValueSet values;
    uint64_t bits; /* unless 0, a sample also needs one of these */
    int band;      /* from 0 */
    bool keep_nodata;
    bool names_band;
    bool is_explicit; /* values or bits were given */
} Selection;

/* `request` may be NULL. Free the selection whatever this returns. */
bool selection_parse(Selection *selection, const mathull_selection *request, SampleType type,
                     Status *status);
bool selection_has(const Selection *selection, uint64_t value);
void selection_free(Selection *selection);

/* The samples that a nodata text stands for: none if the type cannot hold it. For floats, also NaN
 * and those that differ from it by rounding. `text` may be empty. */
bool value_set_of_nodata(ValueSet *set, const char *text, SampleType type, Status *status);

bool nodata_is_number(const char *text);

/* The sample of a pixel that is not stored: the nodata value if the type can hold it, else 0. */
uint64_t value_of_nodata(const char *text, SampleType type);

/* Appends to `rest` what is in `set` but not in `removed`. */
bool value_set_subtract(ValueSet *rest, const ValueSet *set, const ValueSet *removed,
                        Status *status);

#endif
