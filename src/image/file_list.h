/* The paths of an image's files, some of which may stand in list files. */
#ifndef IMAGE_FILE_LIST_H
#define IMAGE_FILE_LIST_H

#include "base/buffer.h"

/* Each name in the result starts with one of these, and ends with a terminator. */
enum {
    NAME_OF_SOURCE = 's',
    NAME_SHOWN = 'h',   /* follows that of a source which has secrets, and lacks them */
    NAME_OF_VRT = 'v',  /* whose files are the sources */
    NAME_OF_OTHER = 'o' /* an input that is no source, such as a list */
};

void file_list_add(Buffer *names, char kind, const char *name, Status *status);

/* Not collective. A list has one path to a line, relative to the working folder or else to the
 * list. A path names a list if it starts with '@' or ends in .txt. */
bool file_list_expand(Buffer *names, const char *const *paths, size_t count, Status *status);

#endif
