/* Any bytes as a whole TIFF, from its header to its table. The plainest and the widest vector paths
 * must find the same figures. */
#include <mathull/figures.h>

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A sparse file can be valid and yet take hours. */
enum { MOST_PIXELS = 1 << 18 };

static void ignore_notice(void *user, const char *text)
{
    (void)user, (void)text;
}

static void hash_row(void *user, const mathull_cell *cells, size_t count)
{
    uint64_t *hash = user;
    for (size_t i = 0; i < count; i++)
        if (cells[i].type == MATHULL_CELL_INTEGER)
            *hash = *hash * 1000003 + (uint64_t)cells[i].as.integer;
}

/* A hash of the table's integers, or 0 if the file is refused. */
static uint64_t find_figures(const char *path, mathull_vector vector, int band)
{
    mathull_context_options options = {
        .size = sizeof options, .vector = vector, .on_notice = ignore_notice};
    mathull_context *context = mathull_context_create(MPI_COMM_NULL, &options);
    uint64_t hash = 1;
    mathull_output output = {.size = sizeof output, .on_row = hash_row, .user = &hash};
    mathull_selection selection = {.size = sizeof selection, .band = band};
    mathull_image *image = NULL;
    mathull_code code = mathull_image_open(context, &path, 1, &image);
    if (code == MATHULL_OK &&
        (int64_t)mathull_image_width(image) * mathull_image_height(image) <= MOST_PIXELS)
        code = mathull_figures(context, image, &selection, NULL, &output, NULL);
    if (code != MATHULL_OK && !*mathull_message(context))
        abort();
    mathull_image_close(&image);
    mathull_context_destroy(&context);
    return code == MATHULL_OK ? hash : 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char path[64];
    int file = memfd_create("image", 0);
    if (file < 0 || write(file, data, size) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/proc/%d/fd/%d", (int)getpid(), file);
    int band = size % 5 ? 1 : 2;
    if (find_figures(path, MATHULL_VECTOR_PORTABLE, band) !=
        find_figures(path, MATHULL_VECTOR_BEST, band))
        abort();
    close(file);
    return 0;
}
