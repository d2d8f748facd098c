/* Where a job's scratch files go. */
#ifndef JOB_SCRATCH_FOLDER_H
#define JOB_SCRATCH_FOLDER_H

#include "base/spool.h"

/* `folder` is NULL for the default. One that was named is refused at once if it is of no use. */
void scratch_prepare(Scratch *scratch, const char *folder, size_t allowance, Status *status);

bool folder_is_in_memory(const char *folder);

#endif
