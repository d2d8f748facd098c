/* The report: what ran, and on which ranks. Keys may be added within a version. One that is removed
 * or changes its meaning needs a new version. */
#include "report/report.h"

enum {
    REPORT_VERSION = 1,
    MOST_RANKS_INDENTED = 64 /* a longer report is for programs alone */
};

static json_t *input_as_json(const Description *description)
{
    if (!description->unit)
        return json_null();
    return json_pack("{so sI ss}", "name",
                     *description->input ? json_of_text(description->input) : json_null(), "size",
                     (json_int_t)description->size, "unit", description->unit);
}

static json_t *grid_as_json(Grid grid)
{
    return json_pack("{si si}", "rows", grid.rows, "cols", grid.cols);
}

static void report_job(Report *report)
{
    const Record *record = report->record;
    const Layout *layout = &record->job->topo->layout;
    const Fact *facts = record->description->facts;
    json_t *settings = json_object();
    for (int i = 0; i < DESCRIPTION_MOST_FACTS && facts[i].key; i++)
        json_put(&settings, facts[i].key, json_of_text(facts[i].value));
    json_put(&report->json, "command", json_string(record->job->name));
    json_put(&report->json, "settings", settings);
    json_put(&report->json, "input", input_as_json(record->description));
    json_put(&report->json, "ranks", json_integer(record->size));
    json_put(&report->json, "topology", json_string(topo_network_name(layout->network)));
    json_put(&report->json, "levels", json_string(layout->dedicated ? "dedicated" : "folded"));
    json_put(&report->json, "grid", grid_as_json(layout->grid));
    json_put(&report->json, "bands", json_integer(MAX(record->description->bands, 1)));
    json_put(&report->json, "shape",
             layout->network == MATHULL_HYPERCUBE ? json_null()
                                                  : grid_as_json(layout_shape(layout)));
    json_put(&report->json, "seconds", json_of_seconds(record->closed - record->opened));
}

static json_t *number_or_null(int64_t number, bool is_known)
{
    return is_known ? json_integer(number) : json_null();
}

static void report_ranks(Report *report)
{
    const Record *record = report->record;
    json_t *ranks = json_array();
    Spread memory = {0};
    for (int rank = 0; rank < record->size; rank++) {
        const RankRecord *one = &record->ranks[rank];
        int64_t peak = one->place.peak_memory;
        spread_add(&memory, (double)peak);
        json_add(&ranks, json_pack("{si si so so so}", "comm_rank", one->comm_rank, "host",
                                   record->hosts[rank], "block",
                                   number_or_null(one->block, one->block != TOPO_NONE), "parent",
                                   number_or_null(one->parent, one->parent != TOPO_NONE),
                                   "peak_memory_bytes", number_or_null(peak, peak > 0)));
    }
    json_put(&report->json, "peak_memory_bytes",
             memory.least > 0 ? spread_of_counts(memory) : json_null());
    json_put(&report->json, "by_rank", ranks);
}

void report_write(const Record *record, TextOut *text)
{
    Report report = {record, text->status, NULL, json_array()};
    /* The null keeps a place near the top for the notes. */
    report.json =
        json_pack("{ss si ss sb sn}", "format", "mathull-report", "version", REPORT_VERSION,
                  "mathull", MATHULL_VERSION, "simulated", IS_SIMULATED, "notes");
    report_job(&report);
    report_machine(&report);
    report_phases(&report);
    report_messages(&report);
    report_ranks(&report);
    json_put(&report.json, "notes", report.notes);
    text_add_json(text, report.json,
                  record->size <= MOST_RANKS_INDENTED ? JSON_INDENT(1) : JSON_COMPACT);
    buffer_append_text(&text->pending, "\n", text->status);
}
