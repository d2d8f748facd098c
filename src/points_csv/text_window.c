#include "points_csv/text_window.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_by_errno(CsvText *text)
{
    return status_fail(text->status, "%s: %s", text->name, strerror(errno));
}

static bool starts_with(const char *text, const char *start)
{
    return !strncmp(text, start, strlen(start));
}

/* These paths mean another file in every process. */
static bool is_private(const char *path)
{
    return !strcmp(path, "-") || !strcmp(path, "/dev/stdin") || starts_with(path, "/dev/fd/") ||
           starts_with(path, "/proc/self/");
}

static bool open_file(CsvText *text, const char *path, struct stat *facts)
{
    text->file = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC)
                                   : fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
    return (text->file >= 0 && !fstat(text->file, facts)) || fail_by_errno(text);
}

/* Appends `size` bytes, or all that are left. */
static bool read_bytes(CsvText *text, size_t size)
{
    Buffer *window = &text->window;
    if (!array_reserve(window, size + 1 + TEXT_PADDING, text->status))
        return false;
    counters_activity(text->counters, ACTIVITY_IO);
    while (size && !text->ended) {
        ssize_t got = read(text->file, window->items + window->count, size);
        if (got < 0 && errno == EINTR)
            continue;
        if (got < 0)
            return fail_by_errno(text);
        text->ended = got == 0;
        window->count += (size_t)got;
        size -= (size_t)got;
    }
    counters_activity(text->counters, ACTIVITY_COMPUTING);
    return true;
}

static uint8_t narrow_character(uint32_t code)
{
    if (code < 0x80)
        return (uint8_t)code;
    if (code == 0xa0 || code == 0x202f || code == 0xfeff) /* spaces, and the byte-order mark */
        return ' ';
    return code == 0x2212 ? '-' : '?';
}

/* Makes the bytes from `start` on ready to be parsed. */
static void finish_window(CsvText *text, size_t start)
{
    Buffer *window = &text->window;
    size_t unit = (size_t)text->format.unit;
    if (unit > 1) {
        size_t flip = text->format.big_endian ? unit - 1 : 0;
        size_t from = start;
        for (; from + unit <= window->count; from += unit) {
            uint32_t code = 0;
            for (size_t i = 0; i < unit; i++)
                code |= (uint32_t)window->items[from + (i ^ flip)] << 8 * i;
            window->items[start++] = narrow_character(code);
        }
        if (from < window->count) /* cut off within a unit */
            window->items[start++] = '?';
        window->count = start;
    }
    if (text->ended)
        window->items[window->count++] = '\n';
    memset(window->items + window->count, 0, TEXT_PADDING);
}

static bool has_magic(const Buffer *head, const char *magic, size_t size)
{
    return head->count >= size && !memcmp(head->items, magic, size);
}

static bool refuse_binary(CsvText *text)
{
    static const struct {
        const char *magic;
        size_t size;
        const char *cause;
    } kinds[] = {{"PK\3\4", 4, "is a workbook or a zip archive; save it as CSV"},
                 {"\xd0\xcf\x11\xe0", 4, "is an Excel workbook; save it as CSV"},
                 {"\x1f\x8b", 2, "is compressed; unpack it, or pipe it in with zcat"},
                 {"SQLite format 3", 15, "is a GeoPackage or a database, not CSV"},
                 {"II*\0", 4, "is a TIFF image, not CSV"},
                 {"MM\0*", 4, "is a TIFF image, not CSV"},
                 {"II+\0", 4, "is a TIFF image, not CSV"},
                 {"MM\0+", 4, "is a TIFF image, not CSV"}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (has_magic(&text->window, kinds[i].magic, kinds[i].size))
            return status_fail(text->status, "%s: %s", text->name, kinds[i].cause);
    return true;
}

/* Without a byte-order mark, the zeros of the first character, which is ASCII, tell. */
static void find_encoding(const Buffer *head, CsvTextFormat *format)
{
    uint8_t b[4] = {1, 1, 1, 1};
    memcpy(b, head->items, MIN(head->count, sizeof b));
    bool little = !b[1] || has_magic(head, "\xff\xfe", 2);
    format->big_endian = !b[0] || has_magic(head, "\xfe\xff", 2);
    if (format->big_endian)
        format->unit = b[1] ? 2 : 4;
    else if (little)
        format->unit = b[2] || b[3] ? 2 : 4;
    else
        format->unit = 1;
}

CsvText csv_text_named(const char *path, Status *status, Counters *counters)
{
    return (CsvText){.name = strcmp(path, "-") ? path : "standard input",
                     .status = status,
                     .counters = counters,
                     .file = -1};
}

bool csv_text_open(CsvText *text, const char *path)
{
    struct stat facts;
    if (!open_file(text, path, &facts) || !read_bytes(text, TEXT_CHUNK) || !refuse_binary(text))
        return false;
    CsvTextFormat *format = &text->format;
    find_encoding(&text->window, format);
    format->is_stream = !S_ISREG(facts.st_mode) || is_private(path);
    format->length = divide_up(facts.st_size, format->unit);
    if (!read_bytes(text, (size_t)(format->unit - 1) * TEXT_CHUNK))
        return false;
    finish_window(text, 0);
    while (starts_with(csv_text_cursor(text), "\xef\xbb\xbf"))
        text->at += 3;
    return true;
}

bool csv_text_join(CsvText *text, const char *path, CsvTextFormat format)
{
    struct stat facts;
    text->format = format;
    if (!open_file(text, path, &facts))
        return false;
    return divide_up(facts.st_size, format.unit) == format.length ||
           status_fail(text->status, "%s: is still growing, or differs from host to host",
                       text->name);
}

bool csv_text_seek(CsvText *text, int64_t offset)
{
    text->window.count = text->at = 0;
    text->offset = offset;
    text->ended = false;
    return lseek(text->file, offset * text->format.unit, SEEK_SET) >= 0 || fail_by_errno(text);
}

bool csv_text_slide(CsvText *text)
{
    if (text->ended || !status_ok(text->status))
        return false;
    Buffer *window = &text->window;
    size_t kept = window->count - text->at;
    if (kept)
        memmove(window->items, window->items + text->at, kept);
    text->offset = csv_text_position(text);
    text->at = 0;
    window->count = kept;
    /* A long row is parsed anew after each slide, so the window at least doubles. */
    if (!read_bytes(text, MAX(kept, TEXT_CHUNK) * (size_t)text->format.unit))
        return false;
    finish_window(text, kept);
    return true;
}

const char *csv_text_lines_end(const CsvText *text)
{
    const char *start = csv_text_cursor(text);
    const char *end = (const char *)text->window.items + text->window.count;
    if (end > start && end[-1] == '\r') /* its line feed may be yet to come */
        end--;
    while (end > start && !is_line_break(end[-1]))
        end--;
    return end;
}

void csv_text_close(CsvText *text)
{
    if (text->file >= 0)
        close(text->file);
    text->file = -1;
    array_free(&text->window);
}
