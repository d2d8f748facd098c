/* The names that go with an output: its target, its temporary file and its side files. Functions
 * that fail set errno. */
#ifndef JOB_OUTPUT_NAMES_H
#define JOB_OUTPUT_NAMES_H

#include "job/staging.h"

#include <limits.h>

/* The absolute name of the file to replace or create, so that a link keeps pointing to it. */
bool output_target_name(const char *path, char target[PATH_MAX]);

/* A new name beside the target. It is hidden, so that *.csv never matches an unfinished file. */
bool output_temporary_name(const char *target, char temporary[PATH_MAX]);

/* The name of side file `number`, from 0, which may not exist. False past the last. */
bool output_side_name(const char *path, OutputKind kind, size_t number, char side[PATH_MAX]);

#endif
