#include "hull/editor.h"

#include "base/format.h"
#include "base/sized.h"
#include "hull/point_set.h"
#include "hull/polygon.h"

static Decimal decimal_of(int64_t value, int decimals)
{
    Decimal number = {value < 0 ? -(uint64_t)value : (uint64_t)value, -decimals, value < 0};
    for (; number.exponent < 0 && number.digits % 10 == 0; number.exponent++)
        number.digits /= 10;
    return number;
}

/* The most digits that some numbers have before and after the point. */
enum { BEFORE, AFTER };

static void note_digits(int64_t digits[2], Decimal x, Decimal y)
{
    digits[BEFORE] = MAX(digits[BEFORE], MAX(decimal_order(x), decimal_order(y)));
    digits[AFTER] = MAX(digits[AFTER], MAX(decimal_decimals(x), decimal_decimals(y)));
}

static bool digits_fit(const int64_t digits[2], int64_t decimals)
{
    return digits[AFTER] <= decimals && decimals <= DECIMAL_MOST_DECIMALS &&
           digits[BEFORE] + decimals <= DECIMAL_SCALED_DIGITS;
}

static void change_lattice(Editor *editor, PointArray *points, int decimals)
{
    for (Point *point = points->items; point < points->items + points->count; point++)
        *point = (Point){decimal_scale(decimal_of(point->x, editor->decimals), decimals),
                         decimal_scale(decimal_of(point->y, editor->decimals), decimals)};
    editor->decimals = decimals;
    dynamic_fill(&editor->dynamic, points->items, points->count);
}

/* Moves to the coarsest lattice that holds these digits and all points, if there is one. */
static bool make_room(Editor *editor, int64_t digits[2])
{
    PointArray points = {0};
    point_store_list(&editor->dynamic.store, &points);
    for (size_t i = 0; i < points.count; i++)
        note_digits(digits, decimal_of(points.items[i].x, editor->decimals),
                    decimal_of(points.items[i].y, editor->decimals));
    if (topo_max(editor->job->topo, digits, 2)) {
        if (digits_fit(digits, digits[AFTER]))
            change_lattice(editor, &points, (int)digits[AFTER]);
        else
            status_misuse(&editor->refusal,
                          "with this point the set needs %lld digits, %lld of them decimals; the "
                          "limits are %d and %d",
                          (long long)(digits[BEFORE] + digits[AFTER]), (long long)digits[AFTER],
                          DECIMAL_SCALED_DIGITS, DECIMAL_MOST_DECIMALS);
    }
    array_free(&points);
    return job_ok(editor->job) && status_ok(&editor->refusal);
}

static void refuse_absent(Editor *editor, Point point)
{
    char x[FORMAT_ROOM];
    char y[FORMAT_ROOM];
    *format_scaled(x, point.x, editor->decimals) = '\0';
    *format_scaled(y, point.y, editor->decimals) = '\0';
    status_misuse(&editor->refusal, "there is no point %s %s to delete", x, y);
}

bool editor_apply(Editor *editor, const EditLine *request)
{
    int64_t digits[2] = {INT16_MIN, 0};
    note_digits(digits, request->x, request->y);
    if (!digits_fit(digits, editor->decimals)) {
        if (request->verb == VERB_DELETE)
            return status_misuse(&editor->refusal, "there is no such point to delete");
        if (!make_room(editor, digits))
            return false;
    }
    Point point = {decimal_scale(request->x, editor->decimals),
                   decimal_scale(request->y, editor->decimals)};
    if (request->verb == VERB_INSIDE)
        return dynamic_contains(&editor->dynamic, point);
    if (request->verb == VERB_INSERT)
        dynamic_insert(&editor->dynamic, point);
    else if (!dynamic_delete(&editor->dynamic, point))
        refuse_absent(editor, point);
    return false;
}

bool editor_begin(Editor *editor)
{
    Job *job = editor->job;
    if (editor->is_broken)
        return false;
    status_clear(&job->status);
    status_clear(&editor->refusal);
    if (job->topo == editor->dynamic.topo)
        return true;
    editor->is_broken = true;
    return status_fail(&job->status,
                       "the editor's context has run another job since it was opened");
}

/* Ranks agree only after a failure, of which all know, to share its message. */
mathull_code editor_end(Editor *editor)
{
    Job *job = editor->job;
    editor->is_broken = !job_ok(job) && !job_agree(job);
    if (!status_ok(&editor->refusal))
        status_misuse(&job->status, "%s", editor->refusal.message);
    return job->status.code;
}

mathull_code editor_take_point(Editor *editor, Verb verb, mathull_point point, bool *is_inside)
{
    if (!editor_begin(editor))
        return MATHULL_FAILED;
    if (point.decimals < 0 || point.decimals > DECIMAL_MOST_DECIMALS) {
        status_misuse(&editor->refusal, "a point has 0 to %d decimals, not %d",
                      DECIMAL_MOST_DECIMALS, point.decimals);
        return editor_end(editor);
    }
    EditLine request = {verb, decimal_of(point.x, point.decimals),
                        decimal_of(point.y, point.decimals)};
    bool answer = editor_apply(editor, &request);
    if (is_inside)
        *is_inside = answer;
    return editor_end(editor);
}

mathull_code editor_report(Editor *editor, mathull_points *corners)
{
    if (!editor_begin(editor))
        return MATHULL_FAILED;
    Topology *topo = editor->job->topo;
    dynamic_report(&editor->dynamic, &editor->reported);
    polygon_broadcast(topo, &editor->reported);
    mathull_points view = {.coordinates = (const int64_t *)editor->reported.items,
                           .count = editor->reported.count,
                           .decimals = editor->decimals};
    if (topo_sum(topo, NULL, 0))
        sized_write(corners, &view, sizeof view);
    return editor_end(editor);
}

static void editor_free(Editor *editor)
{
    if (editor) {
        dynamic_free(&editor->dynamic);
        array_free(&editor->reported);
    }
    free(editor);
}

Editor *editor_open(Job *job, const mathull_points *points)
{
    job_begin(job, "edit");
    Editor *editor = memory_new(1, sizeof *editor, &job->status);
    PointSet set;
    if (point_set_open_points(&set, job, points) && editor) {
        *editor = (Editor){job, .dynamic.topo = job->topo, .decimals = set.decimals};
        counters_phase(&job->counters, "search");
        dynamic_fill(&editor->dynamic, (const Point *)set.coordinates, (size_t)set.members);
        counters_phase(&job->counters, "edit");
    }
    point_set_close(&set);
    if (job_ok(job))
        return editor;
    editor_free(editor);
    job_end(job);
    return NULL;
}

mathull_code editor_close(Editor *editor)
{
    Job *job = editor->job;
    editor_begin(editor);
    editor_free(editor);
    return job_end(job);
}
