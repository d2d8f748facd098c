#include "image/image.h"

const char *image_next_name(const Image *image, const char *previous)
{
    const char *first = (const char *)image->names.items;
    const char *name = previous ? previous + strlen(previous) + 1 : first;
    return first && name < first + image->names.count ? name : NULL;
}

int32_t mathull_image_width(const mathull_image *image)
{
    return image->width;
}

int32_t mathull_image_height(const mathull_image *image)
{
    return image->height;
}

void image_free(Image *image)
{
    for (size_t i = 0; i < image->source_count; i++)
        source_free(&image->sources[i]);
    free(image->sources);
    free(image->name);
    array_free(&image->names);
    array_free(&image->blocks);
    geotags_free(&image->geotags);
}

void mathull_image_close(mathull_image **image)
{
    if (*image)
        image_free(*image);
    free(*image);
    *image = NULL;
}

mathull_code image_finish(Job *job, Image *made, mathull_image **image)
{
    *image = memory_new(1, sizeof **image, &job->status);
    if (*image)
        **image = *made;
    else
        image_free(made);
    mathull_code code = job_end(job);
    if (code != MATHULL_OK)
        mathull_image_close(image);
    return code;
}

bool image_select(const Image *image, const mathull_selection *request, Selection *selection,
                  Status *status)
{
    if (!selection_parse(selection, request, image->type, status))
        return false;
    for (size_t i = 0; i < MAX(image->source_count, 1); i++) {
        const Source *source = image->source_count ? &image->sources[i] : NULL;
        int bands = source ? source->header.bands : 1;
        if (selection->band >= bands)
            return status_fail(status, "%s: there is no band %d, only %d",
                               source ? source->path : image->name, selection->band + 1, bands);
    }
    return true;
}

size_t image_tile_row_bytes(const Image *image, int32_t width)
{
    int32_t rows = 0;
    for (size_t i = 0; i < image->source_count; i++)
        rows = MAX(rows, MIN(image->sources[i].header.tile_height, image->height));
    return (size_t)width * (size_t)rows * (size_t)sample_bytes(image->type);
}

void image_declare_inputs(const Image *image, Job *job)
{
    for (const char *name = NULL; (name = image_next_name(image, name));)
        job_reads(job, name + 1);
    job_describe_input(job, image->name, (int64_t)image->width * image->height, "pixels");
}
