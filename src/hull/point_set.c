#include "hull/point_set.h"

#include "base/sized.h"
#include "hull/polygon.h"
#include "hull/prefilter.h"
#include "points_csv/read_csv.h"

enum { ROWS_BETWEEN_PROGRESS = 1024 };

bool point_set_open_pixels(PointSet *set, Job *job, const Image *image,
                           const mathull_selection *selection)
{
    *set = (PointSet){.job = job, .name = image->name, .image = image};
    image_select(image, selection, &set->selection, &job->status);
    return job_agree(job) && partition_connect(&set->partition, job, image);
}

static const CsvForm forms[] = {{.names = {"x", "y"}},
                                {.names = {"easting", "northing"}},
                                {.names = {"east", "north"}},
                                {.names = {"point_x", "point_y"}},
                                {.names = {"x_coord", "y_coord"}},
                                {.names = {"coord_x", "coord_y"}},
                                {.names = {"x_coordinate", "y_coordinate"}},
                                {.names = {"centroid_x", "centroid_y"}},
                                {.names = {"lon", "lat"}},
                                {.names = {"long", "lat"}},
                                {.names = {"lng", "lat"}},
                                {.names = {"longitude", "latitude"}},
                                {.names = {"decimal_longitude", "decimal_latitude"}},
                                {.names = {"centroid_lon", "centroid_lat"}},
                                {.names = {"centroid_col", "centroid_row"}},
                                {.names = {"col", "row"}}};

static bool read_points(PointSet *set, const char *path, const char *fields)
{
    CsvRequest request = {forms, COUNT_OF(forms), .main_form_count = 1, .fields = fields};
    CsvRows rows = {0};
    bool fine = csv_read(set->job, path, &request, &rows);
    set->name = strcmp(path, "-") == 0 ? "standard input" : path;
    set->coordinates = set->own_coordinates = rows.values;
    set->members = (int64_t)rows.count;
    set->decimals = rows.decimals;
    return fine;
}

static bool adopt_points(PointSet *set, const mathull_points *points)
{
    Status *status = &set->job->status;
    if (points->decimals < 0 || points->decimals > DECIMAL_MOST_DECIMALS)
        return status_misuse(status, "points have 0 to %d decimals, not %d", DECIMAL_MOST_DECIMALS,
                             points->decimals);
    if (points->count && !points->coordinates)
        return status_misuse(status, "points have a count but no coordinates");
    if (points->count && set->job->topo->block == TOPO_NONE)
        return status_misuse(status, "rank %d is above the pyramid's base and cannot hold points",
                             set->job->rank);
    for (size_t i = 0; i < 2 * points->count; i++)
        if (points->coordinates[i] <= -POINT_LIMIT || points->coordinates[i] >= POINT_LIMIT)
            return status_fail(status, "point %zu of rank %d: a coordinate has over 18 digits",
                               i / 2, set->job->rank);
    set->coordinates = points->coordinates;
    set->members = (int64_t)points->count;
    set->decimals = points->decimals;
    return true;
}

bool point_set_open_points(PointSet *set, Job *job, const mathull_points *points)
{
    mathull_points own;
    sized_read(&own, sizeof own, points);
    *set = (PointSet){.job = job, .name = "the points"};
    if (own.path)
        job_reads(job, own.path);
    if (!job_connect(job, (Grid){0, 0}))
        return false;
    if (own.path)
        return read_points(set, own.path, own.fields);
    adopt_points(set, &own);
    return job_agree(job);
}

void point_set_close(PointSet *set)
{
    selection_free(&set->selection);
    partition_free(&set->partition);
    free(set->own_coordinates);
}

/* Appends the ends of each row, right before left: a rim backwards. */
static int64_t read_row_ends(Job *job, RunReader *reader, Box window, bool shows_progress,
                             PointArray *ends)
{
    int64_t pixels = 0;
    run_reader_start(reader, window);
    for (const RunRow *row; (row = run_reader_next(reader));) {
        int32_t done = row->y - window.top;
        if (shows_progress && done % ROWS_BETWEEN_PROGRESS == 0)
            job_progress(job, "read", (double)done / box_height(window));
        if (!row->count || !array_reserve(ends, 2, &job->status))
            continue;
        for (size_t i = 0; i < row->count; i++)
            pixels += row->runs[i].end - row->runs[i].start;
        int32_t left = row->runs[0].start;
        int32_t right = row->runs[row->count - 1].end - 1;
        ends->items[ends->count++] = (Point){right, -row->y};
        if (left < right)
            ends->items[ends->count++] = (Point){left, -row->y};
    }
    if (!job_ok(job))
        ends->count = 0;
    return pixels;
}

int64_t rim_of_window(Job *job, RunReader *reader, Box window, PointArray *rim)
{
    rim->count = 0;
    int64_t pixels = read_row_ends(job, reader, window, false, rim);
    points_reverse(rim->items, rim->count);
    return pixels;
}

static void keep_row_ends(PointArray *sorted)
{
    Point *points = sorted->items;
    size_t kept = 0;
    for (size_t i = 0; i < sorted->count; i++) {
        if (kept >= 2 && points[kept - 2].y == points[i].y)
            kept--;
        points[kept++] = points[i];
    }
    sorted->count = kept;
}

void point_set_rim(PointSet *set, PointArray *rim)
{
    Job *job = set->job;
    rim->count = 0;
    if (set->image) {
        RunReader *reader = run_reader_open(job, set->image, &set->selection, 0);
        set->members = read_row_ends(job, reader, set->partition.block, true, rim);
        run_reader_close(&reader);
        points_reverse(rim->items, rim->count);
        job_progress(job, "read", 1);
    } else if (prefilter_points(set->coordinates, (size_t)set->members, rim, &job->status) &&
               points_sort(rim, &job->status)) {
        keep_row_ends(rim);
    }
    if (!job_ok(job))
        rim->count = 0;
}

void point_set_hull(PointSet *set, PointArray *hull)
{
    PointArray rim = {0};
    point_set_rim(set, &rim);
    polygon_of_sorted(&rim, hull, &set->job->status);
    array_free(&rim);
}
