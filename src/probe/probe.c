/* The probe: times the links, fits their costs, and writes a table or a file for predictions. */
#include "probe/probe.h"

#include "base/sized.h"
#include "probe/ping.h"
#include "report/text_out.h"
#include "table/table.h"

#include <strings.h>

enum { DEFAULT_LINKS = 4, LEAST_BYTES = 16, DEFAULT_BYTES = 1 << 20 };

typedef struct {
    Curve curves[SCOPE_COUNT];
    Cost costs[SCOPE_COUNT];
    mathull_probe_fit fits[SCOPE_COUNT];
} Result;

static const Field fields[] = {
    {"scope", MATHULL_CELL_TEXT},          {"links", MATHULL_CELL_INTEGER},
    {"bytes", MATHULL_CELL_INTEGER},       {"time_us", MATHULL_CELL_REAL},
    {"least_us", MATHULL_CELL_REAL},       {"most_us", MATHULL_CELL_REAL},
    {"bandwidth_mb_s", MATHULL_CELL_REAL}, {"fitted_us", MATHULL_CELL_REAL},
    {"start_up_us", MATHULL_CELL_REAL},    {"per_byte_ns", MATHULL_CELL_REAL},
    {"fit_error", MATHULL_CELL_REAL}};

static bool measure(Job *job, const mathull_probe_options *options, Result *result)
{
    counters_phase(&job->counters, "probe");
    if (!ping_links(job, options->links, options->largest_bytes, result->curves))
        return false;
    for (Scope scope = 0; scope < SCOPE_COUNT; scope++) {
        const Curve *curve = &result->curves[scope];
        if (!curve->links)
            continue;
        Cost cost = result->costs[scope] = cost_fit(curve->bytes, curve->median, curve->count);
        result->fits[scope] =
            (mathull_probe_fit){curve->links, cost.start_up, cost.per_byte,
                                cost_error(cost, curve->bytes, curve->median, curve->count)};
    }
    if (job->size == 1)
        job_notice(job, "one rank has no links; start the probe with mpirun");
    return true;
}

static Cell cell_microseconds(double seconds)
{
    return cell_real(seconds * 1e6, 3);
}

static void add_rows(Table *table, const Result *result, Scope scope)
{
    const Curve *curve = &result->curves[scope];
    Cost cost = result->costs[scope];
    for (int i = 0; i < curve->count && curve->links; i++) {
        double bytes = (double)curve->bytes[i];
        double seconds = curve->median[i];
        Cell cells[COUNT_OF(fields)] = {cell_text(scope_name(scope)),
                                        cell_integer(curve->links),
                                        cell_integer(curve->bytes[i]),
                                        cell_microseconds(seconds),
                                        cell_microseconds(curve->least[i]),
                                        cell_microseconds(curve->most[i]),
                                        seconds > 0 ? cell_real(bytes / seconds / 1e6, 3)
                                                    : cell_empty(),
                                        cell_microseconds(cost_of(cost, bytes)),
                                        cell_microseconds(cost.start_up),
                                        cell_real(cost.per_byte * 1e9, 6),
                                        cell_real(result->fits[scope].error, 3)};
        table_add(table, 0, cells, NULL);
    }
}

static void probe_into_table(Job *job, const mathull_probe_options *options,
                             const mathull_output *output, Result *result)
{
    TableSpec spec = {.layer = "probe", .fields = fields, .field_count = COUNT_OF(fields)};
    Table *table = table_open(job, output, &spec);
    if (table && measure(job, options, result) && job_is_root(job))
        for (Scope scope = 0; scope < SCOPE_COUNT; scope++)
            add_rows(table, result, scope);
    table_close(&table);
}

static json_t *scope_as_json(const Result *result, Scope scope)
{
    const Curve *curve = &result->curves[scope];
    json_t *json = cost_as_json(result->costs[scope]);
    if (!curve->links)
        return json;
    json_t *sizes = json_array();
    for (int i = 0; i < curve->count; i++)
        json_add(&sizes, json_pack("{sI so so so}", "bytes", (json_int_t)curve->bytes[i], "seconds",
                                   json_of_seconds(curve->median[i]), "least",
                                   json_of_seconds(curve->least[i]), "most",
                                   json_of_seconds(curve->most[i])));
    json_put(&json, "fit_error", json_real(result->fits[scope].error));
    json_put(&json, "links", json_integer(curve->links));
    json_put(&json, "sizes", sizes);
    return json;
}

static void probe_into_json(Job *job, const mathull_probe_options *options, const char *path,
                            Result *result)
{
    OutFile file;
    if (!outfile_open(&file, job, path, OUTPUT_TEXT) || !measure(job, options, result))
        return;
    double agreement = ping_agreement(job->topo);
    if (!job_is_root(job))
        return;
    json_t *json = json_pack("{ss si sb si ss}", "format", PROBE_FORMAT, "version", PROBE_VERSION,
                             "simulated", IS_SIMULATED, "ranks", job->size, "topology",
                             topo_network_name(job->topo->layout.network));
    for (Scope scope = 0; scope < SCOPE_COUNT; scope++)
        json_put(&json, scope_name(scope), scope_as_json(result, scope));
    if (job->size > 1)
        json_put(&json, AGREEMENT_STEP_KEY, json_real(agreement / agreement_steps(job->size)));
    TextOut text = {.file = &file, .status = &job->status};
    text_add_json(&text, json, JSON_INDENT(1));
    buffer_append_text(&text.pending, "\n", &job->status);
    text_close(&text);
}

static mathull_probe_options read_options(const mathull_probe_options *given, Status *status)
{
    mathull_probe_options options;
    sized_read(&options, sizeof options, given);
    if (!options.links)
        options.links = DEFAULT_LINKS;
    if (!options.largest_bytes)
        options.largest_bytes = DEFAULT_BYTES;
    if (options.links < 1 || options.links > PING_MOST_LINKS)
        status_misuse(status, "a probe tries from 1 to %d links", PING_MOST_LINKS);
    if (options.largest_bytes < LEAST_BYTES || options.largest_bytes > PING_MOST_BYTES)
        status_misuse(status, "a probe's largest message has from %d to %d bytes", LEAST_BYTES,
                      PING_MOST_BYTES);
    return options;
}

static bool wants_json(const mathull_output *output)
{
    const char *dot =
        output->path && !table_goes_to_caller(output) ? strrchr(output->path, '.') : NULL;
    return dot && strcasecmp(dot, ".json") == 0;
}

mathull_code probe_run(mathull_context *context, const mathull_probe_options *options,
                       const mathull_output *output, mathull_probe_summary *summary)
{
    job_begin(context, "probe");
    mathull_probe_options own = read_options(options, &context->status);
    mathull_output target;
    sized_read(&target, sizeof target, output);
    Result result = {0};
    bool connected = job_connect(context, (Grid){0});
    if (connected && wants_json(&target))
        probe_into_json(context, &own, target.path, &result);
    else if (connected)
        probe_into_table(context, &own, &target, &result);
    mathull_probe_summary fits = {sizeof fits, result.fits[WITHIN_HOST],
                                  result.fits[BETWEEN_HOSTS]};
    sized_write(summary, &fits, sizeof fits);
    return job_end(context);
}
