/* An image whose pixels the caller's ranks already hold. */
#include "base/sized.h"
#include "geo/given_crs.h"
#include "geo/transform.h"
#include "image/image.h"
#include "job/setup.h"

/* What every rank learns of another's block. */
typedef struct {
    Box box;
    SampleType type;
} Held;

static bool place_on_map(GeoTags *tags, const mathull_block *block, Status *status)
{
    if (!block->transform)
        return !block->crs ||
               status_misuse(status, "a coordinate system needs a transform, to place the pixels");
    tags->has_transform = transform_from_numbers(block->transform, tags->transform);
    if (!tags->has_transform)
        return status_misuse(status, "the transform must be finite, and give a pixel an area");
    return !block->crs || given_crs_pack(block->crs, &tags->crs, status);
}

static bool adopt_block(Image *image, const mathull_block *given, Status *status)
{
    mathull_block *block = &image->block;
    sized_read(block, sizeof *block, given);
    if (!place_on_map(&image->geotags, block, status))
        return false;
    if (!block->width || !block->height) {
        *block = (mathull_block){.size = sizeof *block};
        return true;
    }
    if (!block->samples || (unsigned)block->type > MATHULL_FLOAT64)
        return status_misuse(status, "a block needs samples of a known type");
    if (MIN(block->col, block->row) < 0 || MIN(block->width, block->height) < 0)
        return status_misuse(status, "a block's place and size cannot be negative");
    size_t packed = (size_t)block->width * (size_t)sample_bytes(block->type);
    block->row_bytes = block->row_bytes ? block->row_bytes : packed;
    block->mask_row_bytes = block->mask_row_bytes ? block->mask_row_bytes : (size_t)block->width;
    if (block->row_bytes < packed || block->mask_row_bytes < (size_t)block->width)
        return status_misuse(status, "a block's rows overlap: row_bytes is too small");
    snprintf(image->block_nodata, NODATA_SIZE, "%s", block->nodata ? block->nodata : "");
    return size_is_within_limits((int64_t)block->col + block->width,
                                 (int64_t)block->row + block->height, "the blocks", status);
}

static void learn_blocks(Image *image, const Buffer *all, Status *status)
{
    for (const Held *held = (const void *)all->items;
         (const uint8_t *)held < all->items + all->count; held++) {
        array_push(&image->blocks, held->box, status);
        if (box_is_empty(held->box))
            continue;
        if (image->width && held->type != image->type)
            status_misuse(status, "the blocks' sample types differ");
        image->type = held->type;
        image->width = MAX(image->width, held->box.right);
        image->height = MAX(image->height, held->box.bottom);
    }
    if (!image->width)
        status_misuse(status, "no rank has any pixels");
    size_is_within_limits(image->width, image->height, "the blocks", status);
}

mathull_code mathull_image_from_blocks(mathull_context *context, const mathull_block *block,
                                       mathull_image **image)
{
    Job *job = context;
    job_begin(job, "open");
    Image made = {.name = memory_copy_text("the image in memory", &job->status)};
    Buffer all = {0};
    if (adopt_block(&made, block, &job->status)) {
        const mathull_block *own = &made.block;
        Held held = {{own->col, own->row, own->col + own->width, own->row + own->height},
                     own->type};
        buffer_append(&all, &held, sizeof held, &job->status);
    }
    if (setup_gather(job, &all) && setup_broadcast(job, &all))
        learn_blocks(&made, &all, &job->status);
    array_free(&all);
    return image_finish(job, &made, image);
}
