#include "union/load.h"

#include "base/sized.h"
#include "points_csv/read_csv.h"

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

/* The top is the least y in an image and the greatest on a map. */
static const char *check_edges(const Decimal *row)
{
    return decimal_compare(row[0], row[2]) > 0 ? "the width is negative: left is beyond right"
                                               : NULL;
}

/* Without a check, the columns are any two opposite corners. A third corner tells of a polygon. */
static const CsvForm forms[] = {
    {{"col", "row", "side"}, .check = check_side},
    {{"x", "y", "width", "height"}, .check = check_size},
    {{"xmin", "ymin", "xmax", "ymax"}, .check = check_corners},
    {{"min_x", "min_y", "max_x", "max_y"}, .check = check_corners},
    {{"x", "y", "w", "h"}, .check = check_size},
    {{"x", "y", "side"}, .check = check_side},
    {{"col", "row", "width", "height"}, .check = check_size},
    {{"left", "top", "right", "bottom"}, .check = check_edges},
    {{"left", "top", "width", "height"}, .check = check_size},
    {{"west", "south", "east", "north"}, .check = check_corners},
    {{"min_lon", "min_lat", "max_lon", "max_lat"}, .check = check_corners},
    {{"x0", "y0", "x1", "y1"}, .ruled_out_by = "x2"},
    {{"x1", "y1", "x2", "y2"}, .ruled_out_by = "x3"}};

/* A row of four values is as long as a Rect, and becomes one in place. */
static RectArray take_rows(CsvRows *rows, Status *status)
{
    bool are_squares = forms[rows->form].check == check_side;
    bool have_sizes = are_squares || forms[rows->form].check == check_size;
    size_t columns = are_squares ? 3 : 4;
    Rect *items =
        are_squares ? memory_new_dense(rows->count, sizeof *items, status) : (Rect *)rows->values;
    size_t count = 0;
    for (size_t i = 0; i < rows->count && items; i++) {
        const int64_t *row = rows->values + i * columns;
        Rect rect = {{row[0], row[1]}, {row[2], row[columns - 1]}};
        for (Axis axis = AXIS_X; axis <= AXIS_Y; axis++) {
            int64_t one = rect.low[axis];
            int64_t other = rect.high[axis] + (have_sizes ? one : 0);
            rect.low[axis] = MIN(one, other);
            rect.high[axis] = MAX(one, other);
        }
        items[count] = rect;
        count += !rect_is_empty(&rect);
    }
    if (are_squares)
        free(rows->values);
    return (RectArray){items, count, count};
}

bool load_csv(Load *load, Job *job, const char *path, const char *fields)
{
    CsvRequest request = {forms, COUNT_OF(forms), .main_form_count = 3, .fields = fields};
    CsvRows rows;
    if (!csv_read(job, path, &request, &rows))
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
