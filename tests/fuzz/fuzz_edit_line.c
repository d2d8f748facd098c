/* Any bytes as the lines of an editor: it must outlive them all, and end with a convex hull. */
#include "geometry/hull.h"

#include <mathull/edit.h>

typedef struct {
    const uint8_t *at, *end;
} Input;

static int64_t read_line(void *user, char *line, size_t room)
{
    Input *input = user;
    if (input->at == input->end)
        return -1;
    size_t length = 0;
    for (; input->at < input->end && *input->at != '\n'; input->at++)
        if (length < room)
            line[length++] = (char)*input->at;
    input->at += input->at < input->end;
    return (int64_t)length;
}

static bool check_answer(void *user, const char *text)
{
    (void)user;
    return text[strspn(text, "0123456789-. ;")] == '\0';
}

static void check_refusal(void *user, int64_t line, const char *reason)
{
    (void)user;
    if (line < 1 || !*reason || strchr(reason, '\n'))
        abort();
}

static bool is_convex(Hull hull)
{
    for (size_t i = 0; i < hull.count && hull.count > 2; i++)
        if (point_cross(hull_edge(hull, i), hull_edge(hull, hull_next(hull, i))) <= 0)
            return false;
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Input input = {data, data + size};
    mathull_dialogue dialogue = {sizeof dialogue, read_line, check_answer, check_refusal, &input};
    mathull_points corners = {.size = sizeof corners};
    mathull_context *context = mathull_context_create(MPI_COMM_NULL, NULL);
    mathull_editor *editor = NULL;
    if (mathull_editor_open(context, NULL, &editor) != MATHULL_OK ||
        mathull_editor_serve(editor, &dialogue, NULL) != MATHULL_OK ||
        mathull_editor_report(editor, &corners) != MATHULL_OK ||
        !is_convex((Hull){(const Point *)corners.coordinates, corners.count}))
        abort();
    mathull_editor_close(&editor);
    mathull_context_destroy(&context);
    return 0;
}
