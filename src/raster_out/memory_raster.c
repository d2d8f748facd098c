#include "raster_out/memory_raster.h"

#include "base/cpu.h"
#include "base/sized.h"

static uint8_t *ask_for_memory(Job *job, const mathull_raster *request, Box box, SampleType type)
{
    mathull_raster own;
    sized_read(&own, sizeof own, request);
    mathull_block block = {.size = sizeof block,
                           .row_bytes = (size_t)box_width(box) * (size_t)sample_bytes(type),
                           .type = type,
                           .col = box.left,
                           .row = box.top,
                           .width = box_width(box),
                           .height = box_height(box)};
    uint8_t *samples = own.allocate ? own.allocate(own.user, &block) : NULL;
    if (!samples)
        status_record(&job->status, MATHULL_FAILED,
                      "no memory for a raster of %d x %d pixels of %s", block.width, block.height,
                      sample_type_name(type));
    return samples;
}

bool memory_raster_open(MemoryRaster *raster, Job *job, const mathull_raster *request,
                        const RasterSpec *spec)
{
    *raster = (MemoryRaster){0};
    if (!request)
        return job_ok(job);
    Box block = spec->partition->block;
    Box box = job->pool ? (Box){0, 0, spec->width, spec->height} : block;
    uint8_t *samples = NULL;
    if (job_ok(job) && !box_is_empty(box) && (!job->pool || job->rank == 0))
        samples = ask_for_memory(job, request, box, spec->type);
    if (!job_agree(job))
        return false;
    if (job->pool)
        group_broadcast(&job->group, 0, &samples, sizeof samples);
    *raster = (MemoryRaster){samples, box, sample_bytes(spec->type)};
    Run cols = {block.left, block.right};
    for (int32_t y = block.top; spec->fill && y < block.bottom; y++)
        memory_raster_runs(raster, &(RunRow){y, 1, &cols, .values = &spec->fill});
    return true;
}

ALWAYS_INLINE void paint_runs(const MemoryRaster *raster, const RunRow *row, int size)
{
    Box box = raster->box;
    uint8_t *line = raster->samples + (int64_t)(row->y - box.top) * box_width(box) * size;
    for (size_t i = 0, count = row->count; i < count; i++) {
        Run run = row->runs[i];
        uint64_t value = row->values[i];
        for (int64_t x = run.start - box.left; x < run.end - box.left; x++)
            sample_store(line + x * size, size, value);
    }
}

/* A constant size gets a loop of its own from the compiler. */
void memory_raster_runs(const MemoryRaster *raster, const RunRow *row)
{
    if (!raster->samples)
        return;
    if (raster->sample_size == 1)
        paint_runs(raster, row, 1);
    else if (raster->sample_size == 2)
        paint_runs(raster, row, 2);
    else if (raster->sample_size == 4)
        paint_runs(raster, row, 4);
    else
        paint_runs(raster, row, 8);
}
