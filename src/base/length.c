#include "base/length.h"

#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

bool length_parse(const char *text, Length *length)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    char *unit;
    double size = strtod_l(text, &unit, plain);
    freelocale(plain);
    bool in_kilometres = strcmp(unit, "km") == 0;
    *length = (Length){in_kilometres ? 1000 * size : size, in_kilometres || strcmp(unit, "m") == 0};
    return unit > text && (isdigit((unsigned char)*text) || *text == '.') &&
           isfinite(length->size) && (!*unit || length->in_metres);
}
