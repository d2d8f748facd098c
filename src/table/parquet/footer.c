/* The numbers of fields are those of parquet.thrift, in Apache Parquet's specification. */
#include "table/parquet/footer.h"

enum { PHYSICAL_INT64 = 2, PHYSICAL_DOUBLE = 5, PHYSICAL_BYTE_ARRAY = 6 };
enum { REQUIRED = 0, OPTIONAL = 1 };
enum { CONVERTED_UTF8 = 0, CONVERTED_UINT_64 = 14 };
enum { LOGICAL_STRING = 1, LOGICAL_INTEGER = 10 };
enum { FORMAT_VERSION = 1, CODEC_ZSTD = 6 };

size_t parquet_column_count(const TableSpec *spec)
{
    return spec->field_count + (spec->shapes == SHAPE_NONE ? 0 : SHAPE_COLUMNS);
}

Field parquet_column(const TableSpec *spec, size_t column)
{
    static const Field of_shapes[SHAPE_COLUMNS] = {{GEOMETRY_COLUMN, MATHULL_CELL_TEXT},
                                                   {"xmin", MATHULL_CELL_REAL},
                                                   {"ymin", MATHULL_CELL_REAL},
                                                   {"xmax", MATHULL_CELL_REAL},
                                                   {"ymax", MATHULL_CELL_REAL}};
    return column < spec->field_count ? spec->fields[column]
                                      : of_shapes[column - spec->field_count];
}

static bool is_in_bbox(const TableSpec *spec, size_t column)
{
    return column > spec->field_count;
}

static int32_t physical_type(mathull_cell_type type)
{
    if (type == MATHULL_CELL_TEXT)
        return PHYSICAL_BYTE_ARRAY;
    return type == MATHULL_CELL_REAL ? PHYSICAL_DOUBLE : PHYSICAL_INT64;
}

/* In the old way and in the new. */
static void put_meaning(Thrift *thrift, bool is_text)
{
    thrift_i32(thrift, 6, is_text ? CONVERTED_UTF8 : CONVERTED_UINT_64);
    thrift_struct(thrift, 10);
    thrift_struct(thrift, is_text ? LOGICAL_STRING : LOGICAL_INTEGER);
    if (!is_text) {
        thrift_i8(thrift, 1, 64); /* bits */
        thrift_false(thrift, 2);  /* signed */
    }
    thrift_end(thrift);
    thrift_end(thrift);
}

static void put_schema_column(Thrift *thrift, const TableSpec *spec, size_t column)
{
    Field field = parquet_column(spec, column);
    bool is_text = field.type == MATHULL_CELL_TEXT && column < spec->field_count;
    thrift_struct(thrift, THRIFT_ITEM);
    thrift_i32(thrift, 1, physical_type(field.type));
    thrift_i32(thrift, 3, is_in_bbox(spec, column) ? REQUIRED : OPTIONAL);
    thrift_text(thrift, 4, field.name);
    if (is_text || field.type == MATHULL_CELL_UNSIGNED)
        put_meaning(thrift, is_text);
    thrift_end(thrift);
}

static void put_schema_parent(Thrift *thrift, int repetition, const char *name, size_t children)
{
    thrift_struct(thrift, THRIFT_ITEM);
    thrift_i32(thrift, 3, repetition);
    thrift_text(thrift, 4, name);
    thrift_i32(thrift, 5, (int32_t)children);
    thrift_end(thrift);
}

void footer_start(Thrift *thrift, const TableSpec *spec, int64_t rows, size_t groups)
{
    size_t columns = parquet_column_count(spec);
    size_t boxes = spec->shapes != SHAPE_NONE;
    thrift_i32(thrift, 1, FORMAT_VERSION);
    thrift_list(thrift, 2, THRIFT_STRUCT, 1 + boxes + columns); /* the schema's tree, depth first */
    put_schema_parent(thrift, REQUIRED, spec->layer, spec->field_count + 2 * boxes);
    for (size_t column = 0; column < columns; column++) {
        put_schema_column(thrift, spec, column);
        if (column == spec->field_count)
            put_schema_parent(thrift, OPTIONAL, BBOX_COLUMN, BBOX_COLUMNS);
    }
    thrift_i64(thrift, 3, rows);
    thrift_list(thrift, 4, THRIFT_STRUCT, groups);
}

/* A range that ends at a real zero must take in both zeros. */
static void put_statistics(Thrift *thrift, const ChunkFacts *chunk, bool is_real)
{
    uint64_t least = htole64(is_real && chunk->least == 0 ? INT64_MIN : chunk->least);
    uint64_t most = htole64(is_real && chunk->most == INT64_MIN ? 0 : chunk->most);
    thrift_struct(thrift, 12);
    thrift_i64(thrift, 3, chunk->nulls);
    if (chunk->has_range) {
        thrift_binary(thrift, 5, &most, sizeof most);
        thrift_binary(thrift, 6, &least, sizeof least);
    }
    thrift_end(thrift);
}

static void put_chunk(Thrift *thrift, const TableSpec *spec, const GroupFacts *group, size_t column,
                      int64_t offset)
{
    const ChunkFacts *chunk = &group->chunks[column];
    Field field = parquet_column(spec, column);
    thrift_struct(thrift, THRIFT_ITEM);
    thrift_i64(thrift, 2, 0); /* an offset that is required, but no longer used */
    thrift_struct(thrift, 3);
    thrift_i32(thrift, 1, physical_type(field.type));
    thrift_list(thrift, 2, THRIFT_I32, 2);
    thrift_i32(thrift, THRIFT_ITEM, ENCODING_PLAIN);
    thrift_i32(thrift, THRIFT_ITEM, ENCODING_RLE);
    thrift_list(thrift, 3, THRIFT_BINARY, 1 + is_in_bbox(spec, column)); /* its path */
    if (is_in_bbox(spec, column))
        thrift_text(thrift, THRIFT_ITEM, BBOX_COLUMN);
    thrift_text(thrift, THRIFT_ITEM, field.name);
    thrift_i32(thrift, 4, CODEC_ZSTD);
    thrift_i64(thrift, 5, group->rows);
    thrift_i64(thrift, 6, chunk->raw_size);
    thrift_i64(thrift, 7, chunk->size);
    thrift_i64(thrift, 9, offset);
    put_statistics(thrift, chunk, field.type == MATHULL_CELL_REAL);
    thrift_end(thrift);
    thrift_end(thrift);
}

void footer_group(Thrift *thrift, const TableSpec *spec, const GroupFacts *group, int64_t offset)
{
    size_t columns = parquet_column_count(spec);
    int64_t size = 0;
    int64_t raw_size = 0;
    thrift_struct(thrift, THRIFT_ITEM);
    thrift_list(thrift, 1, THRIFT_STRUCT, columns);
    for (size_t column = 0; column < columns; column++) {
        put_chunk(thrift, spec, group, column, offset + size);
        size += group->chunks[column].size;
        raw_size += group->chunks[column].raw_size;
    }
    thrift_i64(thrift, 2, raw_size);
    thrift_i64(thrift, 3, group->rows);
    thrift_i64(thrift, 5, offset);
    thrift_i64(thrift, 6, size);
    thrift_end(thrift);
}

void footer_end(Thrift *thrift, const Encoder *encoder, const ShapeSummary *shapes)
{
    if (encoder->spec.shapes != SHAPE_NONE) {
        Buffer json = {0};
        geo_metadata_append(&json, encoder, shapes);
        thrift_list(thrift, 5, THRIFT_STRUCT, 1); /* of keys with values */
        thrift_struct(thrift, THRIFT_ITEM);
        thrift_text(thrift, 1, "geo");
        thrift_binary(thrift, 2, json.items, json.count);
        thrift_end(thrift);
        array_free(&json);
    }
    thrift_text(thrift, 6, "mathull version " MATHULL_VERSION);

    /* Readers trust a range only if its column is said to sort in its type's own order. */
    size_t columns = parquet_column_count(&encoder->spec);
    thrift_list(thrift, 7, THRIFT_STRUCT, columns);
    for (size_t column = 0; column < columns; column++) {
        thrift_struct(thrift, THRIFT_ITEM);
        thrift_struct(thrift, 1);
        thrift_end(thrift);
        thrift_end(thrift);
    }
    thrift_end(thrift);
}
