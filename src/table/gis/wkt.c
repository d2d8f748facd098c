#include "table/gis/wkt.h"

#include "base/format.h"
#include "table/gis/map_ring.h"

#include <mathull/output.h>

int wkt_decimals(const Shape *shape, const Georef *georef)
{
    return georef ? georef_decimals(georef).map : shape->corners ? 0 : MATHULL_DECIMALS_OF_DOUBLE;
}

static void append_ring(Buffer *text, const MapRing *ring, int decimals, Status *status)
{
    size_t length = map_ring_length(ring);
    for (size_t i = 0; i < length && array_reserve(text, 2 * FORMAT_ROOM + 2, status); i++) {
        Spot vertex = map_ring_vertex(ring, i);
        char *start = (char *)text->items + text->count;
        *start = i ? ',' : '(';
        char *at = format_real(start + 1, vertex.x, decimals);
        *at++ = ' ';
        text->count += (size_t)(format_real(at, vertex.y, decimals) - start);
    }
    array_push(text, ')', status);
}

bool wkt_append(Buffer *text, const Shape *shape, const Georef *georef, Status *status)
{
    static const struct {
        const char *start, *end;
    } words[] = {[SHAPE_POINT] = {"POINT ", ""},
                 [SHAPE_LINE] = {"LINESTRING ", ""},
                 [SHAPE_POLYGON] = {"POLYGON (", ")"},
                 [SHAPE_MULTIPOLYGON] = {"MULTIPOLYGON ((", "))"}};
    shape = shape_in_memory(shape);
    if (shape_is_empty(shape))
        return buffer_append_text(text, "", status);
    int decimals = wkt_decimals(shape, georef);
    buffer_append_text(text, words[shape->kind].start, status);
    for (MapRing ring = map_ring_first(shape, georef); map_ring_exists(&ring);
         map_ring_next(&ring)) {
        if (ring.index)
            buffer_append_text(text, shape->rings[ring.index].is_hole ? "," : "),(", status);
        append_ring(text, &ring, decimals, status);
    }
    return buffer_append_text(text, words[shape->kind].end, status) && status_ok(status);
}
