#include "report/recorder.h"

#include "report/record.h"

#include <stdio.h>

enum { TRAFFIC, REPORT, TRACE, FILE_COUNT };

static Writer *const writers[FILE_COUNT] = {traffic_write, report_write, trace_write};

typedef struct Lab {
    Books books;
    Description description;
    Model model;
    ClockReading connected;
    OutFile files[FILE_COUNT]; /* one without a name is not wanted */
} Lab;

static bool needs_times(const Job *job)
{
    return job->options.report_path || job->options.trace_path;
}

void lab_begin(Job *job)
{
    const mathull_context_options *options = &job->options;
    job->lab = NULL;
    if (options->probe_path && !options->report_path)
        status_misuse(&job->status, "%s: a prediction goes into a report; add --report F.json",
                      options->probe_path);
    if (options->traffic_path || needs_times(job))
        job->lab = memory_new(1, sizeof *job->lab, &job->status);
    if (!job->lab)
        return;
    job->lab->books.keeps_spans = options->trace_path;
    books_open(&job->lab->books, &job->ledger, "set-up");
}

/* Only the root writes these files, so it spares the broadcast of job_stage, which would be counted
 * among the job's messages. */
static void stage_on_root(Job *job, int which, const char *path)
{
    if (path && job_ok(job))
        outfile_open_on_root(&job->lab->files[which], job, path, OUTPUT_TEXT);
}

static void prepare_root(Job *job)
{
    const mathull_context_options *options = &job->options;
    if (options->probe_path) {
        job_reads(job, options->probe_path);
        model_read(&job->lab->model, options->probe_path, &job->status);
    }
    stage_on_root(job, TRAFFIC, options->traffic_path);
    stage_on_root(job, REPORT, options->report_path);
    stage_on_root(job, TRACE, options->trace_path);
}

bool lab_connect(Job *job)
{
    Lab *lab = job->lab;
    if (!lab)
        return true;
    books_connect(&lab->books, job->topo);
    if (job_is_root(job))
        prepare_root(job);
    if (needs_times(job)) {
        ledger_activity(&job->ledger, LEDGER_WAITING);
        lab->connected = clock_compare(job->topo->comm);
        lab->books.keeps_waits = true;
    }
    return job_agree(job);
}

static void write_files(Lab *lab, const Record *record, Status *status)
{
    for (int i = 0; i < FILE_COUNT && status_ok(status); i++) {
        if (!lab->files[i].name)
            continue;
        Text text = {.file = &lab->files[i], .status = status};
        writers[i](record, &text);
        text_close(&text);
    }
}

bool lab_finish(Job *job)
{
    Lab *lab = job->lab;
    if (!lab || !job->topo)
        return true;
    books_close(&job->ledger);
    if (!status_ok(&lab->books.status))
        job->status = lab->books.status;
    Clock clock = {lab->connected, lab->connected};
    if (needs_times(job))
        clock.last = clock_compare(job->topo->comm);
    Record record = {.job = job, .description = &lab->description};
    record.model = job->options.probe_path ? &lab->model : NULL;
    if (record_collect(&record, &lab->books, &clock) && job_is_root(job))
        write_files(lab, &record, &job->status);
    record_free(&record);
    return job_agree(job);
}

void lab_free(Job *job)
{
    if (job->lab)
        books_free(&job->lab->books);
    free(job->lab);
    job->lab = NULL;
    job->ledger.books = NULL;
}

void job_describe(Job *job, const char *key, const char *value)
{
    if (!job->lab)
        return;
    Fact *facts = job->lab->description.facts;
    int i = 0;
    while (i + 1 < DESCRIPTION_MOST_FACTS && facts[i].key && strcmp(facts[i].key, key) != 0)
        i++;
    facts[i].key = key;
    snprintf(facts[i].value, sizeof facts[i].value, "%s", value);
}

void job_describe_input(Job *job, const char *name, int64_t size, const char *unit)
{
    if (!job->lab)
        return;
    Description *description = &job->lab->description;
    snprintf(description->input, sizeof description->input, "%s", name ? name : "");
    description->size = size;
    description->unit = unit;
}
