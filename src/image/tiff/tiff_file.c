#include "image/tiff/tiff_file.h"

#include "base/buffer.h"
#include "geo/geotags.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static const tmsize_t most_allocation = INT32_MAX;

static void keep_complaint(TiffFile *file, const char *text)
{
    if (!file->complaint[0])
        snprintf(file->complaint, sizeof file->complaint, "%.200s", text);
}

static int on_error(TIFF *tiff, void *user, const char *module, const char *format, va_list values)
{
    (void)tiff, (void)module;
    char text[256];
    vsnprintf(text, sizeof text, format, values);
    keep_complaint(user, text);
    return 1;
}

/* Warnings are about unknown tags and the like, but for these: the codec has made pixels up. */
static int on_warning(TIFF *tiff, void *user, const char *module, const char *format,
                      va_list values)
{
    (void)tiff, (void)module;
    char text[256];
    vsnprintf(text, sizeof text, format, values);
    if (strcasestr(text, "premature e") || strstr(text, "Line length mismatch") ||
        (strstr(text, "Corrupt JPEG") && !strstr(text, "extraneous")))
        keep_complaint(user, text);
    return 1;
}

static tmsize_t read_some(thandle_t handle, void *bytes, tmsize_t size)
{
    TiffFile *file = handle;
    if (file->descriptor < 0)
        file->descriptor = open(file->path, O_RDONLY | O_CLOEXEC);
    if (file->counters)
        counters_activity(file->counters, ACTIVITY_IO);
    tmsize_t done = 0;
    while (done < size && file->position >= 0 && file->position < file->size) {
        ssize_t got = file->descriptor < 0 ? -1
                                           : pread(file->descriptor, (char *)bytes + done,
                                                   (size_t)(size - done), file->position);
        if (got < 0 && errno == EINTR)
            continue;
        if (got < 0)
            keep_complaint(file, strerror(errno));
        if (got <= 0)
            break;
        done += got;
        file->position += got;
    }
    if (file->counters)
        counters_activity(file->counters, ACTIVITY_COMPUTING);
    return done;
}

static tmsize_t write_nothing(thandle_t handle, void *bytes, tmsize_t size)
{
    (void)handle, (void)bytes, (void)size;
    return -1;
}

static toff_t seek(thandle_t handle, toff_t offset, int whence)
{
    TiffFile *file = handle;
    int64_t origin = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? file->position : file->size;
    file->position = (int64_t)((toff_t)origin + offset);
    return (toff_t)file->position;
}

static int close_nothing(thandle_t handle)
{
    (void)handle;
    return 0;
}

static toff_t size_of(thandle_t handle)
{
    return (toff_t)((TiffFile *)handle)->size;
}

static int map(thandle_t handle, void **base, toff_t *size)
{
    TiffFile *file = handle;
    *base = mmap(NULL, (size_t)file->size, PROT_READ, MAP_SHARED, file->descriptor, 0);
    *size = (toff_t)file->size;
    file->map = *base == MAP_FAILED ? NULL : *base;
    return file->map != NULL;
}

static void unmap(thandle_t handle, void *base, toff_t size)
{
    munmap(base, size);
    ((TiffFile *)handle)->map = NULL;
}

bool tiff_file_read(TiffFile *file, int64_t offset, void *bytes, size_t size)
{
    file->position = offset;
    return read_some(file, bytes, (tmsize_t)size) == (tmsize_t)size;
}

bool tiff_file_fail(const TiffFile *file, const char *what, Status *status)
{
    if (!file->complaint[0])
        return status_fail(status, "%s: %s", file->path, what);
    return status_fail(status, "%s: %s (%s)", file->path, what, file->complaint);
}

bool tiff_file_refuse(const TiffFile *file, const char *what, const char *options, Status *status)
{
    return status_fail(status,
                       "%s: %s; convert it with: gdal_translate %s-co TILED=YES -co "
                       "COMPRESS=DEFLATE FILE converted.tif",
                       file->path, what, options);
}

bool tiff_has_signature(const char start[TIFF_SIGNATURE_BYTES])
{
    return memcmp(start, "II*\0", 4) == 0 || memcmp(start, "MM\0*", 4) == 0 ||
           memcmp(start, "II+\0", 4) == 0 || memcmp(start, "MM\0+", 4) == 0;
}

static bool check_signature(TiffFile *file, Status *status)
{
    char start[TIFF_SIGNATURE_BYTES] = {0};
    if (!tiff_file_read(file, 0, start, sizeof start) && file->complaint[0])
        return tiff_file_fail(file, "cannot read", status);
    return tiff_has_signature(start) ||
           tiff_file_fail(file, file->size ? "not a TIFF file" : "the file is empty", status);
}

static bool open_descriptor(TiffFile *file, Status *status)
{
    /* Without O_NONBLOCK, opening a named pipe would wait for a writer. */
    file->descriptor = open(file->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    struct stat facts;
    if (file->descriptor < 0 || fstat(file->descriptor, &facts) != 0)
        return status_fail(status, "%s: cannot open: %s", file->path, strerror(errno));
    file->size = facts.st_size;
    return S_ISREG(facts.st_mode) ||
           tiff_file_fail(file, "not a regular file; an image cannot be read from a pipe", status);
}

bool tiff_file_open(TiffFile *file, const char *path, int64_t directory, TiffAccess access,
                    Status *status)
{
    *file = (TiffFile){.path = path, .descriptor = -1};
    if (!open_descriptor(file, status) || !check_signature(file, status))
        return false;
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return tiff_file_fail(file, "out of memory", status);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, most_allocation);
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, file);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, file);
    /* With a directory given, the caller is after some tiles only: O loads offsets on demand. */
    const char *mode = access == TIFF_FILE_MAPPED ? "rO" : directory ? "rmO" : "rmD";
    file->position = 0;
    file->tiff = TIFFClientOpenExt("TIFF", mode, file, read_some, write_nothing, seek,
                                   close_nothing, size_of, map, unmap, options);
    TIFFOpenOptionsFree(options);
    if (!file->tiff || (directory && TIFFCurrentDirOffset(file->tiff) != (uint64_t)directory &&
                        !TIFFSetSubDirectory(file->tiff, (uint64_t)directory)))
        return tiff_file_fail(file, "the TIFF is cut short or damaged", status);
    file->complaint[0] = 0;
    return true;
}

void tiff_file_rest(TiffFile *file)
{
    if (file->map)
        madvise(file->map, (size_t)file->size, MADV_DONTNEED);
    if (file->path && file->descriptor >= 0)
        close(file->descriptor);
    file->descriptor = -1;
}

void tiff_file_close(TiffFile *file)
{
    if (file->tiff)
        TIFFClose(file->tiff);
    tiff_file_rest(file);
    *file = (TiffFile){0};
}
