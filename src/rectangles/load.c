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

/* Gives each square a height of its own, from the last on, as they move apart. */
static bool widen_squares(CsvRows *rows, Status *status)
{
    ARRAY(int64_t) values = {rows->values, 3 * rows->count, 3 * rows->count};
    if (!array_reserve(&values, rows->count, status))
        return false;
    rows->values = values.items;
    for (size_t i = rows->count; i-- > 0;) {
        const int64_t *square = &values.items[3 * i];
        int64_t wide[] = {square[0], square[1], square[2], square[2]};
        memcpy(&values.items[4 * i], wide, sizeof wide);
    }
    return true;
}

/* A row of four values is as long as a Rect, and becomes one in place. */
static RectArray take_rows(CsvRows *rows, bool has_sizes)
{
    RectArray rects = {(Rect *)rows->values, 0, rows->count};
    for (size_t i = 0; i < rows->count; i++) {
        Rect rect = rects.items[i];
        for (Axis axis = AXIS_X; axis <= AXIS_Y && has_sizes; axis++)
            rect.high[axis] += rect.low[axis];
        rects.items[rects.count] = rect;
        rects.count += !rect_is_empty(&rect);
    }
    rows->values = NULL;
    return rects;
}

bool load_csv(Load *load, Job *job, const char *path)
{
    CsvRows rows;
    if (!csv_read(job, path, forms, COUNT_OF(forms), &rows))
        return false;
    const CsvForm *form = &forms[rows.form];
    *load = (Load){.total = rows.total, .decimals = rows.decimals};
    if (form->check != check_side || widen_squares(&rows, &job->status))
        load->rects = take_rows(&rows, form->check != check_corners);
    free(rows.values);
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
