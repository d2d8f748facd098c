#include "cli/other_images.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* NAME=IMAGE or NAME:BAND=IMAGE */
static void read_one(OtherImages *others, Cli *cli, const char *text)
{
    size_t length = strcspn(text, ":=");
    const char *rest = text + length;
    long band = 1;
    if (*rest == ':') {
        band = strtol(rest + 1, NULL, 10);
        rest += 1 + strspn(rest + 1, "0123456789");
    }
    if (!length || *rest != '=' || !rest[1] || band < 1 || band > UINT16_MAX) {
        cli_complain(cli, "--values takes NAME=IMAGE or NAME:BAND=IMAGE, not '%s'", text);
    } else if (length > MATHULL_MOST_NAME_BYTES) {
        cli_complain(cli, "a name in --values has at most %d bytes", MATHULL_MOST_NAME_BYTES);
    } else {
        char *name = others->names[others->count];
        snprintf(name, sizeof *others->names, "%.*s", (int)length, text);
        others->images[others->count] = NULL;
        others->paths[others->count] = rest + 1;
        others->values[others->count++] = (mathull_values){name, .band = (int)band};
    }
}

void other_images_read(OtherImages *others, Cli *cli)
{
    others->count = 0;
    for (int i = 0; cli_texts(cli, "values", i); i++)
        read_one(others, cli, cli_texts(cli, "values", i));
}

/* They lie on one grid with the main image, so --crs is theirs too, unlike --page and --nodata. */
mathull_code other_images_open(OtherImages *others, Cli *cli)
{
    mathull_image_options options = {.size = sizeof options, .crs = cli_text(cli, "crs")};
    mathull_code code = MATHULL_OK;
    for (size_t i = 0; i < others->count && code == MATHULL_OK; i++) {
        code = mathull_image_open_with(cli->context, &others->paths[i], 1, &options,
                                       &others->images[i]);
        others->values[i].image = others->images[i];
    }
    return code;
}

void other_images_close(OtherImages *others)
{
    for (size_t i = 0; i < others->count; i++)
        mathull_image_close(&others->images[i]);
}
