/* One rank's part of mathull_editor_serve. */
#ifndef HULL_SERVE_H
#define HULL_SERVE_H

#include "hull/editor.h"

mathull_code editor_serve(Editor *editor, const mathull_dialogue *dialogue,
                          mathull_edit_summary *summary);

#endif
