/* Each phase's messages and times, and its communication time as measured and as predicted. */
#include "report/report.h"

#include <math.h>

static const char *const activity_keys[ACTIVITY_COUNT] = {[ACTIVITY_COMPUTING] =
                                                              "computing_seconds",
                                                          [ACTIVITY_WAITING] = "waiting_seconds",
                                                          [ACTIVITY_IO] = "io_seconds"};

/* The seconds of each phase and then their sum, to be freed. */
static double *communication_in(const Report *report, const Timeline *timeline)
{
    size_t count = report->record->phases.count;
    double *seconds = memory_new(count + 1, sizeof *seconds, report->status);
    if (seconds && report->record->size > 1)
        timeline_communication(timeline, seconds, report->status);
    for (size_t i = 0; i < count && seconds; i++)
        seconds[count] += seconds[i];
    return seconds;
}

static double *measure(Report *report)
{
    if (!report->record->lost_waits)
        return communication_in(report, &report->record->timeline);
    json_add(&report->notes, json_string("No communication times: the job sent too many messages "
                                         "to keep the time of each. All other numbers are whole."));
    return NULL;
}

static bool model_covers_links(Report *report)
{
    const Record *record = report->record;
    for (int rank = 0; rank < record->size; rank++) {
        const Account *account = &record->ranks[rank].account;
        for (int i = 0; i < account->link_count; i++) {
            bool is_near = record->hosts[account->links[i].to] == record->hosts[rank];
            if (record->model->costs[is_near ? WITHIN_HOST : BETWEEN_HOSTS].is_known)
                continue;
            const char *where = is_near ? "within a host" : "between hosts";
            json_add(&report->notes,
                     json_sprintf("No prediction: the probe measured no link %s.", where));
            job_notice(record->job, "%s: has no link %s, so the report predicts nothing",
                       record->job->options.probe_path, where);
            return false;
        }
    }
    return true;
}

static double *predict(Report *report)
{
    const Record *record = report->record;
    if (!record->model || record->lost_waits || !model_covers_links(report))
        return NULL;
    Timeline replayed = record->timeline;
    replayed.waits = memory_new(replayed.count, sizeof *replayed.waits, report->status);
    if (!replayed.waits)
        return NULL;
    memcpy(replayed.waits, record->timeline.waits, replayed.count * sizeof *replayed.waits);
    timeline_replay(&replayed, record->model, record->hosts, record->size, report->status);
    double *seconds = communication_in(report, &replayed);
    free(replayed.waits);
    return seconds;
}

static json_t *communication_as_json(const double *measured, const double *predicted, size_t i)
{
    return json_pack("{so so}", "measured", measured ? json_of_seconds(measured[i]) : json_null(),
                     "predicted", predicted ? json_of_seconds(predicted[i]) : json_null());
}

/* A phase's rounds are those by which it lengthened the job's longest chain of messages. */
static json_t *counts_of_phase(const Record *record, size_t phase)
{
    Spread messages = {0};
    Spread bytes = {0};
    Spread seconds = {0};
    int64_t before = 0;
    int64_t after = 0;
    int busiest = 0;
    for (int rank = 0; rank < record->size; rank++) {
        const PhaseAccount *one = record_phase(record, rank, phase);
        spread_add(&messages, (double)one->sent.count);
        spread_add(&bytes, (double)one->sent.bytes);
        spread_add(&seconds, one->seconds[ACTIVITY_COMPUTING] + one->seconds[ACTIVITY_WAITING] +
                                 one->seconds[ACTIVITY_IO]);
        before = MAX(before, one->rounds_before);
        after = MAX(after, one->rounds_after);
        if (link_is_busier(one->busiest, record_phase(record, busiest, phase)->busiest))
            busiest = rank;
    }
    return json_pack("{so sI so so so so}", "name", json_of_text(record->phases.items[phase]),
                     "rounds", (json_int_t)(after - before), "messages", spread_of_counts(messages),
                     "bytes", spread_of_counts(bytes), "busiest_link",
                     link_as_json(busiest, record_phase(record, busiest, phase)->busiest),
                     "seconds", spread_of_seconds(seconds));
}

static json_t *activity_as_json(const Record *record, size_t phase, Activity activity)
{
    Spread spread = {0};
    json_t *by_rank = json_array();
    for (int rank = 0; rank < record->size; rank++) {
        double seconds = record_phase(record, rank, phase)->seconds[activity];
        spread_add(&spread, seconds);
        json_add(&by_rank, json_of_seconds(seconds));
    }
    json_t *json = spread_of_seconds(spread);
    json_put(&json, "by_rank", by_rank);
    return json;
}

static json_t *model_as_json(const Model *model)
{
    if (!model)
        return json_null();
    json_t *json = json_object();
    for (Scope scope = 0; scope < SCOPE_COUNT; scope++)
        json_put(&json, scope_name(scope), cost_as_json(model->costs[scope]));
    if (model->agreement_step > 0)
        json_put(&json, AGREEMENT_STEP_KEY, json_real(model->agreement_step));
    return json;
}

void report_phases(Report *report)
{
    const Record *record = report->record;
    double *measured = measure(report);
    double *predicted = predict(report);
    json_t *phases = json_array();
    for (size_t i = 0; i < record->phases.count; i++) {
        json_t *phase = counts_of_phase(record, i);
        json_put(&phase, "word_steps", json_integer(record->word_steps[i]));
        json_put(&phase, "communication_seconds", communication_as_json(measured, predicted, i));
        for (int activity = 0; activity < ACTIVITY_COUNT; activity++)
            json_put(&phase, activity_keys[activity], activity_as_json(record, i, activity));
        json_add(&phases, phase);
    }
    double clock_error = 0;
    for (int rank = 0; rank < record->size; rank++)
        clock_error = fmax(clock_error, record->ranks[rank].clock_error);
    json_put(&report->json, "word_steps", json_integer(record->word_steps[record->phases.count]));
    json_put(&report->json, "communication_seconds",
             communication_as_json(measured, predicted, record->phases.count));
    json_put(&report->json, "clock_error_seconds", json_of_seconds(clock_error));
    json_put(&report->json, "model", model_as_json(record->model));
    json_put(&report->json, "phases", phases);
    free(measured);
    free(predicted);
}
