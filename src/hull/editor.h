/* An editor: a dynamic hull on a lattice that is as fine as its points need. */
#ifndef HULL_EDITOR_H
#define HULL_EDITOR_H

#include "hull/dynamic.h"
#include "hull/edit_line.h"
#include "job/job.h"

#include <mathull/edit.h>

typedef struct {
    Job *job;
    Dynamic dynamic;
    int decimals;
    PointArray reported;
    Status refusal; /* of the latest request, the same on all ranks */
    bool is_broken;
} Editor;

/* One rank's part of the calls of mathull/edit.h. Opening gives NULL on all ranks after a failure,
 * and has then ended the job. `is_inside` may be NULL. */
Editor *editor_open(Job *job, const mathull_points *points);
mathull_code editor_close(Editor *editor);
mathull_code editor_take_point(Editor *editor, Verb verb, mathull_point point, bool *is_inside);
mathull_code editor_report(Editor *editor, mathull_points *corners);

/* Every call lies between these two. Not to be ended if it could not begin. */
bool editor_begin(Editor *editor);
mathull_code editor_end(Editor *editor);

/* Collective. Carries out an insert, a delete or an inside, whose answer it returns. */
bool editor_apply(Editor *editor, const EditLine *request);

#endif
