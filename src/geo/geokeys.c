#include "geo/geokeys.h"

#include <math.h>
#include <stdio.h>
#include <xtiffio.h>

enum { KEY_SHORTS = 4 }; /* of a key, and of the directory's head */

typedef struct {
    uint16_t id, tag, count, value; /* the value is an offset, unless the tag is 0 */
} Key;

/* The arrays follow in this order, which keeps them aligned. */
typedef struct {
    size_t number_count, directory_count, text_size;
} Head;

static size_t key_count(const GeoKeys *keys)
{
    size_t room = keys->directory_count / KEY_SHORTS;
    return room ? MIN(room - 1, keys->directory[3]) : 0;
}

/* The type that the standard gives a key. */
static int tag_for(int id)
{
    if (id == GTCitationGeoKey || id == GeogCitationGeoKey || id == PCSCitationGeoKey ||
        id == VerticalCitationGeoKey)
        return TIFFTAG_GEOASCIIPARAMS;
    bool is_number = id == GeogLinearUnitSizeGeoKey || id == GeogAngularUnitSizeGeoKey ||
                     (id >= GeogSemiMajorAxisGeoKey && id <= GeogInvFlatteningGeoKey) ||
                     id == GeogPrimeMeridianLongGeoKey || id == GeogTOWGS84GeoKey ||
                     (id >= ProjLinearUnitSizeGeoKey && id < VerticalCSTypeGeoKey) ||
                     id > VerticalUnitsGeoKey;
    return is_number ? TIFFTAG_GEODOUBLEPARAMS : 0;
}

/* A key that is not well formed has the id 0. Text that overruns is cut, as libgeotiff does. */
static Key key_at(const GeoKeys *keys, size_t i)
{
    Key key;
    memcpy(&key, keys->directory + (i + 1) * KEY_SHORTS, sizeof key);
    if (key.tag == TIFFTAG_GEOKEYDIRECTORY && key.value < keys->directory_count)
        key = (Key){key.id, 0, 1, keys->directory[key.value]};
    if (key.tag == TIFFTAG_GEOASCIIPARAMS)
        key.count = key.value < keys->text_size ? MIN(key.count, keys->text_size - key.value) : 0;
    bool fits = key.tag == TIFFTAG_GEODOUBLEPARAMS
                    ? (size_t)key.value + key.count <= keys->number_count
                    : key.tag || key.count == 1;
    return key.id >= GTModelTypeGeoKey && key.tag == tag_for(key.id) && key.count && fits
               ? key
               : (Key){0};
}

static Key find_key(const GeoKeys *keys, geokey_t first, geokey_t last)
{
    for (size_t i = 0; i < key_count(keys); i++) {
        Key key = key_at(keys, i);
        if (key.id >= first && key.id <= last)
            return key;
    }
    return (Key){0};
}

int geokeys_code(const GeoKeys *keys, geokey_t id)
{
    return find_key(keys, id, id).value;
}

int geokeys_epsg(const GeoKeys *keys, geokey_t id)
{
    int code = geokeys_code(keys, id);
    return code == KvUserDefined ? 0 : code;
}

double geokeys_number(const GeoKeys *keys, geokey_t id)
{
    Key key = find_key(keys, id, id);
    return key.tag == TIFFTAG_GEODOUBLEPARAMS ? keys->numbers[key.value] : NAN;
}

bool geokeys_text(const GeoKeys *keys, geokey_t id, char *text, size_t size)
{
    Key key = find_key(keys, id, id);
    text[0] = '\0';
    if (key.tag != TIFFTAG_GEOASCIIPARAMS)
        return false;
    const char *start = keys->text + key.value;
    snprintf(text, size, "%.*s", key.count - (start[key.count - 1] == '|'), start);
    return text[0];
}

bool geokeys_any(const GeoKeys *keys, geokey_t first, geokey_t last)
{
    return find_key(keys, first, last).id;
}

/* In ascending order, as the standard asks, and of equal ids the first. Returns their number. */
static size_t clean_keys(const GeoKeys *keys, Key *clean, size_t room)
{
    size_t count = 0;
    for (size_t i = 0; i < key_count(keys) && count < room; i++) {
        Key key = key_at(keys, i);
        size_t at = 0;
        while (at < count && clean[at].id < key.id)
            at++;
        if (!key.id || (at < count && clean[at].id == key.id))
            continue;
        if (key.id == GTRasterTypeGeoKey)
            key.value = RasterPixelIsArea;
        memmove(clean + at + 1, clean + at, (count++ - at) * sizeof key);
        clean[at] = key;
    }
    return count;
}

bool geokeys_pack(const GeoKeys *keys, Buffer *flat, Status *status)
{
    enum { MOST_KEYS = 64 }; /* the standard defines 47 */
    Key directory[1 + MOST_KEYS];
    size_t count = clean_keys(keys, directory + 1, MOST_KEYS);
    if (count == 1 && directory[1].id == GTRasterTypeGeoKey)
        count = 0;
    flat->count = 0;
    if (!count && !keys->definition)
        return true;
    Head head = {0};
    if (count) {
        directory[0] = (Key){GvCurrentVersion, 1, keys->directory[2], (uint16_t)count};
        head = (Head){MIN(keys->number_count, UINT16_MAX * 2), (count + 1) * KEY_SHORTS,
                      keys->text_size};
    }
    const char *definition = keys->definition ? keys->definition : "";
    return buffer_append(flat, &head, sizeof head, status) &&
           buffer_append(flat, keys->numbers, head.number_count * sizeof(double), status) &&
           buffer_append(flat, directory, head.directory_count * sizeof(uint16_t), status) &&
           buffer_append(flat, keys->text, head.text_size, status) &&
           array_push(flat, '\0', status) &&
           buffer_append(flat, definition, strlen(definition) + 1, status);
}

GeoKeys geokeys_view(const Buffer *flat)
{
    if (!flat->count)
        return (GeoKeys){0};
    const Head *head = (const Head *)flat->items;
    const double *numbers = (const double *)(head + 1);
    const uint16_t *directory = (const uint16_t *)(numbers + head->number_count);
    const char *text = (const char *)(directory + head->directory_count);
    const char *definition = text + head->text_size + 1;
    return (GeoKeys){.directory = directory,
                     .numbers = numbers,
                     .text = text,
                     .directory_count = head->directory_count,
                     .number_count = head->number_count,
                     .text_size = head->text_size,
                     .definition = *definition ? definition : NULL};
}

static bool defines_system(const GeoKeys *keys, Key key)
{
    if (key.tag == TIFFTAG_GEOASCIIPARAMS)
        return memmem(keys->text + key.value, key.count, GEOKEYS_WKT_PREFIX,
                      strlen(GEOKEYS_WKT_PREFIX));
    return key.id && key.id != GTRasterTypeGeoKey && key.id < VerticalCSTypeGeoKey;
}

static bool same_value(const GeoKeys *a, Key in_a, const GeoKeys *b, Key in_b)
{
    if (in_a.count != in_b.count)
        return false;
    if (in_a.tag == TIFFTAG_GEOASCIIPARAMS)
        return memcmp(a->text + in_a.value, b->text + in_b.value, in_a.count) == 0;
    if (in_a.tag == TIFFTAG_GEODOUBLEPARAMS)
        return memcmp((const void *)(a->numbers + in_a.value),
                      (const void *)(b->numbers + in_b.value), in_a.count * sizeof(double)) == 0;
    return in_a.value == in_b.value;
}

static bool all_are_in(const GeoKeys *a, const GeoKeys *b)
{
    for (size_t i = 0; i < key_count(a); i++) {
        Key key = key_at(a, i);
        if (defines_system(a, key) && !same_value(a, key, b, find_key(b, key.id, key.id)))
            return false;
    }
    return true;
}

bool geokeys_match(const GeoKeys *a, const GeoKeys *b)
{
    if (a->definition || b->definition)
        return a->definition && b->definition && strcmp(a->definition, b->definition) == 0;
    return all_are_in(a, b) && all_are_in(b, a);
}
