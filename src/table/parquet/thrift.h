/* The part of Thrift's compact protocol that Parquet's headers need. A struct's fields must come in
 * the order of their numbers, at most 15 apart. */
#ifndef TABLE_PARQUET_THRIFT_H
#define TABLE_PARQUET_THRIFT_H

#include "base/buffer.h"

typedef enum {
    THRIFT_FALSE = 2,
    THRIFT_I8 = 3,
    THRIFT_I32 = 5,
    THRIFT_I64 = 6,
    THRIFT_BINARY = 8,
    THRIFT_LIST = 9,
    THRIFT_STRUCT = 12
} ThriftType;

enum { THRIFT_ITEM = 0 }; /* in place of a field's number, for the next item of a list */

/* Zeroed but for its first two fields, it is at the start of a struct. */
typedef struct {
    Buffer *out;
    Status *status;
    int depth;
    int last_field[8];
} Thrift;

void thrift_false(Thrift *thrift, int field);
void thrift_i8(Thrift *thrift, int field, int8_t value);
void thrift_i32(Thrift *thrift, int field, int32_t value);
void thrift_i64(Thrift *thrift, int field, int64_t value);
void thrift_binary(Thrift *thrift, int field, const void *bytes, size_t size);
void thrift_text(Thrift *thrift, int field, const char *text);

/* Its items follow. */
void thrift_list(Thrift *thrift, int field, ThriftType type, size_t count);

/* Its fields follow, and then thrift_end. */
void thrift_struct(Thrift *thrift, int field);
void thrift_end(Thrift *thrift);

#endif
