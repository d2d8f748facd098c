/* Any bytes as GeoTIFF keys and as the files beside an image. The input is the length of the key
 * directory and of the numbers, a byte each, then those arrays; the rest is text. */
#include "geo/georef.h"
#include "geo/transform.h"
#include "geo/xml.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void ignore(void *user, const char *text)
{
    (void)user, (void)text;
}

/* A copy of its own size, so that the sanitizer sees any read beyond it. */
static void *take(const uint8_t **data, size_t *size, size_t *count, size_t item_size)
{
    *count = MIN(*count, *size / item_size);
    size_t bytes = *count * item_size;
    void *copy = calloc(bytes + 1, 1);
    if (!copy)
        abort();
    memcpy(copy, *data, bytes);
    *data += bytes;
    *size -= bytes;
    return copy;
}

static void take_definition(void *user, const XmlElement *element)
{
    if (xml_match(element, "PAMDataset/SRS") && !*xml_attribute(element, "skip"))
        buffer_append_text(user, xml_text(element), &(Status){0});
}

static void measure(Job *job, const GeoTags *tags)
{
    static const Point corners[] = {{0, 0}, {90, 10}, {20, 70}};
    char text[2 * CRS_DESCRIPTION_SIZE];
    if (!geotags_same_crs(tags, tags, text, sizeof text))
        abort();
    Georef *georef = georef_open(job, tags, 100, 100, "image");
    if (!georef)
        return;
    georef_warn_of_distortion(georef);
    georef_decimals(georef);
    georef_row(georef, 100);
    georef_hull_area(georef, (Hull){corners, COUNT_OF(corners)}, (Spot){0, 0});
    Spot lonlat = georef_to_lonlat(georef, (Spot){50, 50});
    if (lonlat.x < -180 || lonlat.x > 180 || lonlat.y < -90 || lonlat.y > 90)
        abort();
    crs_describe(georef_complete_crs(georef), text);
    crs_wkt(georef_crs(georef));
    georef_close(&georef);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    GeoKeys keys = {.directory_count = data[0], .number_count = data[1], .text_size = size};
    data += 2;
    size -= 2;
    uint16_t *directory = take(&data, &size, &keys.directory_count, sizeof *directory);
    double *numbers = take(&data, &size, &keys.number_count, sizeof *numbers);
    char *text = take(&data, &size, &keys.text_size, 1);
    keys.directory = directory;
    keys.numbers = numbers;
    keys.text = text;

    mathull_context_options options = {.size = sizeof options, .on_notice = ignore};
    Job *job = mathull_context_create(MPI_COMM_NULL, &options);
    GeoTags tags = {.has_transform = true, .transform = {10, 0.1, 0, 50, 0, -0.1}};
    Numbers all = {numbers, keys.number_count};
    transform_from_tags(&(TransformTags){all, all, all, keys.text_size % 2}, tags.transform);
    transform_from_world_file(text, tags.transform);
    transform_from_list(text, tags.transform);
    Buffer definition = {0};
    if (job) {
        xml_read_text(text, (XmlVisitor){take_definition, &definition}, &job->status);
        keys.definition = (const char *)definition.items;
        if (geokeys_pack(&keys, &tags.crs, &job->status))
            measure(job, &tags);
    }
    array_free(&definition);
    geotags_free(&tags);
    mathull_context_destroy(&job);
    free(directory);
    free(numbers);
    free(text);
    return 0;
}
