#include "geo/xml.h"

#include <errno.h>
#include <expat.h>
#include <strings.h>
#include <unistd.h>

enum {
    CHUNK_BYTES = 1 << 14,
    TEXT_MOST_BYTES = 1 << 20 /* that are kept of one element: longer ones are histograms */
};

typedef struct {
    const char *text; /* or NULL, and then: */
    int descriptor;
    const char *name;

    XmlVisitor visitor;
    XmlElement *open;
    Status *status;
} XmlReader;

static void drop_element(XmlReader *reader)
{
    XmlElement *element = reader->open;
    reader->open = element->parent;
    array_free(&element->words);
    array_free(&element->text);
    free(element);
}

static void on_start(void *user, const char *name, const char **attributes)
{
    XmlReader *reader = user;
    Status *status = reader->status;
    XmlElement *element = status_ok(status) ? memory_new(1, sizeof *element, status) : NULL;
    if (!element)
        return;
    element->parent = reader->open;
    reader->open = element;
    for (const char *word = name; word; word = *attributes++)
        buffer_append(&element->words, word, strlen(word) + 1, status);
}

static void on_text(void *user, const char *text, int length)
{
    XmlReader *reader = user;
    if (status_ok(reader->status) && reader->open->text.count < TEXT_MOST_BYTES)
        buffer_append(&reader->open->text, text, (size_t)length, reader->status);
}

static void on_end(void *user, const char *name)
{
    (void)name;
    XmlReader *reader = user;
    if (!status_ok(reader->status) || !array_push(&reader->open->text, '\0', reader->status))
        return;
    reader->visitor.visit(reader->visitor.user, reader->open);
    drop_element(reader);
}

static size_t read_chunk(const XmlReader *reader, size_t offset, char chunk[CHUNK_BYTES + 1])
{
    ssize_t size = reader->text ? (ssize_t)strnlen(reader->text + offset, CHUNK_BYTES)
                                : pread(reader->descriptor, chunk, CHUNK_BYTES, (off_t)offset);
    if (size < 0) {
        status_record(reader->status, MATHULL_FAILED, "%s: cannot read: %s", reader->name,
                      strerror(errno));
        size = 0;
    }
    if (reader->text)
        memcpy(chunk, reader->text + offset, (size_t)size);
    chunk[size] = '\0';
    return (size_t)size;
}

static enum XML_Error feed(XML_Parser parser, const XmlReader *reader)
{
    char chunk[CHUNK_BYTES + 1];
    for (size_t offset = 0; status_ok(reader->status);) {
        size_t size = read_chunk(reader, offset, chunk);
        /* GDAL allows white space before the declaration. */
        size_t blank = offset ? 0 : strspn(chunk, " \t\r\n");
        if (!offset && blank == size && size < CHUNK_BYTES)
            break;
        if (XML_Parse(parser, chunk + blank, (int)(size - blank), !size) != XML_STATUS_OK || !size)
            break;
        offset += size;
    }
    return XML_GetErrorCode(parser);
}

static bool parse(XmlReader *reader, const char *encoding)
{
    XML_Parser parser = XML_ParserCreate(encoding);
    enum XML_Error error = XML_ERROR_NO_MEMORY;
    if (parser) {
        XML_SetUserData(parser, reader);
        XML_SetElementHandler(parser, on_start, on_end);
        XML_SetCharacterDataHandler(parser, on_text);
        error = feed(parser, reader);
        XML_ParserFree(parser);
    }
    while (reader->open)
        drop_element(reader);
    if (error == XML_ERROR_NO_MEMORY)
        status_record(reader->status, MATHULL_FAILED, "out of memory");
    return error == XML_ERROR_NONE;
}

/* GDAL takes any bytes, and files from Windows are often in its code page. */
static bool parse_any_encoding(XmlReader *reader)
{
    return parse(reader, NULL) || parse(reader, "ISO-8859-1");
}

bool xml_read_text(const char *text, XmlVisitor visitor, Status *status)
{
    XmlReader reader = {.text = text, .visitor = visitor, .status = status};
    return !text || parse_any_encoding(&reader);
}

bool xml_read_file(int descriptor, const char *name, XmlVisitor visitor, Status *status)
{
    XmlReader reader = {
        .descriptor = descriptor, .name = name, .visitor = visitor, .status = status};
    return descriptor < 0 || parse_any_encoding(&reader);
}

const XmlElement *xml_match(const XmlElement *element, const char *path)
{
    for (size_t end = strlen(path); element; element = element->parent) {
        const char *slash = memrchr(path, '/', end);
        size_t start = slash ? (size_t)(slash - path) + 1 : 0;
        const char *name = xml_name(element);
        if (strncasecmp(name, path + start, end - start) != 0 || name[end - start])
            return NULL;
        if (!slash)
            return element;
        end = start - 1;
    }
    return NULL;
}

const char *xml_attribute(const XmlElement *element, const char *name)
{
    const char *first = xml_name(element);
    for (const char *key = strchr(first, '\0') + 1; key < first + element->words.count;) {
        const char *value = strchr(key, '\0') + 1;
        if (strcasecmp(key, name) == 0)
            return value;
        key = strchr(value, '\0') + 1;
    }
    return "";
}

const char *xml_text(const XmlElement *element)
{
    const char *text = (const char *)element->text.items;
    return text + strspn(text, " \t\r\n");
}
