#include "geo/side_file.h"

#include "base/numbers.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SIDE_FILE_MOST_BYTES = 1 << 20 };

typedef struct {
    char name[PATH_MAX];
    int descriptor; /* -1 unless it is a regular file */
    off_t size;
} SideFile;

static void close_side_file(SideFile *file)
{
    if (file->descriptor >= 0)
        close(file->descriptor);
    file->descriptor = -1;
}

static bool open_side_file(SideFile *file, const char *path, size_t stem, const char *ending)
{
    bool fits = snprintf(file->name, PATH_MAX, "%.*s%s", (int)stem, path, ending) < PATH_MAX;
    file->descriptor = fits ? open(file->name, O_RDONLY | O_NONBLOCK | O_CLOEXEC) : -1;
    struct stat facts = {0};
    if (file->descriptor < 0 || fstat(file->descriptor, &facts) != 0 || !S_ISREG(facts.st_mode))
        close_side_file(file);
    file->size = facts.st_size;
    return file->descriptor >= 0;
}

char *side_file_read(const char *path, size_t stem, const char *ending, Status *status)
{
    SideFile file;
    if (!open_side_file(&file, path, stem, ending))
        return NULL;
    size_t size = (size_t)MIN(file.size, SIDE_FILE_MOST_BYTES);
    char *text = memory_new(size + 1, 1, status);
    if (text && read(file.descriptor, text, size) != (ssize_t)size)
        status_record(status, MATHULL_FAILED, "%s: cannot be read", file.name);
    close_side_file(&file);
    return text;
}

bool side_file_visit_aux(const char *path, XmlVisitor visitor, Status *status)
{
    SideFile file;
    open_side_file(&file, path, strlen(path), ".aux.xml");
    bool is_well_formed = xml_read_file(file.descriptor, file.name, visitor, status);
    close_side_file(&file);
    return is_well_formed;
}

/* GDAL keeps its notes on a later page in <Subdataset name="2"><PAMDataset>. */
bool aux_element_is(const XmlElement *element, int page, const char *path)
{
    const XmlElement *first = xml_match(element, path);
    const XmlElement *dataset = first ? first->parent : NULL;
    if (!dataset || !dataset->parent)
        return dataset && page == 0;
    const XmlElement *owner = xml_match(dataset, "Subdataset/PAMDataset");
    return owner && strtol(xml_attribute(owner, "name"), NULL, 10) == page + 1L;
}
