#include "base/status.h"

#include "base/secrets.h"

#include <stdarg.h>
#include <stdio.h>

void status_record(Status *status, mathull_code code, const char *format, ...)
{
    if (!status_ok(status))
        return;
    status->code = code;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(status->message, sizeof status->message, format, arguments);
    va_end(arguments);
    secrets_hide(status->message);

    /* Names and cells come from users, and the message must stay one harmless line. */
    for (char *c = status->message; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = '?';
}

void status_clear(Status *status)
{
    status->code = MATHULL_OK;
    status->message[0] = '\0';
}
