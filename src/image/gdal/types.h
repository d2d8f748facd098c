/* GDAL's sample types. */
#ifndef IMAGE_GDAL_TYPES_H
#define IMAGE_GDAL_TYPES_H

#include "base/numbers.h"
#include "runs/sample.h"

#include <string.h>

enum { GDAL_BYTE = 1 };

typedef struct {
    const char *name;
    int number; /* to ask GDAL for */
    SampleType type;
} GdalType;

/* NULL for a complex one. */
static inline const GdalType *gdal_type(const char *name)
{
    static const GdalType types[] = {
        {"Byte", GDAL_BYTE, MATHULL_UINT8}, {"UInt8", GDAL_BYTE, MATHULL_UINT8},
        {"UInt16", 2, MATHULL_UINT16},      {"Int16", 3, MATHULL_INT16},
        {"UInt32", 4, MATHULL_UINT32},      {"Int32", 5, MATHULL_INT32},
        {"Float32", 6, MATHULL_FLOAT32},    {"Float64", 7, MATHULL_FLOAT64},
        {"UInt64", 12, MATHULL_UINT64},     {"Int64", 13, MATHULL_INT64},
        {"Int8", 14, MATHULL_INT8},         {"Float16", 6, MATHULL_FLOAT32}};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strcmp(types[i].name, name) == 0)
            return &types[i];
    return NULL;
}

#endif
