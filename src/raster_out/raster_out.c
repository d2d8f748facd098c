#include "raster_out/raster_out.h"

#include "base/cpu.h"
#include "raster_out/tile_writer.h"

enum { MOST_TILES = (1 << 28) - 1 }; /* that libtiff writes */

struct RasterOut {
    Job *job;
    RasterSpec spec;
    OutFile file;
    TilePlanes planes; /* from the first row on */

    /* Room for a row of the block. */
    Run *runs;
    uint64_t *values;
};

static void raster_free(RasterOut **handle)
{
    RasterOut *raster = *handle;
    if (!raster)
        return;
    if (raster->planes.job)
        tile_planes_free(&raster->planes);
    free(raster->runs);
    free(raster->values);
    free(raster);
    *handle = NULL;
}

static bool check_size(RasterSpec *spec, const char *path, Status *status)
{
    spec->tile_side = spec->tile_side ? spec->tile_side : RASTER_TILE_SIDE;
    spec->bands = MAX(spec->bands, 1);
    if (spec->bands > RASTER_MOST_BANDS)
        return status_fail(status, "%s: a TIFF cannot have %zu bands", path, spec->bands);
    int64_t tiles =
        divide_up(spec->width, spec->tile_side) * divide_up(spec->height, spec->tile_side);
    if (tiles <= MOST_TILES)
        tiles *= (int64_t)spec->bands;
    return tiles <= MOST_TILES ||
           status_fail(status, "%s: a TIFF cannot have %lld tiles", path, (long long)tiles);
}

RasterOut *raster_out_open(Job *job, const char *path, const RasterSpec *spec)
{
    RasterOut *raster = memory_new(1, sizeof *raster, &job->status);
    if (raster && outfile_check_extension(path, ".tif", &job->status)) {
        *raster = (RasterOut){.job = job, .spec = *spec};
        check_size(&raster->spec, path, &job->status);
    }
    if (!job_agree(job) || !raster || !outfile_open(&raster->file, job, path, OUTPUT_RASTER))
        raster_free(&raster);
    return raster;
}

RasterSpec *raster_out_spec(RasterOut *raster)
{
    return &raster->spec;
}

static bool begin(RasterOut *raster)
{
    Job *job = raster->job;
    if (raster->planes.job)
        return job_ok(job);
    if (job_ok(job))
        check_size(&raster->spec, raster->file.name, &job->status);
    if (tile_planes_open(&raster->planes, job, &raster->spec)) {
        size_t width = (size_t)box_width(raster->spec.partition->block);
        raster->runs = memory_new(width + 1, sizeof *raster->runs, &job->status);
        raster->values = memory_new(width + 1, sizeof *raster->values, &job->status);
    }
    return job_ok(job);
}

/* Keeps the columns that are multiples of 2^shift. The row may be the raster's own already. */
static void thin_out(RasterOut *raster, RunRow *row, int shift)
{
    Run *runs = raster->runs;
    uint64_t *values = raster->values;
    size_t kept = 0;
    for (size_t i = 0, count = row->count; i < count; i++) {
        Run run = row->runs[i];
        run = (Run){((run.start - 1) >> shift) + 1, ((run.end - 1) >> shift) + 1};
        values[kept] = row->values[i];
        runs[kept] = run;
        kept += run.start < run.end;
    }
    *row = (RunRow){.y = row->y >> shift, .count = kept, .runs = runs, .values = values};
}

void raster_out_band_runs(RasterOut *raster, size_t band, const RunRow *row)
{
    if (!begin(raster))
        return;
    RunRow own = *row;
    for (size_t i = 0; !row->values && i < row->count; i++)
        raster->values[i] = 1;
    own.values = row->values ? row->values : raster->values;
    tile_planes_add(&raster->planes, band, &own);
    for (int level = 1; level < raster->planes.levels && row->y % (1 << level_shift(level)) == 0;
         level++) {
        thin_out(raster, &own, level_shift(level) - level_shift(level - 1));
        tile_planes_add(&raster->planes, (size_t)level * raster->spec.bands + band, &own);
    }
}

/* How many samples equal the first. A run of any type is a stretch of bytes that equal those one
 * sample earlier, which can be compared a word at a time. */
ALWAYS_INLINE size_t run_length(const uint8_t *samples, size_t count, size_t sample_size)
{
    size_t size = count * sample_size;
    size_t at = sample_size;
    while (at + 8 <= size && memcmp(samples + at, samples + at - sample_size, 8) == 0)
        at += 8;
    while (at < size && memcmp(samples + at, samples, sample_size) == 0)
        at += sample_size;
    return at / sample_size;
}

ALWAYS_INLINE size_t runs_of_samples(RasterOut *raster, const uint8_t *samples, size_t size)
{
    Box block = raster->spec.partition->block;
    size_t count = 0;
    for (int32_t x = block.left; x < block.right;) {
        size_t length = run_length(samples, (size_t)(block.right - x), size);
        uint64_t value = sample_load(samples, (int)size);
        raster->runs[count] = (Run){x, x + (int32_t)length};
        raster->values[count] = value;
        count += value != raster->spec.fill;
        samples += length * size;
        x += (int32_t)length;
    }
    return count;
}

/* A constant size gets a loop of its own from the compiler. */
void raster_out_band_samples(RasterOut *raster, size_t band, int32_t y, const void *samples)
{
    if (!begin(raster))
        return;
    int size = sample_bytes(raster->spec.type);
    size_t count = size == 1   ? runs_of_samples(raster, samples, 1)
                   : size == 2 ? runs_of_samples(raster, samples, 2)
                   : size == 4 ? runs_of_samples(raster, samples, 4)
                               : runs_of_samples(raster, samples, 8);
    raster_out_band_runs(
        raster, band,
        &(RunRow){.y = y, .count = count, .runs = raster->runs, .values = raster->values});
}

void raster_out_close(RasterOut **raster)
{
    if (!*raster)
        return;
    counters_phase(&(*raster)->job->counters, "write raster");
    begin(*raster);
    tile_planes_finish(&(*raster)->planes);
    tiles_write(&(*raster)->planes, &(*raster)->file);
    outfile_close(&(*raster)->file);
    raster_free(raster);
}
