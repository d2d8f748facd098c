/* The first failure of a job. It sticks, so code may run on and test it where that is convenient.
 */
#ifndef BASE_STATUS_H
#define BASE_STATUS_H

#include <mathull/types.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))

enum { STATUS_MESSAGE_SIZE = 2048 };

typedef struct {
    mathull_code code;
    char message[STATUS_MESSAGE_SIZE]; /* empty if another rank failed and has the message */
} Status;

static inline bool status_ok(const Status *status)
{
    return status->code == MATHULL_OK;
}

void status_record(Status *status, mathull_code code, const char *format, ...) PRINTF_LIKE(3);

static inline bool status_false(void)
{
    return false;
}

/* Both yield false. A message reads "file: cause", with no full stop. */
#define status_fail(status, ...) \
    (status_record(status, MATHULL_FAILED, __VA_ARGS__), status_false())
#define status_misuse(status, ...) \
    (status_record(status, MATHULL_MISUSED, __VA_ARGS__), status_false())

void status_clear(Status *status);

#endif
