/* The rows of one file, or of the caller's block of memory. */
#ifndef IMAGE_SOURCE_READER_H
#define IMAGE_SOURCE_READER_H

#include "image/image.h"
#include "runs/run_list.h"

typedef struct SourceReader SourceReader;

/* What a reader of the image wants of each source. */
typedef struct {
    Job *job;
    const Image *image;
    const Selection *selection;
    bool values, gaps;
    bool crowded; /* so many files are open that each should hold as little as it can */
} SourceRequest;

typedef struct {
    RunView selected, gaps;
} SourceRow;

/* `source` is NULL for an image in memory. NULL after a failure. */
SourceReader *source_reader_open(SourceRequest *request, const Source *source);

/* `window` is in the image's coordinates, and within the source. */
void source_reader_start(SourceReader *reader, Box window);

/* Rows are asked for from top to bottom. Each lasts until the next call. */
SourceRow source_reader_row(SourceReader *reader, int32_t y);

void source_reader_close(SourceReader **handle);

#endif
