#include "geo/transform.h"

#include <float.h>
#include <locale.h>
#include <math.h>

bool transform_from_numbers(const double t[6], double transform[6])
{
    if (!isfinite(t[0]) || !isfinite(t[3]) || !isnormal(transform_determinant(t)))
        return false;
    memcpy(transform, t, 6 * sizeof *t);
    return true;
}

/* For a transform that places the centre of the first pixel. */
static void move_to_corner(double t[6])
{
    t[0] -= 0.5 * t[1] + 0.5 * t[2];
    t[3] -= 0.5 * t[4] + 0.5 * t[5];
}

bool transform_is_scaled(const TransformTags *tags)
{
    const double *scale = tags->scale.items;
    return tags->scale.count >= 2 && scale[0] != 0 && scale[1] != 0 && tags->tiepoints.count >= 6;
}

bool transform_from_tags(const TransformTags *tags, double transform[6])
{
    const double *scale = tags->scale.items;
    const double *tie = tags->tiepoints.items;
    const double *m = tags->matrix.items;
    double t[6] = {0};
    if (transform_is_scaled(tags)) {
        /* By the standard a negative scale is south-up. GDAL takes it for a writer's slip. */
        t[1] = scale[0];
        t[5] = -fabs(scale[1]);
        t[0] = tie[3] - tie[0] * t[1];
        t[3] = tie[4] - tie[1] * t[5];
    } else if (tags->matrix.count == 16) {
        memcpy(t, (double[]){m[3], m[0], m[1], m[7], m[4], m[5]}, sizeof t);
    }
    if (tags->pixel_is_point)
        move_to_corner(t);
    return transform_from_numbers(t, transform);
}

static bool read_six_numbers(const char *text, const char *separators, double numbers[6])
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    int count = 0;
    while (plain && count < 6) {
        char word[64];
        text += strspn(text, separators);
        size_t length = strcspn(text, separators);
        if (length >= sizeof word)
            break;
        for (size_t i = 0; i < length; i++) /* some world files have a decimal comma */
            word[i] = text[i] == ',' ? '.' : text[i];
        word[length] = '\0';
        text += length;
        char *end;
        numbers[count] = strtod_l(word, &end, plain);
        if (end == word)
            break;
        count++;
    }
    if (plain)
        freelocale(plain);
    return count == 6;
}

bool transform_from_world_file(const char *text, double transform[6])
{
    double n[6];
    if (!read_six_numbers(text, " \t\r\n", n))
        return false;
    double t[6] = {n[4], n[0], n[2], n[5], n[1], n[3]};
    move_to_corner(t);
    return transform_from_numbers(t, transform);
}

bool transform_from_list(const char *text, double transform[6])
{
    double t[6];
    return read_six_numbers(text, ", \t\r\n", t) && transform_from_numbers(t, transform);
}

/* Short numbers, such as 30, 0.3125 and 0.00025, are meant exactly. Those whose decimals and
 * significant digits come to nine, such as 463.313 and 0.008333, were probably rounded. */
double transform_step_error(double step)
{
    double power = 1;
    for (int decimals = 0; decimals <= DBL_DIG; decimals++) {
        double digits = round(fabs(step) * power);
        if (digits / power == fabs(step))
            return digits * power >= 1e8 ? 0.5 / digits : 0;
        power *= 10;
    }
    return fabs(step) < FLT_MAX && (float)step == step ? FLT_EPSILON / 2 : 0;
}
