#include "image/colours.h"

#include "image/formats.h"

bool image_read_colours(const Image *image, Buffer *colours, Status *status)
{
    if (!image->source_count || (image->type != MATHULL_UINT8 && image->type != MATHULL_UINT16))
        return true;
    size_t count = (size_t)1 << 8 * sample_bytes(image->type);
    size_t size = 3 * count * sizeof(uint16_t);
    if (!array_reserve(colours, size, status))
        return false;
    uint16_t *table = memset(colours->items, 0, size);
    Source vrt = {.header.driver = "VRT", .path = image->name, .address = image->name};
    const Source *source = image->has_own_colours ? &vrt : image->sources;
    if (source_format(source)->read_colours(source, table, count, status))
        colours->count = size;
    else
        array_free(colours);
    return status_ok(status);
}
