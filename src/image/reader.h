/* Reads the selected pixels of a window, row by row. Nothing here is collective. It decodes only
 * the tiles that the window touches, and holds the runs of one row of them. */
#ifndef IMAGE_READER_H
#define IMAGE_READER_H

#include "image/image.h"
#include "runs/runs.h"

typedef struct RunReader RunReader;

/* What a row has beside its runs. */
enum { READ_VALUES = 1, READ_GAPS = 2 };

/* NULL if the job has failed, and the other functions accept that. The arguments must outlive it.
 */
RunReader *run_reader_open(Job *job, const Image *image, const Selection *selection,
                           unsigned extras);

/* Begins a window, which may be empty. Files stay open from one window to the next. The window of
 * an image in memory lies within this rank's block. */
void run_reader_start(RunReader *reader, Box window);

/* The next row, which lasts until the next call. NULL after the last, or once the job has failed.
 */
const RunRow *run_reader_next(RunReader *reader);

void run_reader_close(RunReader **handle);

#endif
