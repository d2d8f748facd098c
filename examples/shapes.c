/* Points and rectangles in memory, on one process that never starts MPI. */
#include <mathull/edit.h>
#include <mathull/union.h>
#include <stdio.h>

static mathull_code print_hull(mathull_context *context, const mathull_points *points)
{
    mathull_hull_options options = {.size = sizeof options, .method = MATHULL_HULL_QUICKGRAHAM};
    return mathull_hull_of_points(context, points, &options, NULL, NULL);
}

static mathull_code ask_after_deleting(mathull_context *context, const mathull_points *points)
{
    mathull_editor *editor;
    bool inside = false;
    mathull_code code = mathull_editor_open(context, points, &editor);
    if (code == MATHULL_OK)
        code = mathull_editor_delete(editor, (mathull_point){4, 0, 0});
    if (code == MATHULL_OK)
        code = mathull_editor_inside(editor, (mathull_point){25, 5, 1}, &inside);
    if (code == MATHULL_OK)
        printf("(2.5, 0.5) is %s\n", inside ? "inside" : "outside");
    mathull_code closed = mathull_editor_close(&editor);
    return code == MATHULL_OK ? closed : code;
}

static mathull_code print_union(mathull_context *context)
{
    static const mathull_rectangle cross[] = {{0, 1, 3, 2}, {1, 0, 2, 3}};
    mathull_rectangles rectangles = {.size = sizeof rectangles, .items = cross, .count = 2};
    return mathull_union(context, &rectangles, NULL, NULL, NULL);
}

int main(void)
{
    static const int64_t coordinates[] = {0, 0, 4, 0, 0, 4, 1, 1};
    mathull_points points = {.size = sizeof points, .coordinates = coordinates, .count = 4};
    mathull_context *context = mathull_context_create(MPI_COMM_NULL, NULL);
    bool done = context && print_hull(context, &points) == MATHULL_OK &&
                print_union(context) == MATHULL_OK &&
                ask_after_deleting(context, &points) == MATHULL_OK;
    if (!done && context)
        fprintf(stderr, "%s\n", mathull_message(context));
    mathull_context_destroy(&context);
    return !done;
}
