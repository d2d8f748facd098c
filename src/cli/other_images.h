/* The images that --values names. */
#ifndef CLI_OTHER_IMAGES_H
#define CLI_OTHER_IMAGES_H

#include "cli/cli.h"

#include <mathull/figures.h>

typedef struct {
    size_t count;
    mathull_values values[CLI_MOST_OPTIONS];
    char names[CLI_MOST_OPTIONS][MATHULL_MOST_NAME_BYTES + 1];
    const char *paths[CLI_MOST_OPTIONS];
    mathull_image *images[CLI_MOST_OPTIONS];
} OtherImages;

/* Like the other readers of options, it may leave a complaint. */
void other_images_read(OtherImages *others, Cli *cli);

/* Close them whatever this returns. */
mathull_code other_images_open(OtherImages *others, Cli *cli);
void other_images_close(OtherImages *others);

#endif
