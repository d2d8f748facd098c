#include "report/recorder.h"

#include "report/word_steps.h"

enum { TRAFFIC, REPORT, TRACE, FILE_COUNT };

static RecordWriter *const writers[FILE_COUNT] = {traffic_write, report_write, trace_write};

typedef struct Recorder {
    EventLog event_log;
    Description description;
    Model model;
    ClockReading connected;
    OutFile files[FILE_COUNT]; /* one without a name is not wanted */
} Recorder;

static bool needs_times(const Job *job)
{
    return job->options.report_path || job->options.trace_path;
}

static void recorder_begin(Job *job)
{
    const mathull_context_options *options = &job->options;
    job->recorder = NULL;
    if (options->probe_path && !options->report_path)
        status_misuse(&job->status, "%s: a prediction goes into a report; add --report F.json",
                      options->probe_path);
    if (options->traffic_path || needs_times(job))
        job->recorder = memory_new(1, sizeof *job->recorder, &job->status);
    if (!job->recorder)
        return;
    job->description = &job->recorder->description;
    job->recorder->event_log.keeps_spans = options->trace_path;
    if (options->report_path)
        message_log_open(&job->recorder->event_log.messages, job->scratch.folder,
                         &job->recorder->event_log.status);
    event_log_open(&job->recorder->event_log, &job->counters, "set-up");
}

/* Only the root writes these files, so it spares the broadcast of job_stage, which would be counted
 * among the job's messages. */
static void stage_on_root(Job *job, int which, const char *path)
{
    if (path && job_ok(job))
        outfile_open_on_root(&job->recorder->files[which], job, path, OUTPUT_TEXT);
}

static void prepare_root(Job *job)
{
    const mathull_context_options *options = &job->options;
    if (options->probe_path) {
        job_reads(job, options->probe_path);
        model_read(&job->recorder->model, options->probe_path, &job->status);
    }
    stage_on_root(job, TRAFFIC, options->traffic_path);
    stage_on_root(job, REPORT, options->report_path);
    stage_on_root(job, TRACE, options->trace_path);
}

/* Stages the files and reads the probe's result. */
static bool recorder_connect(Job *job)
{
    Recorder *recorder = job->recorder;
    if (!recorder)
        return true;
    event_log_connect(&recorder->event_log, job->topo);
    if (job_is_root(job))
        prepare_root(job);
    if (needs_times(job)) {
        counters_activity(&job->counters, ACTIVITY_WAITING);
        recorder->connected = clock_compare(job->topo->comm);
        recorder->event_log.keeps_waits = true;
    }
    return job_agree(job);
}

static void write_files(Recorder *recorder, const Record *record, Status *status)
{
    for (int i = 0; i < FILE_COUNT && status_ok(status); i++) {
        if (!recorder->files[i].name)
            continue;
        TextOut text = {.file = &recorder->files[i], .status = status};
        writers[i](record, &text);
        text_close(&text);
    }
}

/* Fills the staged files, if the job has connected. Sends no point-to-point message. */
static bool recorder_finish(Job *job)
{
    Recorder *recorder = job->recorder;
    if (!recorder || !job->topo)
        return true;
    event_log_close(&job->counters);
    if (!status_ok(&recorder->event_log.status))
        job->status = recorder->event_log.status;
    Clock clock = {recorder->connected, recorder->connected};
    if (needs_times(job))
        clock.last = clock_compare(job->topo->comm);
    Record record = {.job = job, .description = &recorder->description};
    record.model = job->options.probe_path ? &recorder->model : NULL;
    record_collect(&record, &recorder->event_log, &clock);
    if (job->options.report_path)
        word_steps_count(&record, &recorder->event_log.messages);
    if (job_ok(job) && job_is_root(job))
        write_files(recorder, &record, &job->status);
    free(record.word_steps);
    record_free(&record);
    return job_agree(job);
}

static void recorder_end(Job *job)
{
    if (job->recorder)
        event_log_free(&job->recorder->event_log);
    free(job->recorder);
    job->recorder = NULL;
    job->description = NULL;
    job->counters.event_log = NULL;
}

const JobHooks recorder_hooks = {recorder_begin, recorder_connect, recorder_finish, recorder_end};
