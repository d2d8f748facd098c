#include "geo/side_file.h"

#include "base/numbers.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* Georeferencing comes first in an .aux.xml, and its histograms and tables may be huge. */
enum { SIDE_FILE_MOST_BYTES = 1 << 20 };

char *side_file_read(const char *path, size_t stem, const char *ending, Status *status)
{
    char name[PATH_MAX];
    if ((size_t)snprintf(name, sizeof name, "%.*s%s", (int)stem, path, ending) >= sizeof name)
        return NULL;
    int file = open(name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return NULL;
    struct stat facts;
    char *text = NULL;
    if (fstat(file, &facts) == 0 && S_ISREG(facts.st_mode)) {
        size_t size = (size_t)MIN(facts.st_size, SIDE_FILE_MOST_BYTES);
        text = memory_new(size + 1, 1, status);
        if (text && read(file, text, size) != (ssize_t)size)
            status_record(status, MATHULL_FAILED, "%s: cannot be read", name);
    }
    close(file);
    return text;
}

const char *xml_tag(const char *text, const char *name)
{
    size_t length = strlen(name);
    while (text && (text = strchr(text, '<'))) {
        text++;
        if (strncmp(text, name, length) == 0 && text[length] && strchr("> \t\r\n", text[length]))
            return text + length;
    }
    return NULL;
}

const char *xml_content(const char *text, const char *name)
{
    const char *tag = xml_tag(text, name);
    const char *end = tag ? strchr(tag, '>') : NULL;
    return end && end[-1] != '/' ? end + 1 : NULL;
}

const char *xml_attribute(const char *tag, const char *name)
{
    size_t length = strlen(name);
    for (const char *at = tag; *at && *at != '>' && *at != '<'; at++)
        if (strchr(" \t\r\n", *at) && strncmp(at + 1, name, length) == 0 && at[length + 1] == '=' &&
            (at[length + 2] == '"' || at[length + 2] == '\''))
            return at + length + 3;
    return NULL;
}
