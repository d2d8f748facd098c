#include "image/gdal/dataset.h"

#include "image/source/address.h"

#include <stdio.h>
#include <sys/stat.h>
#include <time.h>

enum { OPEN_RASTER = 0x02, OPEN_WITH_ERRORS = 0x40 };
enum { ATTEMPTS = 3, PAUSE_MILLISECONDS = 400 };

/* Each holds while we call GDAL, unless the user has set it. The last is only for servers. */
static const struct {
    const char *name, *value;
} defaults[] = {
    /* The ranks have the cores, and only this thread's errors are heard. */
    {"GDAL_NUM_THREADS", "1"},
    /* Warp block by block, which gives the same pixels in every version. */
    {"GDAL_VRT_WARP_USE_DATASET_RASTERIO", "NO"},
    /* Or else a JPEG that is cut short ends in grey, and a raw file in zeros. */
    {"GDAL_ERROR_ON_LIBJPEG_WARNING", "YES"},
    {"GDAL_ONE_BIG_READ", "NO"},
    {"GDAL_HTTP_MAX_RETRY", "3"},
    {"GDAL_HTTP_RETRY_DELAY", "0.3"},
    {"GDAL_HTTP_CONNECTTIMEOUT", "30"},
    {"GDAL_HTTP_LOW_SPEED_TIME", "60"},
    {"GDAL_HTTP_LOW_SPEED_LIMIT", "1"},
    /* A bucket's folder may list millions of files. */
    {"GDAL_DISABLE_READDIR_ON_OPEN", "YES"}};

/* GDAL's handlers get their data from GDAL, whose functions are the same for all data sets. */
static void hear(int severity, int number, const char *text)
{
    (void)number;
    Dataset *dataset = gdal_load("", &(Status){0})->CPLGetErrorHandlerUserData();
    if (severity >= GDAL_FAILURE && !*dataset->complaint)
        snprintf(dataset->complaint, sizeof dataset->complaint, "%s", *text ? text : "failure");
}

/* Returns a bit for each default that it has set. */
static unsigned enter(Dataset *dataset)
{
    const Gdal *gdal = dataset->gdal;
    size_t count = COUNT_OF(defaults) - !address_is_remote(dataset->source->address);
    unsigned set = 0;
    for (size_t i = 0; i < count; i++)
        if (!gdal->CPLGetConfigOption(defaults[i].name, NULL)) {
            gdal->CPLSetThreadLocalConfigOption(defaults[i].name, defaults[i].value);
            set |= 1U << i;
        }
    *dataset->complaint = '\0';
    gdal->CPLPushErrorHandlerEx(hear, dataset);
    gdal->CPLSetCurrentErrorHandlerCatchDebug(false);
    return set;
}

static void leave(const Gdal *gdal, unsigned set)
{
    gdal->CPLPopErrorHandler();
    for (size_t i = 0; i < COUNT_OF(defaults); i++)
        if (set >> i & 1)
            gdal->CPLSetThreadLocalConfigOption(defaults[i].name, NULL);
}

/* Other drivers may have complained before the right one took it. */
static bool open_handle(Dataset *dataset, Status *status)
{
    Buffer name = {0};
    if (address_spell_for_gdal(dataset->source->address, &name, status))
        dataset->handle = dataset->gdal->GDALOpenEx(
            (char *)name.items, OPEN_RASTER | OPEN_WITH_ERRORS, NULL, NULL, NULL);
    array_free(&name);
    if (dataset->handle)
        *dataset->complaint = '\0';
    return dataset->handle;
}

static bool attempt(Dataset *dataset, DatasetTask *task, void *user, Status *status)
{
    unsigned set = enter(dataset);
    bool done = (dataset->handle || open_handle(dataset, status)) && task(dataset, user) &&
                !*dataset->complaint;
    leave(dataset->gdal, set);
    return done;
}

/* A server that says "not found" or "forbidden" means it. A VRT may name files on any server. */
static bool may_pass(const Dataset *dataset)
{
    const char *complaint = dataset->complaint;
    return (address_is_remote(dataset->source->address) ||
            strcmp(dataset->source->header.driver, "VRT") == 0) &&
           !strstr(complaint, "code: 40") && !strstr(complaint, "No such file");
}

static void pause_before(int retry)
{
    long milliseconds = (long)PAUSE_MILLISECONDS * retry * retry;
    struct timespec length = {milliseconds / 1000, milliseconds % 1000 * 1000000};
    nanosleep(&length, NULL);
}

static bool fail(Dataset *dataset, bool was_open, Status *status)
{
    const Source *source = dataset->source;
    struct stat facts;
    bool is_here = stat(source->address, &facts) == 0;
    if (!was_open && is_here && strstr(dataset->complaint, "not recognized as"))
        return status_fail(status, "%s: %s, and no raster that this GDAL reads", source->path,
                           S_ISDIR(facts.st_mode) ? "a folder" : "not a TIFF");
    address_hide_in_complaint(source->address, dataset->complaint);
    return status_fail(status, "%s: GDAL cannot %s it (%s)", source->path,
                       was_open ? "read" : "open",
                       *dataset->complaint ? dataset->complaint : "it gives no reason");
}

bool dataset_do(Dataset *dataset, DatasetTask *task, void *user, Status *status)
{
    if (!dataset->gdal && !(dataset->gdal = gdal_load(dataset->source->path, status)))
        return false;
    for (int retry = 1; !attempt(dataset, task, user, status) && status_ok(status); retry++) {
        if (retry == ATTEMPTS || !may_pass(dataset))
            return fail(dataset, dataset->handle, status);
        dataset_close(dataset);
        dataset->gdal->VSICurlClearCache(); /* it remembers failures */
        pause_before(retry);
    }
    return status_ok(status);
}

void dataset_close(Dataset *dataset)
{
    if (!dataset->handle)
        return;
    unsigned set = enter(dataset);
    dataset->gdal->GDALClose(dataset->handle);
    leave(dataset->gdal, set);
    dataset->handle = NULL;
}
