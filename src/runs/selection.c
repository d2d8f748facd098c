#include "runs/selection.h"

#include "base/numbers.h"
#include "base/sized.h"

#include <ctype.h>
#include <float.h>
#include <locale.h>
#include <math.h>

/* Holds every 64-bit integer and every double exactly. */
typedef long double Number;

typedef struct {
    const char *start, *end;
} TextPart;

static TextPart trimmed(const char *start, const char *end)
{
    while (start < end && isspace((unsigned char)*start))
        start++;
    while (start < end && isspace((unsigned char)end[-1]))
        end--;
    return (TextPart){start, end};
}

/* Floats are rounded once, straight to the sample's own type. */
static bool parse_number(TextPart text, SampleType type, Number *number)
{
    char copy[400];
    size_t length = (size_t)(text.end - text.start);
    if (!length || length >= sizeof copy)
        return false;
    memcpy(copy, text.start, length);
    copy[length] = 0;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    char *end;
    if (type == MATHULL_FLOAT32)
        *number = strtof_l(copy, &end, plain);
    else if (type == MATHULL_FLOAT64)
        *number = strtod_l(copy, &end, plain);
    else
        *number = strtold_l(copy, &end, plain);
    freelocale(plain);
    return !*end;
}

static uint64_t all_bits(SampleType type)
{
    return UINT64_MAX >> (64 - 8 * sample_bytes(type));
}

static uint64_t float_bits(Number number, SampleType type)
{
    float narrow = (float)number;
    double wide = (double)number;
    return type == MATHULL_FLOAT32 ? sample_load((const uint8_t *)&narrow, sizeof narrow)
                                   : sample_load((const uint8_t *)&wide, sizeof wide);
}

/* The bits of a float rise with its magnitude, on either side of zero. */
static void add_floats(ValueSet *set, Number low, Number high, SampleType type, Status *status)
{
    ValueRange positive = {float_bits(low > 0 ? low : 0.0L, type), float_bits(fabsl(high), type)};
    ValueRange negative = {float_bits(high < 0 ? high : -0.0L, type),
                           float_bits(-fabsl(low), type)};
    if (high >= 0)
        array_push(set, positive, status);
    if (low <= 0)
        array_push(set, negative, status);
}

static void add_integers(ValueSet *set, Number low, Number high, SampleType type, Status *status)
{
    uint64_t ones = all_bits(type);
    uint64_t most = sample_is_signed(type) ? ones / 2 : ones;
    Number least = sample_is_signed(type) ? -(Number)most - 1 : 0;
    low = fmaxl(ceill(low), least);
    high = fminl(floorl(high), (Number)most);
    if (low <= high && high >= 0)
        array_push(set, ((ValueRange){low > 0 ? (uint64_t)low : 0, (uint64_t)high}), status);
    if (low <= high && low < 0) {
        ValueRange negative = {(uint64_t)(int64_t)low & ones,
                               (uint64_t)(int64_t)fminl(high, -1) & ones};
        array_push(set, negative, status);
    }
}

static void add_numbers(ValueSet *set, Number low, Number high, SampleType type, Status *status)
{
    (sample_is_float(type) ? add_floats : add_integers)(set, low, high, type, status);
}

static int compare_ranges(const void *a, const void *b)
{
    return COMPARE(((const ValueRange *)a)->low, ((const ValueRange *)b)->low);
}

static void normalise(ValueSet *set)
{
    if (!set->count)
        return;
    qsort(set->items, set->count, sizeof *set->items, compare_ranges);
    ValueRange *last = set->items;
    for (size_t i = 1; i < set->count; i++) {
        ValueRange range = set->items[i];
        if (range.low <= last->high || range.low - last->high == 1)
            last->high = MAX(last->high, range.high);
        else
            *++last = range;
    }
    set->count = (size_t)(last - set->items) + 1;
}

static bool parse_end(TextPart text, SampleType type, Number open, Number *number)
{
    *number = open;
    return text.start == text.end || (parse_number(text, type, number) && !isnan(*number));
}

static bool parse_range(Selection *selection, TextPart item, SampleType type, Status *status)
{
    int length = (int)(item.end - item.start);
    const char *dots = memmem(item.start, (size_t)length, "..", 2);
    Number low;
    Number high;
    if (memmem(item.start, (size_t)length, "...", 3))
        return status_misuse(status,
                             "cannot select '%.*s': a range has two dots, as in 0..5 or 0..0.5",
                             length, item.start);
    if (!length || !parse_end(dots ? trimmed(item.start, dots) : item, type, -INFINITY, &low) ||
        !parse_end(dots ? trimmed(dots + 2, item.end) : item, type, INFINITY, &high))
        return status_misuse(status, "cannot select '%.*s': write values as in 8,9,20..30,0.5..",
                             length, item.start);
    if (low > high)
        return status_misuse(status, "cannot select '%.*s': the lower end comes first", length,
                             item.start);
    add_numbers(&selection->values, low, high, type, status);
    return status_ok(status);
}

static bool parse_bit(Selection *selection, TextPart item, SampleType type, Status *status)
{
    int most = 8 * sample_bytes(type) - 1;
    Number bit;
    if (sample_is_float(type))
        return status_misuse(status, "cannot select bits of %s samples", sample_type_name(type));
    if (!parse_number(item, type, &bit) || !(bit >= 0 && bit <= most) || bit != floorl(bit))
        return status_misuse(status, "cannot select bit '%.*s': %s samples have bits 0 to %d",
                             (int)(item.end - item.start), item.start, sample_type_name(type),
                             most);
    selection->bits |= UINT64_C(1) << (int)bit;
    return true;
}

typedef bool ParseItem(Selection *selection, TextPart item, SampleType type, Status *status);

static void parse_list(Selection *selection, const char *list, ParseItem *parse, SampleType type,
                       Status *status)
{
    for (const char *end; list; list = *end ? end + 1 : NULL) {
        end = list + strcspn(list, ",");
        if (!parse(selection, trimmed(list, end), type, status))
            return;
    }
}

static void add_all_but_zero(ValueSet *set, SampleType type, Status *status)
{
    Number least = type == MATHULL_FLOAT32 ? 0x1p-149L : 0x1p-1074L;
    add_numbers(set, least, INFINITY, type, status);
    add_numbers(set, -INFINITY, -least, type, status);
}

bool selection_parse(Selection *selection, const mathull_selection *request, SampleType type,
                     Status *status)
{
    mathull_selection own;
    sized_read(&own, sizeof own, request);
    *selection = (Selection){.band = own.band > 0 ? own.band - 1 : 0,
                             .keep_nodata = own.keep_nodata,
                             .names_band = own.band > 0,
                             .is_explicit = own.values || own.bits};
    if (own.band < 0)
        return status_misuse(status, "bands are numbered from 1");
    parse_list(selection, own.values, parse_range, type, status);
    parse_list(selection, own.bits, parse_bit, type, status);
    if (!own.values)
        add_all_but_zero(&selection->values, type, status);
    normalise(&selection->values);
    return status_ok(status);
}

void selection_free(Selection *selection)
{
    array_free(&selection->values);
}

static bool parse_nodata(const char *text, SampleType type, Number *number)
{
    return parse_number(trimmed(text, text + strlen(text)), type, number);
}

bool nodata_is_number(const char *text)
{
    Number number;
    return parse_nodata(text, MATHULL_FLOAT64, &number);
}

/* The sample that is nearest to `bound` on the side of `inner`. */
static Number sample_inside(Number bound, Number inner, SampleType type)
{
    bool is_single = type == MATHULL_FLOAT32;
    Number near = is_single ? (float)bound : (double)bound;
    if (fabsl(near - inner) < fabsl(bound - inner))
        return near;
    return is_single ? nextafterf((float)near, (float)inner)
                     : nextafter((double)near, (double)inner);
}

/* GDAL takes a and b for equal if |a - b| < 2 FLT_EPSILON |a + b|, doubles too. The extremes of
 * both types are often written with still fewer digits. */
static void add_floats_near(ValueSet *set, Number nodata, SampleType type, Status *status)
{
    const Number ratio = (1 + 2.0L * FLT_EPSILON) / (1 - 2.0L * FLT_EPSILON);
    Number huge = type == MATHULL_FLOAT32 ? 3.4e38F : 3.4e38;
    Number a = isinf(nodata) ? nodata : sample_inside(nodata / ratio, nodata, type);
    Number b = isinf(nodata) ? nodata : sample_inside(nodata * ratio, nodata, type);
    add_floats(set, MIN(a, b), MAX(a, b), type, status);
    if (nodata <= -huge)
        add_floats(set, -INFINITY, -huge, type, status);
    else if (nodata >= huge && nodata <= FLT_MAX)
        add_floats(set, huge, FLT_MAX, type, status);
    else if (nodata >= 1.79e308 && nodata <= DBL_MAX)
        add_floats(set, 1.79e308, DBL_MAX, type, status);
}

bool value_set_of_nodata(ValueSet *set, const char *text, SampleType type, Status *status)
{
    Number nodata;
    if (parse_nodata(text, type, &nodata) && !isnan(nodata)) {
        if (sample_is_float(type))
            add_floats_near(set, nodata, type, status);
        else
            add_integers(set, nodata, nodata, type, status);
    }
    if (sample_is_float(type)) {
        uint64_t ones = all_bits(type);
        array_push(set, ((ValueRange){float_bits(INFINITY, type) + 1, ones / 2}), status);
        array_push(set, ((ValueRange){float_bits(-INFINITY, type) + 1, ones}), status);
    }
    normalise(set);
    return status_ok(status);
}

uint64_t value_of_nodata(const char *text, SampleType type)
{
    Number nodata;
    if (!parse_nodata(text, type, &nodata) || nodata == 0)
        return 0;
    if (sample_is_float(type))
        return float_bits(nodata, type);
    Number ones = (Number)all_bits(type);
    Number least = sample_is_signed(type) ? -(ones + 1) / 2 : 0;
    if (!(nodata >= least && nodata <= least + ones) || nodata != floorl(nodata))
        return 0;
    return (uint64_t)(nodata < 0 ? nodata + ones + 1 : nodata);
}

bool value_set_subtract(ValueSet *rest, const ValueSet *set, const ValueSet *removed,
                        Status *status)
{
    for (size_t i = 0; i < set->count; i++) {
        ValueRange range = set->items[i];
        bool remains = true;
        for (size_t k = 0; k < removed->count && remains; k++) {
            ValueRange cut = removed->items[k];
            if (cut.high < range.low || cut.low > range.high)
                continue;
            if (cut.low > range.low)
                array_push(rest, ((ValueRange){range.low, cut.low - 1}), status);
            remains = cut.high < range.high;
            range.low = cut.high + 1;
        }
        if (remains)
            array_push(rest, range, status);
    }
    return status_ok(status);
}

bool selection_has(const Selection *selection, uint64_t value)
{
    bool found = false;
    for (size_t i = 0; i < selection->values.count; i++)
        found |=
            selection->values.items[i].low <= value && value <= selection->values.items[i].high;
    return found && (!selection->bits || (value & selection->bits));
}
