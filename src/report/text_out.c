#include "report/text_out.h"

#include <limits.h>
#include <math.h>

enum { SPILL_BYTES = 256 * 1024 };

static void write_pending(TextOut *text)
{
    outfile_write(text->file, text->written, text->pending.items, text->pending.count);
    text->written += (int64_t)text->pending.count;
    text->pending.count = 0;
}

void text_spill(TextOut *text)
{
    if (text->pending.count >= SPILL_BYTES)
        write_pending(text);
}

void text_close(TextOut *text)
{
    write_pending(text);
    outfile_close(text->file);
    array_free(&text->pending);
}

static int add_piece(const char *piece, size_t size, void *user)
{
    TextOut *text = user;
    buffer_append(&text->pending, piece, size, text->status);
    text_spill(text);
    return status_ok(text->status) ? 0 : -1;
}

void text_add_json(TextOut *text, json_t *value, size_t flags)
{
    if (!value || json_dump_callback(value, add_piece, text, flags | JSON_REAL_PRECISION(12)) != 0)
        status_fail(text->status, "%s: out of memory", text->file->name);
    json_decref(value);
}

/* Of the character at `c`; 0 if it is cut short, overlong, a surrogate or too high. */
static size_t utf8_length(const uint8_t *c)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*c < 0x80)
        return 1;
    size_t length = *c >= 0xf8 ? 0 : *c >= 0xf0 ? 4 : *c >= 0xe0 ? 3 : *c >= 0xc0 ? 2 : 0;
    uint32_t code = *c & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if (c[i] >> 6 != 2)
            return 0;
        code = code << 6 | (c[i] & 0x3fU);
    }
    return code >= least[length] && code <= 0x10ffff && code >> 11 != 0x1b ? length : 0;
}

json_t *json_of_text(const char *text)
{
    static const char replacement[] = "\xef\xbf\xbd";
    char clean[3 * PATH_MAX];
    size_t size = 0;
    while (*text && size + 4 <= sizeof clean) {
        size_t length = utf8_length((const uint8_t *)text);
        size_t added = length ? length : sizeof replacement - 1;
        memcpy(clean + size, length ? text : replacement, added);
        size += added;
        text += MAX(length, 1);
    }
    return json_stringn(clean, size);
}

void text_add_string(TextOut *text, const char *string)
{
    text_add_json(text, json_of_text(string), JSON_ENCODE_ANY);
}

json_t *json_of_seconds(double seconds)
{
    return json_real(round(seconds * 1e9) / 1e9);
}

static void drop(json_t **container)
{
    json_decref(*container);
    *container = NULL;
}

void json_add(json_t **array, json_t *value)
{
    if (json_array_append_new(*array, value) != 0)
        drop(array);
}

void json_put(json_t **object, const char *key, json_t *value)
{
    if (json_object_set_new(*object, key, value) != 0)
        drop(object);
}
