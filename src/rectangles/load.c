#include "rectangles/load.h"

#include "base/sized.h"
#include "input/csv.h"

static const char *check_side(const Decimal *row)
{
    return row[2].negative ? "the side is negative" : NULL;
}

static const char *check_size(const Decimal *row)
{
    if (row[2].negative)
        return "the width is negative";
    return row[3].negative ? "the height is negative" : NULL;
}

static const char *check_corners(const Decimal *row)
{
    if (decimal_compare(row[0], row[2]) > 0)
        return "the width is negative: the least x is above the greatest";
    if (decimal_compare(row[1], row[3]) > 0)
        return "the height is negative: the least y is above the greatest";
    return NULL;
}

static const CsvForm forms[] = {{{"col", "row", "side"}, check_side},
                                {{"x", "y", "width", "height"}, check_size},
                                {{"xmin", "ymin", "xmax", "ymax"}, check_corners},
                                {{"minx", "miny", "maxx", "maxy"}, check_corners}};

/* A row of four values is as long as a Rect, and becomes one in place. */
static RectArray take_rows(CsvRows *rows, Status *status)
{
    bool are_squares = forms[rows->form].check == check_side;
    bool have_sizes = forms[rows->form].check != check_corners;
    size_t columns = are_squares ? 3 : 4;
    Rect *items =
        are_squares ? memory_new_dense(rows->count, sizeof *items, status) : (Rect *)rows->values;
    size_t count = 0;
    for (size_t i = 0; i < rows->count && items; i++) {
        const int64_t *row = rows->values + i * columns;
        Rect rect = {{row[0], row[1]}, {row[2], row[columns - 1]}};
        for (Axis axis = AXIS_X; axis <= AXIS_Y && have_sizes; axis++)
            rect.high[axis] += rect.low[axis];
        items[count] = rect;
        count += !rect_is_empty(&rect);
    }
    if (are_squares)
        free(rows->values);
    return (RectArray){items, count, count};
}

bool load_csv(Load *load, Job *job, const char *path)
{
    CsvRows rows;
    if (!csv_read(job, path, forms, COUNT_OF(forms), &rows))
        return false;
    *load = (Load){take_rows(&rows, &job->status), rows.total, rows.decimals};
    return job_agree(job);
}

static const char *fault_of(const Rect *rect)
{
    for (Axis axis = AXIS_X; axis <= AXIS_Y; axis++) {
        if (rect->low[axis] > rect->high[axis])
            return "has a negative size";
        if (rect->low[axis] < -POINT_LIMIT || rect->high[axis] > POINT_LIMIT)
            return "has a coordinate beyond 10^18";
    }
    return NULL;
}

static void copy_rectangles(RectArray *rects, Job *job, const mathull_rectangles *given)
{
    if (given->count && job->topo->block == TOPO_NONE)
        status_misuse(&job->status,
                      "rank %d is above the pyramid's base, and can hold no rectangles", job->rank);
    if (given->count && !given->items)
        status_misuse(&job->status, "rank %d has a count of rectangles, but no items", job->rank);
    if (!job_ok(job) || !given->items || !array_reserve(rects, given->count, &job->status))
        return;
    for (size_t i = 0; i < given->count && job_ok(job); i++) {
        mathull_rectangle item = given->items[i];
        Rect rect = {{item.xmin, item.ymin}, {item.xmax, item.ymax}};
        const char *fault = fault_of(&rect);
        if (fault)
            status_fail(&job->status, "rectangle %zu of rank %d %s", i, job->rank, fault);
        else if (!rect_is_empty(&rect))
            rects->items[rects->count++] = rect;
    }
}

bool load_memory(Load *load, Job *job, const mathull_rectangles *given)
{
    mathull_rectangles own;
    sized_read(&own, sizeof own, given);
    *load = (Load){.total = (int64_t)own.count, .decimals = own.decimals};
    copy_rectangles(&load->rects, job, &own);
    int64_t decimals[] = {own.decimals, -(int64_t)own.decimals};
    if (topo_sum(job->topo, &load->total, 1) && topo_max(job->topo, decimals, 2) &&
        (decimals[0] != -decimals[1] || decimals[0] < 0 || decimals[0] > DECIMAL_MOST_DECIMALS))
        status_misuse(&job->status, "decimals must be 0 to %d, and the same on all ranks",
                      DECIMAL_MOST_DECIMALS);
    return job_agree(job);
}
