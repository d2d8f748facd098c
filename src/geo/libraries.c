#include "geo/libraries.h"

#include "base/array.h"
#include "base/numbers.h"

#include <dlfcn.h>

#define PROJ_SYMBOL(name) {"proj_" #name, offsetof(Proj, name)},
#define GEOTIFF_SYMBOL(name) {#name, offsetof(Proj, name)},

static const struct {
    const char *name;
    size_t offset;
} symbols[] = {PROJ_FUNCTIONS(PROJ_SYMBOL) GEOTIFF_FUNCTIONS(GEOTIFF_SYMBOL)};

static void stay_silent(void *user, int level, const char *message)
{
    (void)user, (void)level, (void)message;
}

/* From where the build found libgeotiff, or else from wherever the system does. PROJ is reached
 * through it, so that the two can share a context. */
static bool load(Proj *proj)
{
    const int mode = RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE;
    proj->handle = dlopen(MATHULL_GEOTIFF_PATH, mode);
    if (!proj->handle)
        proj->handle = dlopen(strrchr(MATHULL_GEOTIFF_PATH, '/') + 1, mode);
    for (size_t i = 0; proj->handle && i < COUNT_OF(symbols); i++) {
        void *function = dlsym(proj->handle, symbols[i].name);
        if (!function)
            return false;
        memcpy((char *)proj + symbols[i].offset, &function, sizeof function);
    }
    return proj->handle;
}

Proj *libraries_open(Status *status)
{
    Proj *proj = memory_new(1, sizeof *proj, status);
    if (!proj)
        return NULL;
    if (!load(proj))
        status_record(status, MATHULL_FAILED, "%s; coordinate systems need libgeotiff and PROJ",
                      dlerror());
    else if (!(proj->context = proj->context_create()))
        status_record(status, MATHULL_FAILED, "out of memory");
    if (!proj->context) {
        libraries_close(proj);
        return NULL;
    }
    proj->log_func(proj->context, NULL, stay_silent);
    proj->context_set_enable_network(proj->context, false);
    return proj;
}

void libraries_close(Proj *proj)
{
    if (proj && proj->context)
        proj->context_destroy(proj->context);
    if (proj && proj->handle)
        dlclose(proj->handle);
    free(proj);
}
