#include "points_csv/decimal.h"

#include <string.h>

enum { MOST_EXPONENT = 9999 };

const uint64_t decimal_powers[] = {1U,
                                   10U,
                                   100U,
                                   1000U,
                                   10000U,
                                   100000U,
                                   1000000U,
                                   10000000U,
                                   100000000U,
                                   1000000000U,
                                   10000000000U,
                                   100000000000U,
                                   1000000000000U,
                                   10000000000000U,
                                   100000000000000U,
                                   1000000000000000U,
                                   10000000000000000U,
                                   100000000000000000U,
                                   1000000000000000000U,
                                   10000000000000000000U};

typedef struct {
    const char *at, *end;
    uint64_t digits;
    int64_t significant; /* digits so far */
    int64_t zeros;       /* that follow them, held back in case nothing else does */
} Reader;

static bool take(Reader *reader, const char *text)
{
    size_t length = strlen(text);
    bool found = (size_t)(reader->end - reader->at) >= length && !memcmp(reader->at, text, length);
    reader->at += found ? length : 0;
    return found;
}

static bool take_sign(Reader *reader)
{
    return !take(reader, "+") && (take(reader, "-") || take(reader, "\xe2\x88\x92")); /* U+2212 */
}

static bool at_digit(const Reader *reader)
{
    return reader->at < reader->end && *reader->at >= '0' && *reader->at <= '9';
}

static int64_t take_digits(Reader *reader)
{
    const char *start = reader->at;
    for (; at_digit(reader); reader->at++) {
        if (*reader->at == '0') {
            reader->zeros += reader->significant > 0;
            continue;
        }
        reader->significant += reader->zeros + 1;
        if (reader->significant <= DECIMAL_MOST_DIGITS)
            reader->digits =
                reader->digits * decimal_powers[reader->zeros + 1] + (uint64_t)(*reader->at - '0');
        reader->zeros = 0;
    }
    return reader->at - start;
}

static bool take_exponent(Reader *reader, int64_t *exponent)
{
    if (!take(reader, "e") && !take(reader, "E"))
        return true;
    bool negative = take_sign(reader);
    bool has_digits = at_digit(reader);
    for (; at_digit(reader); reader->at++)
        *exponent = MIN(*exponent * 10 + (*reader->at - '0'), INT32_MAX);
    *exponent = negative ? -*exponent : *exponent;
    return has_digits;
}

DecimalVerdict decimal_parse(const char *text, size_t length, Decimal *number)
{
    Reader reader = {.at = text, .end = text + length};
    bool negative = take_sign(&reader);
    int64_t whole = take_digits(&reader);
    int64_t fraction = take(&reader, ".") || take(&reader, ",") ? take_digits(&reader) : 0;
    int64_t exponent = 0;
    *number = (Decimal){0};
    if (whole + fraction == 0 || !take_exponent(&reader, &exponent) || reader.at != reader.end)
        return DECIMAL_NOT_A_NUMBER;
    if (!reader.significant)
        return DECIMAL_FINE;
    exponent += reader.zeros - fraction;
    if (reader.significant > DECIMAL_MOST_DIGITS)
        return DECIMAL_TOO_LONG;
    if (exponent < -MOST_EXPONENT || exponent > MOST_EXPONENT)
        return DECIMAL_OUT_OF_RANGE;
    *number = (Decimal){reader.digits, (int32_t)exponent, negative};
    return DECIMAL_FINE;
}

const char *decimal_complaint(DecimalVerdict verdict)
{
    static const char *const complaints[] = {
        [DECIMAL_FINE] = "is a number",
        [DECIMAL_NOT_A_NUMBER] = "is not a number",
        [DECIMAL_TOO_LONG] = "has more than 19 significant digits",
        [DECIMAL_OUT_OF_RANGE] = "has an exponent beyond 9999"};
    return complaints[verdict];
}

static uint64_t padded_digits(Decimal number)
{
    return number.digits * decimal_powers[DECIMAL_MOST_DIGITS - decimal_digit_count(number.digits)];
}

int decimal_compare(Decimal a, Decimal b)
{
    if (a.negative != b.negative)
        return a.negative ? -1 : 1;
    int by_size = COMPARE(decimal_order(a), decimal_order(b));
    if (!by_size)
        by_size = COMPARE(padded_digits(a), padded_digits(b));
    return a.negative ? -by_size : by_size;
}
