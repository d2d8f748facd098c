/* An editor: a dynamic hull on a lattice that is as fine as its points need. */
#ifndef HULL_EDITOR_H
#define HULL_EDITOR_H

#include "hull/dynamic.h"
#include "hull/edit_line.h"
#include "job/job.h"

#include <mathull/edit.h>

typedef struct mathull_editor {
    Job *job;
    Dynamic dynamic;
    int decimals;
    PointArray reported;
    Status refusal; /* of the latest request, the same on all ranks */
    bool is_broken;
} Editor;

/* Every public call lies between these two. Not to be ended if it could not begin. */
bool editor_begin(Editor *editor);
mathull_code editor_end(Editor *editor);

/* Collective. Carries out an insert, a delete or an inside, whose answer it returns. */
bool editor_apply(Editor *editor, const EditLine *request);

#endif
