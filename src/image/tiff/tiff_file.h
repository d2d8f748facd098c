/* A TIFF open for reading. libtiff's complaints are kept for our own message, and never printed. */
#ifndef IMAGE_TIFF_TIFF_FILE_H
#define IMAGE_TIFF_TIFF_FILE_H

#include "topo/counters.h"

#include <tiffio.h>

typedef enum {
    TIFF_FILE_READ,
    TIFF_FILE_MAPPED /* libtiff then needs no copy of a strip, however long */
} TiffAccess;

/* It must not move while it is open. */
typedef struct {
    TIFF *tiff;
    const char *path;
    int64_t size;
    char complaint[256]; /* the first since the caller last emptied it */
    Counters *counters;  /* if set, it counts the time spent reading */

    int descriptor; /* -1 while resting */
    int64_t position;
    void *map;
} TiffFile;

enum { TIFF_SIGNATURE_BYTES = 4 };

bool tiff_has_signature(const char start[TIFF_SIGNATURE_BYTES]);

/* At the directory with this file offset, or at the first if that is 0. `path` must outlive the
 * file. Close it whatever this returns. */
bool tiff_file_open(TiffFile *file, const char *path, int64_t directory, TiffAccess access,
                    Status *status);

/* Whether all `size` bytes were there. */
bool tiff_file_read(TiffFile *file, int64_t offset, void *bytes, size_t size);

/* Gives back the descriptor and the mapped pages until the next read. */
void tiff_file_rest(TiffFile *file);

/* Records "path: what (libtiff's complaint)", and yields false. */
bool tiff_file_fail(const TiffFile *file, const char *what, Status *status);

/* Records that the file is `what`, and the gdal_translate line that converts it. Yields false. */
bool tiff_file_refuse(const TiffFile *file, const char *what, const char *options, Status *status);

/* Accepts a zeroed file. */
void tiff_file_close(TiffFile *file);

#endif
