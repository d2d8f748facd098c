/* Any text as a selection, as bits and as a nodata value, for every sample type. */
#include "base/numbers.h"
#include "runs/selection.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_order(const ValueSet *set, SampleType type)
{
    for (size_t i = 0; i < set->count; i++) {
        ValueRange range = set->items[i];
        if (range.low > range.high || range.high > UINT64_MAX >> (64 - 8 * sample_bytes(type)) ||
            (i && (range.low <= set->items[i - 1].high || range.low - 1 == set->items[i - 1].high)))
            abort();
    }
}

static void check_text(const char *text, SampleType type, bool as_bits)
{
    Status status = {0};
    Selection all;
    Selection valid = {0};
    ValueSet nodata = {0};
    mathull_selection request = {.size = sizeof request};
    *(as_bits ? &request.bits : &request.values) = text;
    bool parsed = selection_parse(&all, &request, type, &status);
    status_clear(&status);
    value_set_of_nodata(&nodata, text, type, &status);
    value_set_subtract(&valid.values, &all.values, &nodata, &status);
    check_order(&nodata, type);
    if (parsed)
        check_order(&valid.values, type);
    uint64_t missing = value_of_nodata(text, type);
    if (missing && selection_has(&valid, missing))
        abort();
    selection_free(&all);
    selection_free(&valid);
    array_free(&nodata);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = size ? strndup((const char *)data + 1, size - 1) : NULL;
    if (text)
        check_text(text, (SampleType)(data[0] / 2 % (MATHULL_FLOAT64 + 1)), data[0] % 2);
    free(text);
    return 0;
}
