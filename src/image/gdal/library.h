/* GDAL, loaded when an input first needs it. The build needs none of its files: these few functions
 * and numbers have been the same in its C interface since version 3.0. */
#ifndef IMAGE_GDAL_LIBRARY_H
#define IMAGE_GDAL_LIBRARY_H

#include "base/status.h"

typedef void GdalHandler(int severity, int number, const char *text);

enum { GDAL_FAILURE = 3 }; /* a severity */

/* The result, the name and the parameters. Data sets, bands and the like are all `void *`. */
#define GDAL_FUNCTIONS(X)                                                                   \
    X(const char *, CPLGetConfigOption, const char *, const char *)                         \
    X(void *, CPLGetErrorHandlerUserData, void)                                             \
    X(void, CPLPopErrorHandler, void)                                                       \
    X(void, CPLPushErrorHandlerEx, GdalHandler *, void *)                                   \
    X(void, CPLSetCurrentErrorHandlerCatchDebug, int)                                       \
    X(void, CPLSetThreadLocalConfigOption, const char *, const char *)                      \
    X(void, GDALAllRegister, void)                                                          \
    X(void, GDALClose, void *)                                                              \
    X(int, GDALDataTypeUnion, int, int)                                                     \
    X(void, GDALGetBlockSize, void *, int *, int *)                                         \
    X(const short *, GDALGetColorEntry, void *, int)                                        \
    X(int, GDALGetColorEntryCount, void *)                                                  \
    X(const char *, GDALGetDataTypeName, int)                                               \
    X(void *, GDALGetDatasetDriver, void *)                                                 \
    X(int, GDALGetDriverCount, void)                                                        \
    X(const char *, GDALGetDriverShortName, void *)                                         \
    X(int, GDALGetGCPCount, void *)                                                         \
    X(int, GDALGetGeoTransform, void *, double *)                                           \
    X(void *, GDALGetMaskBand, void *)                                                      \
    X(int, GDALGetMaskFlags, void *)                                                        \
    X(char **, GDALGetMetadata, void *, const char *)                                       \
    X(const char *, GDALGetMetadataItem, void *, const char *, const char *)                \
    X(void *, GDALGetRasterBand, void *, int)                                               \
    X(int, GDALGetRasterColorInterpretation, void *)                                        \
    X(void *, GDALGetRasterColorTable, void *)                                              \
    X(int, GDALGetRasterCount, void *)                                                      \
    X(int, GDALGetRasterDataType, void *)                                                   \
    X(double, GDALGetRasterNoDataValue, void *, int *)                                      \
    X(double, GDALGetRasterOffset, void *, int *)                                           \
    X(double, GDALGetRasterScale, void *, int *)                                            \
    X(int, GDALGetRasterXSize, void *)                                                      \
    X(int, GDALGetRasterYSize, void *)                                                      \
    X(void *, GDALGetSpatialRef, void *)                                                    \
    X(void *, GDALOpenEx, const char *, unsigned, const void *, const void *, const void *) \
    X(int, GDALRasterIO, void *, int, int, int, int, int, void *, int, int, int, int, int)  \
    X(void, GDALSetCacheMax64, long long)                                                   \
    X(int, OSRExportToWktEx, void *, char **, const char *const *)                          \
    X(void, VSICurlClearCache, void)                                                        \
    X(void, VSIFree, void *)

/* These came with the 64-bit integers that need them, and are NULL in an older GDAL. */
#define GDAL_LATER_FUNCTIONS(X)                                \
    X(int64_t, GDALGetRasterNoDataValueAsInt64, void *, int *) \
    X(uint64_t, GDALGetRasterNoDataValueAsUInt64, void *, int *)

/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a member */
#define GDAL_MEMBER(result, name, ...) result (*name)(__VA_ARGS__);

typedef struct {
    GDAL_FUNCTIONS(GDAL_MEMBER)
    GDAL_LATER_FUNCTIONS(GDAL_MEMBER)
} Gdal;

/* NULL if it cannot be had, and the message then says what to install for the input `path`. */
const Gdal *gdal_load(const char *path, Status *status);

#endif
