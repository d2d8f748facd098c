/* The plain types of the interface, which need no MPI. */
#ifndef MATHULL_TYPES_H
#define MATHULL_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define MATHULL_API extern "C" __attribute__((visibility("default")))
#else
#define MATHULL_API __attribute__((visibility("default")))
#endif

/* The first three are also the exit statuses of the program. */
typedef enum {
    MATHULL_OK,
    MATHULL_FAILED,   /* the input or the machine failed */
    MATHULL_MISUSED,  /* the options are wrong */
    MATHULL_CANCELLED /* by mathull_cancel */
} mathull_code;

typedef enum { MATHULL_HYPERCUBE, MATHULL_MESH, MATHULL_PYRAMID } mathull_network;

typedef enum {
    MATHULL_VECTOR_BEST,
    MATHULL_VECTOR_PORTABLE,
    MATHULL_VECTOR_AVX2,
    MATHULL_VECTOR_AVX512
} mathull_vector;

typedef enum {
    MATHULL_UINT8,
    MATHULL_INT8,
    MATHULL_UINT16,
    MATHULL_INT16,
    MATHULL_UINT32,
    MATHULL_INT32,
    MATHULL_UINT64,
    MATHULL_INT64,
    MATHULL_FLOAT32,
    MATHULL_FLOAT64
} mathull_sample_type;

typedef struct {
    size_t size;
    const char *values; /* such as "8,9,20..30,0.5.."; by default all but zero */
    const char *bits;   /* such as "3,4": pixels with any of these bits set */
    int band;           /* from 1 */
    bool keep_nodata;
} mathull_selection;

typedef enum {
    MATHULL_CELL_EMPTY,
    MATHULL_CELL_INTEGER,
    MATHULL_CELL_UNSIGNED,
    MATHULL_CELL_REAL,
    MATHULL_CELL_TEXT,
    MATHULL_CELL_WKB /* shapes as well-known binary, in batches only */
} mathull_cell_type;

/* In place of a number of decimals: as many as it takes to read back the same float or double. */
enum { MATHULL_DECIMALS_OF_FLOAT = -1, MATHULL_DECIMALS_OF_DOUBLE = -2 };

typedef struct {
    mathull_cell_type type;
    int decimals; /* to which a real is written */
    union {
        int64_t integer;
        uint64_t natural;
        double real;
        const char *text;
    } as;
} mathull_cell;

/* Of `best`, which may be NULL, and `name`: the one that `typed` more likely meant, or NULL if it
 * resembles neither. Fold it over a list of names to get a suggestion. */
MATHULL_API const char *mathull_nearer_name(const char *typed, const char *best, const char *name);

#endif
