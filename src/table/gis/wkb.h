/* Shapes as well-known binary, in the machine's byte order and the coordinates of the map. Shapes
 * must not be empty. */
#ifndef TABLE_GIS_WKB_H
#define TABLE_GIS_WKB_H

#include "table/gis/extent.h"
#include "table/table.h"

enum { WKB_IS_LITTLE_ENDIAN = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ };

/* The kind that is written: a polygon in a table of multipolygons becomes one. */
static inline ShapeKind wkb_kind(const TableSpec *spec, const Shape *shape)
{
    bool is_promoted = shape->kind == SHAPE_POLYGON && spec->shapes == SHAPE_MULTIPOLYGON;
    return is_promoted ? SHAPE_MULTIPOLYGON : shape->kind;
}

/* Exactly what wkb_put writes. */
size_t wkb_size(const TableSpec *spec, const Shape *shape);

/* Whether the shape is to be streamed, given that size. */
static inline bool wkb_is_long(const Shape *shape, size_t size)
{
    enum { MOST_HELD = 512 << 10 };
    return (size > MOST_HELD && shape_has_area(shape)) || shape_as_long(shape);
}

/* For a shape in memory. Returns the end of what it wrote, and widens `extent` to enclose it. */
uint8_t *wkb_put(uint8_t *at, const TableSpec *spec, const Shape *shape, Extent *extent);

/* The same bytes, a few thousand at a time, for any shape that has an area. Returns its extent,
 * for which alone `take` may be NULL. */
typedef void TakeWkb(const uint8_t *bytes, size_t size, void *user);
Extent wkb_stream(const TableSpec *spec, const Shape *shape, TakeWkb *take, void *user);

#endif
