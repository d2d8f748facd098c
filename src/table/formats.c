/* The table of formats. */
#include "base/sized.h"
#include "table/table_format.h"

#include <strings.h>

static const TableFormat *const formats[] = {&csv_format, &gpkg_format, &geojson_format,
                                             &parquet_format};

/* NULL if there is none, as in the name of a pipe. */
static const char *extension_of(const char *path)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    return dot && !strchr(dot, '/') ? dot : NULL;
}

const TableFormat *table_format_for(const char *path)
{
    const char *extension = extension_of(path);
    for (size_t i = 0; extension && i < COUNT_OF(formats); i++)
        if (strcasecmp(extension, formats[i]->extension) == 0)
            return formats[i];
    return extension ? NULL : &csv_format;
}

bool table_refuse_extension(const char *path, Status *status)
{
    const char *typed = extension_of(path);
    const char *meant = NULL;
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        meant = mathull_nearer_name(typed, meant, formats[i]->extension);
    if (strcasecmp(typed, ".json") == 0)
        meant = geojson_format.extension;
    if (strcasecmp(typed, ".geoparquet") == 0 || strcasecmp(typed, ".pq") == 0)
        meant = parquet_format.extension;
    if (meant)
        return status_misuse(status, "%s: unknown format; did you mean %s?", path, meant);
    return status_misuse(
        status, "%s: unknown format; end the name in .parquet, .csv, .gpkg or .geojson", path);
}

bool table_goes_to_caller(const mathull_output *output)
{
    mathull_output own;
    sized_read(&own, sizeof own, output);
    return own.on_row || own.on_batch;
}

/* NULL if the rows go to the caller without shapes, or to a file of no known format. */
static const TableFormat *format_of(const mathull_output *output)
{
    mathull_output own;
    sized_read(&own, sizeof own, output);
    static const TableFormat shapes_for_caller = {.has_shapes = true};
    if (own.on_batch && own.with_shapes)
        return &shapes_for_caller;
    return table_goes_to_caller(output) ? NULL : table_format_for(own.path);
}

bool table_wants_shapes(const mathull_output *output)
{
    const TableFormat *format = format_of(output);
    return format && format->has_shapes;
}

bool table_is_map(const mathull_output *output)
{
    const TableFormat *format = format_of(output);
    return format && format->has_shapes && !format->suits_plain_tables;
}
