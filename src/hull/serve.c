/* An editor driven by lines of text. The root is the paper's instruction stream: it reads a line
 * and broadcasts the request. */
#include "hull/serve.h"

#include "base/format.h"
#include "base/sized.h"

#include <errno.h>

typedef struct {
    Editor *editor;
    mathull_dialogue dialogue;
    int64_t line;
    mathull_edit_summary summary;
    Buffer message, text;
} Session;

static void refuse_line(Session *session)
{
    Editor *editor = session->editor;
    if (job_is_root(editor->job)) {
        session->summary.refusals++;
        if (session->dialogue.on_refusal)
            session->dialogue.on_refusal(session->dialogue.user, session->line,
                                         editor->refusal.message);
    }
    status_clear(&editor->refusal);
}

/* The next good line, or VERB_NONE at the end. */
static void read_request(Session *session, EditLine *request)
{
    Editor *editor = session->editor;
    char line[MATHULL_EDIT_LONGEST_LINE + 1];
    for (request->verb = VERB_NONE; request->verb == VERB_NONE && job_ok(editor->job);) {
        errno = 0;
        counters_activity(&editor->job->counters, ACTIVITY_IO);
        int64_t length = session->dialogue.read_line(session->dialogue.user, line, sizeof line);
        if (length < 0 && errno)
            status_fail(&editor->job->status, "cannot read the next line: %s", strerror(errno));
        counters_activity(&editor->job->counters, ACTIVITY_COMPUTING);
        if (length < 0)
            return;
        session->line++;
        if (!edit_line_parse(line, (size_t)length, request, &editor->refusal)) {
            request->verb = VERB_NONE;
            refuse_line(session);
        }
    }
}

/* The message has its room already, so only the root can fail here, and then all hear of it. */
static bool next_request(Session *session, EditLine *request)
{
    Job *job = session->editor->job;
    if (job_is_root(job))
        read_request(session, (EditLine *)session->message.items);
    session->message.count = sizeof *request;
    topo_await_broadcast(job->topo);
    topo_broadcast(job->topo, &session->message);
    memcpy(request, session->message.items, sizeof *request);
    return job_ok(job) && request->verb != VERB_NONE;
}

static void answer(Session *session, const char *text)
{
    Job *job = session->editor->job;
    session->summary.questions++;
    if (job_is_root(job) && job_ok(job) &&
        !session->dialogue.on_answer(session->dialogue.user, text))
        status_fail(&job->status, "cannot write the answer to line %lld: %s",
                    (long long)session->line, strerror(errno));
}

static void answer_report(Session *session)
{
    Editor *editor = session->editor;
    Buffer *text = &session->text;
    dynamic_report(&editor->dynamic, &editor->reported);
    text->count = 0;
    for (size_t i = 0; i < editor->reported.count; i++) {
        if (!array_reserve(text, 2 * FORMAT_ROOM, &editor->job->status))
            return;
        char *at = (char *)text->items + text->count;
        at = format_scaled(at, editor->reported.items[i].x, editor->decimals);
        *at++ = ' ';
        at = format_scaled(at, editor->reported.items[i].y, editor->decimals);
        *at++ = i + 1 < editor->reported.count ? ';' : '\0';
        text->count = (size_t)(at - (char *)text->items);
    }
    answer(session, text->count ? (const char *)text->items : "");
}

static void carry_out(Session *session, const EditLine *request)
{
    if (request->verb == VERB_REPORT) {
        answer_report(session);
        return;
    }
    bool is_inside = editor_apply(session->editor, request);
    if (!job_ok(session->editor->job))
        return;
    if (!status_ok(&session->editor->refusal))
        refuse_line(session);
    else if (request->verb == VERB_INSIDE)
        answer(session, is_inside ? "1" : "0");
    else if (request->verb == VERB_INSERT)
        session->summary.inserts++;
    else
        session->summary.deletes++;
}

mathull_code editor_serve(Editor *editor, const mathull_dialogue *dialogue,
                          mathull_edit_summary *summary)
{
    if (!editor_begin(editor))
        return MATHULL_FAILED;
    Job *job = editor->job;
    Session session = {.editor = editor};
    sized_read(&session.dialogue, sizeof session.dialogue, dialogue);
    if (!session.dialogue.read_line || !session.dialogue.on_answer) {
        status_misuse(&editor->refusal, "a dialogue needs read_line and on_answer");
        return editor_end(editor);
    }
    buffer_append(&session.message, &(EditLine){0}, sizeof(EditLine), &job->status);
    if (topo_sum(job->topo, NULL, 0))
        for (EditLine request; next_request(&session, &request);)
            carry_out(&session, &request);
    if (topo_sum(job->topo, &session.summary.refusals, 1))
        sized_write(summary, &session.summary, sizeof session.summary);
    array_free(&session.message);
    array_free(&session.text);
    return editor_end(editor);
}
