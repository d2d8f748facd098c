/* A raster that GDAL has open. Its complaints are kept for our own message, and never printed. */
#ifndef IMAGE_GDAL_DATASET_H
#define IMAGE_GDAL_DATASET_H

#include "image/gdal/library.h"
#include "image/source/source.h"

/* Zeroed but for its source, it is closed. */
typedef struct {
    const Source *source;
    const Gdal *gdal;
    void *handle;
    char complaint[STATUS_MESSAGE_SIZE]; /* the first failure of the last attempt */
} Dataset;

/* Returns whether it worked. */
typedef bool DatasetTask(Dataset *dataset, void *user);

/* Opens the data set if it is closed, and does the task, which alone may call GDAL. It has failed
 * too if GDAL complains meanwhile, because some drivers then go on with zeros. What may have failed
 * on a network is tried again from the start. A task that records a status is not. */
bool dataset_do(Dataset *dataset, DatasetTask *task, void *user, Status *status);

void dataset_close(Dataset *dataset);

#endif
