#include "table/parquet/thrift.h"

enum { LONG_LIST = 15 };

static void put_byte(Thrift *thrift, int value)
{
    array_push(thrift->out, (uint8_t)value, thrift->status);
}

static void put_size(Thrift *thrift, size_t size)
{
    uint8_t bytes[VARINT_MOST_BYTES];
    buffer_append(thrift->out, bytes, (size_t)(varint_put(bytes, size) - bytes), thrift->status);
}

static void put_signed(Thrift *thrift, int64_t value)
{
    uint8_t bytes[VARINT_MOST_BYTES];
    size_t size = (size_t)(varint_put_signed(bytes, value) - bytes);
    buffer_append(thrift->out, bytes, size, thrift->status);
}

static void start_field(Thrift *thrift, int field, ThriftType type)
{
    if (field == THRIFT_ITEM)
        return;
    put_byte(thrift, (field - thrift->last_field[thrift->depth]) << 4 | (int)type);
    thrift->last_field[thrift->depth] = field;
}

void thrift_false(Thrift *thrift, int field)
{
    start_field(thrift, field, THRIFT_FALSE);
}

void thrift_i8(Thrift *thrift, int field, int8_t value)
{
    start_field(thrift, field, THRIFT_I8);
    put_byte(thrift, value);
}

void thrift_i32(Thrift *thrift, int field, int32_t value)
{
    start_field(thrift, field, THRIFT_I32);
    put_signed(thrift, value);
}

void thrift_i64(Thrift *thrift, int field, int64_t value)
{
    start_field(thrift, field, THRIFT_I64);
    put_signed(thrift, value);
}

void thrift_binary(Thrift *thrift, int field, const void *bytes, size_t size)
{
    start_field(thrift, field, THRIFT_BINARY);
    put_size(thrift, size);
    buffer_append(thrift->out, bytes, size, thrift->status);
}

void thrift_text(Thrift *thrift, int field, const char *text)
{
    thrift_binary(thrift, field, text, strlen(text));
}

void thrift_list(Thrift *thrift, int field, ThriftType type, size_t count)
{
    start_field(thrift, field, THRIFT_LIST);
    put_byte(thrift, (int)MIN(count, LONG_LIST) << 4 | (int)type);
    if (count >= LONG_LIST)
        put_size(thrift, count);
}

void thrift_struct(Thrift *thrift, int field)
{
    start_field(thrift, field, THRIFT_STRUCT);
    thrift->last_field[++thrift->depth] = 0;
}

void thrift_end(Thrift *thrift)
{
    put_byte(thrift, 0);
    thrift->depth--;
}
