#include "image/gdal/library.h"

#include "base/numbers.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The number in the library's name rises by one with each release: 3.0 has 26, and 3.13 has 39. */
enum { OLDEST_NUMBER = 26, NEWEST_NUMBER = 60 };

/* GDAL's own default is a twentieth of the machine's memory, in every process. */
enum { CACHE_BYTES = 32 << 20 };

typedef struct {
    const char *name;
    size_t offset;
} GdalSymbol;

#define GDAL_SYMBOL(result, name, ...) {#name, offsetof(Gdal, name)},
static const GdalSymbol needed[] = {GDAL_FUNCTIONS(GDAL_SYMBOL)};
static const GdalSymbol later[] = {GDAL_LATER_FUNCTIONS(GDAL_SYMBOL)};

/* GDAL's drivers belong to the process, and only one thread may register them. So these are the
 * library's only variables. They never change after that. */
static pthread_once_t once = PTHREAD_ONCE_INIT;
static Gdal gdal;
static char problem[300];

static void *open_library(void)
{
    const int mode = RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE;
    const char *named = getenv("MATHULL_GDAL");
    if (named && *named)
        return dlopen(named, mode);
    for (int number = NEWEST_NUMBER; number >= OLDEST_NUMBER; number--) {
        char name[32];
        snprintf(name, sizeof name, "libgdal.so.%d", number);
        void *handle = dlopen(name, mode);
        if (handle)
            return handle;
    }
    return dlopen("libgdal.so", mode);
}

static bool find_functions(void *handle, const GdalSymbol *symbols, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        void *function = dlsym(handle, symbols[i].name);
        if (!function)
            return false;
        memcpy((char *)&gdal + symbols[i].offset, &function, sizeof function);
    }
    return true;
}

/* If the caller's program has set GDAL up already, its choices stand. */
static void load(void)
{
    void *handle = open_library();
    if (!handle || !find_functions(handle, needed, COUNT_OF(needed))) {
        snprintf(problem, sizeof problem, "%s", dlerror());
        return;
    }
    find_functions(handle, later, COUNT_OF(later));
    if (gdal.GDALGetDriverCount())
        return;
    if (!gdal.CPLGetConfigOption("GDAL_CACHEMAX", NULL))
        gdal.GDALSetCacheMax64(CACHE_BYTES);
    gdal.GDALAllRegister();
}

const Gdal *gdal_load(const char *path, Status *status)
{
    pthread_once(&once, load);
    if (!*problem)
        return &gdal;
    status_record(
        status, MATHULL_FAILED,
        "%s: not a TIFF on disk, so it needs GDAL 3: install gdal-bin with apt or libgdal "
        "with conda, or set MATHULL_GDAL to its library (%s)",
        path, problem);
    return NULL;
}
