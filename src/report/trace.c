/* The timeline in Chrome's Trace Event Format: a host is a process, a rank a thread, and a message
 * a flow from the wait that sent it to the wait that received it. */
#include "report/record.h"

#include <math.h>

/* Whole nanoseconds keep slices nested exactly, and their digits free of the locale. */
static int64_t nanoseconds(const Record *record, double time)
{
    return llround(fmax(time - record->opened, 0) * 1e9);
}

static void add_time(TextOut *text, const char *key, int64_t time)
{
    buffer_printf(&text->pending, text->status, ",\"%s\":%lld.%03d", key, (long long)(time / 1000),
                  (int)(time % 1000));
}

/* The caller adds its own fields and the closing brace. */
static void start_event(const Record *record, TextOut *text, char kind, const char *category,
                        const char *name, int rank, int64_t time)
{
    text_spill(text);
    buffer_printf(&text->pending, text->status,
                  ",\n{\"ph\":\"%c\",\"cat\":\"%s\",\"pid\":%d,\"tid\":%d,\"name\":", kind,
                  category, record->hosts[rank] + 1, record->host_count + rank + 1);
    text_add_string(text, name);
    add_time(text, "ts", time);
}

static void add_name(TextOut *text, const char *kind, int pid, int tid, json_t *name)
{
    json_t *event = json_pack("{ss ss si si s{so}}", "ph", "M", "name", kind, "pid", pid, "tid",
                              tid, "args", "name", name);
    buffer_append_text(&text->pending, pid == 1 && tid == 1 ? "\n" : ",\n", text->status);
    text_add_json(text, event, JSON_COMPACT);
}

/* Viewers expect ids as Linux gives them: above 0, and no thread's equal to another process's. */
static void add_names(const Record *record, TextOut *text)
{
    for (int rank = 0, hosts = 0; rank < record->size; rank++) {
        int pid = record->hosts[rank] + 1;
        if (pid > hosts) {
            add_name(text, "process_name", pid, pid, json_of_text(record->ranks[rank].place.host));
            hosts++;
        }
        add_name(text, "thread_name", pid, record->host_count + rank + 1,
                 json_sprintf("rank %d", rank));
    }
}

/* A viewer nests slices that begin together in the order of the file, so phases go first. */
static void add_spans(const Record *record, TextOut *text, bool io)
{
    for (size_t i = 0; i < record->span_count; i++) {
        const TimeSpan *span = &record->spans[i];
        if (span->is_io != io)
            continue;
        int64_t begin = nanoseconds(record, span->begin);
        start_event(record, text, 'X', io ? "io" : "phase",
                    io ? "I/O" : record->phases.items[span->phase], span->rank, begin);
        add_time(text, "dur", MAX(nanoseconds(record, span->end) - begin, 0));
        buffer_append_text(&text->pending, "}", text->status);
    }
}

static const char *wait_name(const Wait *wait)
{
    if (wait->agreement != TOPO_NONE)
        return "agree";
    return wait->to == TOPO_NONE ? "receive" : wait->from == TOPO_NONE ? "send" : "swap";
}

static void add_wait(const Record *record, TextOut *text, const Wait *wait)
{
    int64_t begin = nanoseconds(record, wait->begin);
    start_event(record, text, 'X', "wait", wait_name(wait), wait->rank, begin);
    add_time(text, "dur", MAX(nanoseconds(record, wait->end) - begin, 0));
    buffer_append_text(&text->pending, ",\"args\":{", text->status);
    if (wait->to != TOPO_NONE)
        buffer_printf(&text->pending, text->status, "\"to\":%d,\"bytes\":%d%s", wait->to,
                      wait->bytes, wait->from == TOPO_NONE ? "" : ",");
    if (wait->from != TOPO_NONE)
        buffer_printf(&text->pending, text->status, "\"from\":%d", wait->from);
    buffer_append_text(&text->pending, "}}", text->status);
}

/* Each end lies just inside its slice, which is how a viewer knows to which one it belongs. Where
 * the clocks make a message arrive before it left, a viewer would drop its arrow: it ends later. */
static void add_arrow(const Record *record, TextOut *text, size_t id, const Wait *send,
                      const Wait *receive)
{
    int64_t left = nanoseconds(record, send->begin) + 1;
    int64_t arrived = MAX(nanoseconds(record, receive->end) - 1, left);
    start_event(record, text, 's', "message", "message", send->rank, left);
    buffer_printf(&text->pending, text->status, ",\"id\":%zu}", id);
    start_event(record, text, 'f', "message", "message", receive->rank, arrived);
    buffer_printf(&text->pending, text->status, ",\"id\":%zu,\"bp\":\"e\"}", id);
}

void trace_write(const Record *record, TextOut *text)
{
    const Timeline *timeline = &record->timeline;
    bool complete = !record->lost_waits && !record->lost_spans;
    if (!complete)
        job_notice(record->job, "%s: the job has too many events; the trace holds the first ones",
                   text->file->name);
    buffer_printf(&text->pending, text->status,
                  "{\"otherData\":{\"command\":\"%s\",\"simulated\":%s,\"complete\":%s},\n"
                  "\"traceEvents\":[",
                  record->job->name, IS_SIMULATED ? "true" : "false", complete ? "true" : "false");
    add_names(record, text);
    add_spans(record, text, false);
    add_spans(record, text, true);
    for (size_t i = 0; i < timeline->count; i++)
        add_wait(record, text, &timeline->waits[i]);
    for (size_t i = 0; i < timeline->count; i++)
        if (timeline->partners[i].sink != NO_WAIT)
            add_arrow(record, text, i + 1, &timeline->waits[i],
                      &timeline->waits[timeline->partners[i].sink]);
    buffer_append_text(&text->pending, "\n]}\n", text->status);
}
