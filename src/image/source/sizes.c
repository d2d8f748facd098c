#include "image/source/sizes.h"

#include "base/numbers.h"

#include <inttypes.h>

bool size_is_within_limits(int64_t width, int64_t height, const char *name, Status *status)
{
    return (MAX(width, height) <= IMAGE_MOST_SIDE &&
            width * height <= INT64_C(1) << IMAGE_MOST_PIXELS_LOG2) ||
           status_fail(status,
                       "%s: %" PRId64 " x %" PRId64 " pixels is past the limit of %d a side "
                       "and 2^%d in all",
                       name, width, height, IMAGE_MOST_SIDE, IMAGE_MOST_PIXELS_LOG2);
}
