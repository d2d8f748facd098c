/* An editor is one long job, so its threads last until it is closed. */
#include "api/call.h"
#include "hull/serve.h"

struct mathull_editor {
    Job *context;
    ThreadPool *pool; /* whose ranks keep an Editor each. If NULL: */
    void *own;
};

typedef struct {
    Verb verb;
    mathull_point point;
    const void *input;
    void *answer; /* the caller's */
} EditCall;

static mathull_code run(mathull_editor *editor, RankTask *task, EditCall call)
{
    return editor->pool ? threads_run(editor->pool, task, &call)
                        : task(editor->context, &editor->own, &call);
}

static void *answer_for(const Job *job, const EditCall *call)
{
    return job->pool && job->rank > 0 ? NULL : call->answer;
}

static void release(mathull_editor **editor)
{
    if (*editor)
        threads_stop(&(*editor)->pool);
    free(*editor);
    *editor = NULL;
}

static mathull_code open_task(Job *job, void **kept, const void *user)
{
    const EditCall *call = user;
    mathull_points own = call_share_points(job, call->input);
    *kept = editor_open(job, &own);
    return job->status.code;
}

mathull_code mathull_editor_open(mathull_context *context, const mathull_points *points,
                                 mathull_editor **editor)
{
    status_clear(&context->status);
    *editor = memory_new(1, sizeof **editor, &context->status);
    if (group_agree(&context->group, &context->status) && *editor &&
        call_start_threads(context, useful_for_points(points), &(*editor)->pool)) {
        (*editor)->context = context;
        run(*editor, open_task, (EditCall){.input = points});
    }
    if (!job_ok(context))
        release(editor);
    return context->status.code;
}

static mathull_code close_task(Job *job, void **kept, const void *user)
{
    (void)job, (void)user;
    return editor_close(*kept);
}

mathull_code mathull_editor_close(mathull_editor **editor)
{
    if (!*editor)
        return MATHULL_OK;
    mathull_code code = run(*editor, close_task, (EditCall){0});
    release(editor);
    return code;
}

static mathull_code point_task(Job *job, void **kept, const void *user)
{
    const EditCall *call = user;
    return editor_take_point(*kept, call->verb, call->point, answer_for(job, call));
}

mathull_code mathull_editor_insert(mathull_editor *editor, mathull_point point)
{
    return run(editor, point_task, (EditCall){VERB_INSERT, .point = point});
}

mathull_code mathull_editor_delete(mathull_editor *editor, mathull_point point)
{
    return run(editor, point_task, (EditCall){VERB_DELETE, .point = point});
}

mathull_code mathull_editor_inside(mathull_editor *editor, mathull_point point, bool *inside)
{
    return run(editor, point_task, (EditCall){VERB_INSIDE, point, .answer = inside});
}

static mathull_code report_task(Job *job, void **kept, const void *user)
{
    return editor_report(*kept, answer_for(job, user));
}

mathull_code mathull_editor_report(mathull_editor *editor, mathull_points *corners)
{
    return run(editor, report_task, (EditCall){.answer = corners});
}

static mathull_code serve_task(Job *job, void **kept, const void *user)
{
    const EditCall *call = user;
    return editor_serve(*kept, call->input, answer_for(job, call));
}

mathull_code mathull_editor_serve(mathull_editor *editor, const mathull_dialogue *dialogue,
                                  mathull_edit_summary *summary)
{
    return run(editor, serve_task, (EditCall){.input = dialogue, .answer = summary});
}
