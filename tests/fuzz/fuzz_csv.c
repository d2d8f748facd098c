/* Any bytes as a CSV file of rectangles. Both methods must agree on it, and a reader that starts in
 * the middle must find the same next row as one that read all before. */
#include "points_csv/cells.h"

#include <mathull/union.h>

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void ignore_row(void *user, const mathull_cell *cells, size_t count)
{
    (void)user, (void)cells, (void)count;
}

static void compare_methods(const char *path)
{
    mathull_context *context = mathull_context_create(MPI_COMM_NULL, NULL);
    mathull_output output = {.size = sizeof output, .on_row = ignore_row};
    mathull_union_summary found[2] = {{.size = sizeof *found}, {.size = sizeof *found}};
    for (int method = MATHULL_UNION_SWEEP; method <= MATHULL_UNION_SLABS; method++) {
        mathull_union_options options = {
            .size = sizeof options, .method = method, .contour = &output};
        mathull_union_csv(context, path, &options, &output, &found[method]);
    }
    if (strcmp(found[0].exact_area, found[1].exact_area) != 0 ||
        strcmp(found[0].exact_perimeter, found[1].exact_perimeter) != 0 ||
        found[0].polygons != found[1].polygons)
        abort();
    mathull_context_destroy(&context);
}

/* The start of the first row at or after `middle`, or `size`, found cell by cell. */
static int64_t row_after(const Dialect *dialect, const CsvText *text, int64_t middle, int64_t size)
{
    const char *start = (const char *)text->window.items;
    const char *at = start;
    for (bool at_row = true; !at_row || at - start < middle;) {
        CsvCell cell = cell_cut(dialect, at, start + text->window.count);
        if (!cell.stop)
            return size;
        at_row = is_line_break(*cell.stop);
        at = at_row ? after_line_break(cell.stop) : cell.stop + 1;
    }
    return MIN(at - start, size);
}

static void compare_starts(const char *path, int64_t size, char delimiter)
{
    Status status = {0};
    Counters counters = {0};
    Dialect dialect = dialect_of(delimiter);
    CsvText text = csv_text_named(path, &status, &counters);
    if (csv_text_open(&text, path) && text.format.unit == 1 && text.ended) {
        int64_t expected = row_after(&dialect, &text, size / 2, size);
        text.at = 0;
        StateMap map = state_map_of(&dialect, &text, size / 2);
        skip_to_row(&dialect, &text, state_after(&map, AT_ROW), size);
        if (csv_text_position(&text) != expected)
            abort();
    }
    csv_text_close(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char path[64];
    int file = memfd_create("rectangles", 0);
    if (file < 0 || write(file, data, size) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/proc/%d/fd/%d", (int)getpid(), file);
    compare_methods(path);
    compare_starts(path, (int64_t)size, ",\t "[size % 3]);
    close(file);
    return 0;
}
