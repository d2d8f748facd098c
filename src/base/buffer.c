#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>

bool buffer_append(Buffer *buffer, const void *bytes, size_t size, Status *status)
{
    return array_append(buffer, bytes, size, status);
}

bool buffer_append_text(Buffer *buffer, const char *text, Status *status)
{
    if (!buffer_append(buffer, text, strlen(text) + 1, status))
        return false;
    buffer->count--;
    return true;
}

bool buffer_printf(Buffer *buffer, Status *status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (!array_reserve(buffer, length + 1, status))
        return false;
    va_start(arguments, format);
    vsnprintf((char *)buffer->items + buffer->count, length + 1, format, arguments);
    va_end(arguments);
    buffer->count += length;
    return true;
}
