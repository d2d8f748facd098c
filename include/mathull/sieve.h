/* An image without its small patches, by the rule of GDAL's sieve. */
#ifndef MATHULL_SIEVE_H
#define MATHULL_SIEVE_H

#include <mathull/output.h>

typedef struct {
    size_t size;
    int64_t min_pixels; /* smaller patches are absorbed; at least 1 */
    int connectivity;   /* 4, which is the default, or 8 */

    /* The result has the image's type, and goes to either or both. */
    const char *path; /* a TIFF */
    const mathull_raster *raster;
} mathull_sieve_options;

typedef struct {
    size_t size;
    int64_t patches;
    int64_t small;    /* of those, the ones under min_pixels */
    int64_t absorbed; /* of those, the ones whose neighbours lead to a large one */
} mathull_sieve_summary;

/* Every valid value makes patches, zero too, unless the selection gives values or bits. All other
 * pixels stay as they are. The selection and the summary may be NULL. */
MATHULL_API mathull_code mathull_sieve(mathull_context *context, const mathull_image *image,
                                       const mathull_selection *selection,
                                       const mathull_sieve_options *options,
                                       mathull_sieve_summary *summary);

#endif
