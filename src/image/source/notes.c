#include "image/source/notes.h"

#include "runs/selection.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>

static const char spaces[] = " \t\r\n";

/* Some writers use a decimal comma, as printf does in some locales. */
static void use_decimal_point(char *text)
{
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
}

void nodata_print(char nodata[NODATA_SIZE], double value)
{
    snprintf(nodata, NODATA_SIZE, "%.17g", value);
    use_decimal_point(nodata);
}

double noted_number(const char *text, double fallback)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    if (!plain)
        return fallback;
    char *end;
    double value = strtod_l(text, &end, plain);
    freelocale(plain);
    return end > text && isfinite(value) ? value : fallback;
}

void nodata_spell(char nodata[NODATA_SIZE], const char *written)
{
    char text[400];
    written += strspn(written, spaces);
    snprintf(text, sizeof text, "%.*s", (int)MIN(strcspn(written, spaces), sizeof text), written);
    use_decimal_point(text);
    memset(nodata, 0, NODATA_SIZE);
    memcpy(nodata, text, strnlen(text, NODATA_SIZE - 1));
    if (strstr(text, "1.#")) /* as Microsoft's printf had it */
        nodata_print(nodata, strstr(text, "#INF") ? (*text == '-' ? -INFINITY : INFINITY) : NAN);
    else if (strlen(text) >= NODATA_SIZE)
        nodata_print(nodata, noted_number(text, NAN));
}

static const char *next_word(const char *word)
{
    word += strcspn(word, spaces);
    return word + strspn(word, spaces);
}

/* As in GDAL, the list replaces the bands' own values, but only if it has one for each. */
static void apply_joint_nodata(Source *source, const char *list)
{
    int count = 0;
    for (const char *word = list; *word; word = next_word(word))
        count++;
    if (count != source->header.bands)
        return;
    source->header.nodata_is_joint = count > 1;
    for (int band = 0; band < count; band++, list = next_word(list))
        nodata_spell(source->notes[band].nodata, list);
}

static bool notes_are_equal(const BandNotes *a, const BandNotes *b)
{
    return strcmp(a->nodata, b->nodata) == 0 && a->fill == b->fill && a->scale == b->scale &&
           a->offset == b->offset;
}

void notes_settle(Source *source, const char *given_nodata, const char *joint_nodata)
{
    FileHeader *header = &source->header;
    for (BandNotes *notes = source->notes; notes < source->notes + header->bands; notes++) {
        if (given_nodata)
            nodata_spell(notes->nodata, strcmp(given_nodata, "none") == 0 ? "" : given_nodata);
        notes->fill = value_of_nodata(notes->nodata, header->type);
    }
    if (joint_nodata && !given_nodata)
        apply_joint_nodata(source, joint_nodata);
    int count = header->bands;
    while (count > 1 && notes_are_equal(&source->notes[count - 1], &source->notes[count - 2]))
        count--;
    header->noted_bands = count;
}
