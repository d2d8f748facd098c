/* Sample types. A value travels as its own bits, widened with zeros to a uint64_t. */
#ifndef RUNS_SAMPLE_H
#define RUNS_SAMPLE_H

#include <mathull/types.h>

#include <string.h>

typedef mathull_sample_type SampleType;

int sample_bytes(SampleType type);
const char *sample_type_name(SampleType type); /* such as "uint8" */
bool sample_is_signed(SampleType type);        /* a signed integer */

static inline bool sample_is_float(SampleType type)
{
    return type == MATHULL_FLOAT32 || type == MATHULL_FLOAT64;
}

/* The value as a number, exactly. */
mathull_cell sample_cell(SampleType type, uint64_t value);

static inline uint64_t sample_load(const uint8_t *at, int bytes)
{
    uint16_t two;
    uint32_t four;
    uint64_t eight;
    switch (bytes) {
    case 1:
        return *at;
    case 2:
        memcpy(&two, at, sizeof two);
        return two;
    case 4:
        memcpy(&four, at, sizeof four);
        return four;
    default:
        memcpy(&eight, at, sizeof eight);
        return eight;
    }
}

static inline void sample_store(uint8_t *at, int bytes, uint64_t value)
{
    int skipped = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 8 - bytes : 0;
    memcpy(at, (const uint8_t *)&value + skipped, (size_t)bytes);
}

#endif
