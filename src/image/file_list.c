#include "image/file_list.h"

#include "base/secrets.h"
#include "geo/side_file.h"
#include "image/source/address.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <strings.h>
#include <unistd.h>

enum { LIST_MOST_BYTES = 256 << 20 };

void file_list_add(Buffer *names, char kind, const char *name, Status *status)
{
    if (buffer_printf(names, status, "%c%s", kind, name))
        names->count++;
    char *shown = kind == NAME_OF_SOURCE ? memory_copy_text(name, status) : NULL;
    if (!shown)
        return;
    secrets_hide(shown);
    if (strcmp(shown, name) != 0 && buffer_printf(names, status, "%c%s", NAME_SHOWN, shown))
        names->count++;
    free(shown);
}

static bool read_text(Buffer *text, const char *path, Status *status)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return status_fail(status, "%s: cannot open: %s", path, strerror(errno));
    for (size_t got = 1; got && text->count <= LIST_MOST_BYTES; text->count += got)
        got = array_reserve(text, BUFSIZ, status)
                  ? fread(text->items + text->count, 1, BUFSIZ, file)
                  : 0;
    if (ferror(file))
        status_fail(status, "%s: cannot read: %s", path, strerror(errno));
    fclose(file);
    if (text->count > LIST_MOST_BYTES)
        return status_fail(status, "%s: the list is past the limit of 256 MiB", path);
    if (status_ok(status) && memchr(text->items, 0, text->count))
        return status_fail(status, "%s: a list of files must be plain text; save it as UTF-8",
                           path);
    return status_ok(status) && array_push(text, 0, status);
}

/* Without the spaces around it, or the quotes that "Copy as path" adds. */
static char *bare(char *line)
{
    char *end = line + strlen(line);
    while (isspace((unsigned char)*line))
        line++;
    while (end > line && isspace((unsigned char)end[-1]))
        end--;
    bool quoted = end - line > 1 && *line == '"' && end[-1] == '"';
    *(end - quoted) = 0;
    return line + quoted;
}

static void add_listed(Buffer *names, const char *list, Status *status)
{
    Buffer text = {0};
    Buffer whole = {0};
    file_list_add(names, NAME_OF_OTHER, list, status);
    size_t before = names->count;
    char *rest = read_text(&text, list, status) ? (char *)text.items : NULL;
    if (rest && strncmp(rest, "\xef\xbb\xbf", 3) == 0)
        rest += 3;
    const char *slash = strrchr(list, '/');
    while (rest) {
        const char *path = bare(strsep(&rest, "\r\n"));
        if (!*path || (*path == '#' && access(path, F_OK) != 0))
            continue;
        bool is_beside =
            slash && *path != '/' && access(path, F_OK) != 0 && !address_is_gdals(path);
        whole.count = 0;
        if (buffer_printf(&whole, status, "%.*s%s", is_beside ? (int)(slash + 1 - list) : 0, list,
                          path))
            file_list_add(names, NAME_OF_SOURCE, (char *)whole.items, status);
    }
    if (names->count == before)
        status_fail(status, "%s: the list names no files", list);
    array_free(&text);
    array_free(&whole);
}

/* ArcGIS saves its ASCII grids as .txt. */
static bool names_list(const char *path)
{
    const char *dot = strrchr(path, '.');
    if (!dot || strcasecmp(dot, ".txt") != 0)
        return false;
    char *start = side_file_read(path, strlen(path), "", &(Status){0});
    bool is_grid = start && strncasecmp(start, "ncols", strlen("ncols")) == 0 &&
                   isspace((unsigned char)start[strlen("ncols")]);
    free(start);
    return !is_grid;
}

bool file_list_expand(Buffer *names, const char *const *paths, size_t count, Status *status)
{
    if (!count)
        return status_misuse(status, "no image was named");
    for (size_t i = 0; i < count && status_ok(status); i++) {
        if (paths[i][0] == '@' && access(paths[i], F_OK) != 0)
            add_listed(names, paths[i] + 1, status);
        else if (names_list(paths[i]))
            add_listed(names, paths[i], status);
        else
            file_list_add(names, NAME_OF_SOURCE, paths[i], status);
    }
    return status_ok(status);
}
