/* Tables as GeoPackage. Every rank turns its rows into the records that SQLite would make of them,
 * with their boxes for the index. The root only copies those into pages. */
#include "table/gis/db_record.h"
#include "table/gis/gpkg_file.h"
#include "table/gis/map_ring.h"
#include "table/gis/wkb.h"
#include "table/ordered_rows.h"

#include <stddef.h>

enum { HAS_EXTENT = 2, MOST_RECORD_BYTES = 1000000000 /* that SQLite's readers accept */ };

/* What comes before the WKB. */
typedef struct {
    uint8_t magic[3], flags;
    int32_t srs_id;
    Extent extent;
} GeometryHead;

typedef struct {
    int32_t srs_id;
    DbRecord record;
    Extent extent;
    GpkgFile *file; /* on the root */
} Gpkg;

static void gpkg_open(Encoder *encoder)
{
    Gpkg *gpkg = encoder->state = memory_new(1, sizeof *gpkg, encoder->status);
    if (!gpkg)
        return;
    gpkg->srs_id = gpkg_srs_id(encoder->spec.georef);
    gpkg->extent = extent_of_nothing();
    if (job_is_root(encoder->file.job))
        gpkg->file = gpkg_file_open(&encoder->file, &encoder->spec);
}

static void gpkg_close(Encoder *encoder)
{
    Gpkg *gpkg = encoder->state;
    if (!gpkg)
        return;
    gpkg_file_close(gpkg->file, gpkg->extent);
    db_record_free(&gpkg->record);
    free(gpkg);
}

static void join_extents(void *into, const void *later, size_t size, void *user)
{
    (void)size;
    (void)user;
    *(Extent *)into = extent_around(*(Extent *)into, *(const Extent *)later);
}

/* Adding zero turns -0 into 0, or else the sign would depend on the order of the ranks. */
static void gpkg_finish(Encoder *encoder)
{
    Extent *all = &((Gpkg *)encoder->state)->extent;
    *all = (Extent){all->min_x + 0.0, all->max_x + 0.0, all->min_y + 0.0, all->max_y + 0.0};
    topo_allreduce(encoder->file.job->topo, all, sizeof *all, join_extents, NULL);
}

static void pass_on_wkb(const uint8_t *bytes, size_t size, void *user)
{
    Encoder *encoder = user;
    OrderedRows *rows = encoder->order;
    buffer_append(ordered_rows_room(rows, rows->key), bytes, size, encoder->status);
}

/* Fills in the row's head, which starts at `start`. A large shape is never held as WKB. */
static void append_geometry(Encoder *encoder, const Shape *shape, size_t size, Buffer *out,
                            size_t start)
{
    Gpkg *gpkg = encoder->state;
    bool is_streamed = size > ROWS_BATCH_BYTES && shape_has_area(shape);
    GeometryHead head = {"GP", HAS_EXTENT | WKB_IS_LITTLE_ENDIAN, gpkg->srs_id,
                         is_streamed ? wkb_extent(&encoder->spec, shape) : extent_of_nothing()};
    size_t held = is_streamed ? sizeof head : size;
    if (!array_reserve(out, held, encoder->status))
        return;
    uint8_t *at = out->items + out->count;
    out->count += held;
    if (!is_streamed)
        wkb_put(at + sizeof head, &encoder->spec, shape, &head.extent);
    memcpy(at, &head, sizeof head);
    RtreeBox box = rtree_box(head.extent);
    memcpy(out->items + start + offsetof(GpkgRowHead, box), &box, sizeof box);
    gpkg->extent = extent_around(gpkg->extent, head.extent);
    if (is_streamed)
        wkb_stream(&encoder->spec, shape, pass_on_wkb, encoder);
}

static void gpkg_row(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out)
{
    const TableSpec *spec = &encoder->spec;
    bool has_shape = spec->shapes != SHAPE_NONE && !shape_is_empty(shape);
    size_t geometry_size = has_shape ? sizeof(GeometryHead) + wkb_size(spec, shape) : 0;
    size_t start = out->count;
    if (!array_reserve(out, sizeof(GpkgRowHead), encoder->status))
        return;
    out->count += sizeof(GpkgRowHead);
    db_record_append(&((Gpkg *)encoder->state)->record, spec, cells, geometry_size, out,
                     encoder->status);
    size_t size = out->count - start - sizeof(GpkgRowHead) + geometry_size;
    GpkgRowHead head = {.size = (uint32_t)size, .has_shape = has_shape};
    memcpy(out->items + start, &head, sizeof head);
    if (size > MOST_RECORD_BYTES)
        status_fail(encoder->status,
                    "%s: a shape of %zu bytes is too large for SQLite; try --geometry hull",
                    encoder->file.name, size);
    else if (has_shape)
        append_geometry(encoder, shape, geometry_size, out, start);
}

static void gpkg_store(Encoder *encoder, const uint8_t *rows, size_t size)
{
    gpkg_file_add(((Gpkg *)encoder->state)->file, rows, size);
}

const TableFormat gpkg_format = {.extension = ".gpkg",
                                 .has_shapes = true,
                                 .open = gpkg_open,
                                 .row = gpkg_row,
                                 .finish = gpkg_finish,
                                 .close = gpkg_close,
                                 .store = gpkg_store};
