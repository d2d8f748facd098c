#include "runs/sample.h"

static const struct {
    const char *name;
    int bytes;
    bool is_signed;
} types[] = {[MATHULL_UINT8] = {"uint8", 1, false},     [MATHULL_INT8] = {"int8", 1, true},
             [MATHULL_UINT16] = {"uint16", 2, false},   [MATHULL_INT16] = {"int16", 2, true},
             [MATHULL_UINT32] = {"uint32", 4, false},   [MATHULL_INT32] = {"int32", 4, true},
             [MATHULL_UINT64] = {"uint64", 8, false},   [MATHULL_INT64] = {"int64", 8, true},
             [MATHULL_FLOAT32] = {"float32", 4, false}, [MATHULL_FLOAT64] = {"float64", 8, false}};

int sample_bytes(SampleType type)
{
    return types[type].bytes;
}

const char *sample_type_name(SampleType type)
{
    return types[type].name;
}

bool sample_is_signed(SampleType type)
{
    return types[type].is_signed;
}

mathull_cell sample_cell(SampleType type, uint64_t value)
{
    if (type == MATHULL_FLOAT32) {
        union {
            uint32_t bits;
            float real;
        } sample = {(uint32_t)value};
        return (mathull_cell){MATHULL_CELL_REAL, MATHULL_DECIMALS_OF_FLOAT, {.real = sample.real}};
    }
    if (type == MATHULL_FLOAT64)
        return (mathull_cell){MATHULL_CELL_REAL, MATHULL_DECIMALS_OF_DOUBLE, {.natural = value}};
    if (type == MATHULL_UINT64)
        return (mathull_cell){MATHULL_CELL_UNSIGNED, 0, {.natural = value}};
    int unused = types[type].is_signed ? 64 - 8 * types[type].bytes : 0;
    return (mathull_cell){
        MATHULL_CELL_INTEGER, 0, {.integer = (int64_t)(value << unused) >> unused}};
}
