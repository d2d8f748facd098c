/* A hull that is kept up to date while points come and go, after Atwah and Baker. The points are a
 * set, and stay spread over the ranks. y grows upwards.
 *
 * All calls are collective. MATHULL_MISUSED refuses one request and changes nothing. After
 * MATHULL_FAILED the editor can only be closed. mathull_message says why in both cases. */
#ifndef MATHULL_EDIT_H
#define MATHULL_EDIT_H

#include <mathull/hull.h>

typedef struct mathull_editor mathull_editor;

/* x / 10^decimals and y / 10^decimals. Each point may have its own number of decimals, as long as
 * 18 digits reach from the largest digit in the set to the finest. */
typedef struct {
    int64_t x, y;
    int decimals;
} mathull_point;

/* Starts with a copy of `points`, which may be NULL. Their path must outlive the editor. It is one
 * long job: use the context for nothing else until it is closed. */
MATHULL_API mathull_code mathull_editor_open(mathull_context *context, const mathull_points *points,
                                             mathull_editor **editor);

/* Ends the job. Accepts a NULL handle, and clears it. */
MATHULL_API mathull_code mathull_editor_close(mathull_editor **editor);

MATHULL_API mathull_code mathull_editor_insert(mathull_editor *editor, mathull_point point);
/* Refuses a point that is not there. */
MATHULL_API mathull_code mathull_editor_delete(mathull_editor *editor, mathull_point point);
/* In or on the hull. */
MATHULL_API mathull_code mathull_editor_inside(mathull_editor *editor, mathull_point point,
                                               bool *inside);
/* Gives every rank the corners in the order of mathull_hull_of_points, until the next call. */
MATHULL_API mathull_code mathull_editor_report(mathull_editor *editor, mathull_points *corners);

enum { MATHULL_EDIT_LONGEST_LINE = 1000 };

/* Each is called on rank 0 only. */
typedef struct {
    size_t size;
    /* Waits for a line, stores up to `room` bytes of it without its line feed, and returns how
     * many. At the end it returns -1, with errno set to 0 unless reading failed. */
    int64_t (*read_line)(void *user, char *line, size_t room);
    /* `text` has no line feed. Returns false, with errno set, if it could not be delivered. */
    bool (*on_answer)(void *user, const char *text);
    void (*on_refusal)(void *user, int64_t line, const char *reason);
    void *user;
} mathull_dialogue;

typedef struct {
    size_t size;
    int64_t inserts, deletes, questions, refusals;
} mathull_edit_summary;

/* Carries out the lines "insert X Y", "delete X Y", "inside X Y" and "report" until they end. A
 * line that is refused does not stop it. While rank 0 waits for a line, the others sleep. */
MATHULL_API mathull_code mathull_editor_serve(mathull_editor *editor,
                                              const mathull_dialogue *dialogue,
                                              mathull_edit_summary *summary);

#endif
