/* The job: load, paint, measure, trace. */
#include "union/union.h"

#include "base/format.h"
#include "base/sized.h"
#include "union/contour_out.h"
#include "union/load.h"
#include "union/mask.h"
#include "union/methods.h"

static const struct {
    const char *name;
    void (*run)(Job *job, RectArray *rects, UnionShare *findings);
} methods[] = {[MATHULL_UNION_SWEEP] = {"sweep", union_by_sweep},
               [MATHULL_UNION_SLABS] = {"slabs", union_by_slabs}};

static const Field fields[] = {{"rectangles", MATHULL_CELL_INTEGER},
                               {"area", MATHULL_CELL_REAL},
                               {"perimeter", MATHULL_CELL_REAL}};

typedef struct {
    const char *path; /* or NULL, and: */
    const mathull_rectangles *rectangles;
    mathull_union_options options;
} UnionRequest;

typedef struct {
    Int128 area, perimeter, polygons;
} Totals;

static bool begin(Job *job, const UnionRequest *request)
{
    const mathull_union_options *options = &request->options;
    job_begin(job, "union");
    if ((size_t)options->method < COUNT_OF(methods))
        job_describe(job, "method", methods[options->method].name);
    else
        status_misuse(&job->status, "there is no method %d", (int)options->method);
    if (options->mask_path && !options->like)
        status_misuse(&job->status, "%s: a mask needs an image to be like", options->mask_path);
    if (request->path)
        job_reads(job, request->path);
    if (options->like)
        image_declare_inputs(options->like, job);
    return job_connect(job, (Grid){0});
}

static void add_totals(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    Totals *totals = into;
    const Totals *more = later;
    totals->area += more->area;
    totals->perimeter += more->perimeter;
    totals->polygons += more->polygons;
}

static double put_exactly(char text[MATHULL_UNION_DIGITS], Int128 value, int decimals)
{
    char room[FORMAT_ROOM];
    size_t length = (size_t)(format_scaled(room, value, decimals) - room);
    memcpy(text, room, length);
    text[length] = '\0';
    return int128_to_double(value) / scale_of(decimals);
}

static void conclude(Job *job, Totals totals, const Load *load, Table *table,
                     mathull_union_summary *summary)
{
    if (!topo_allreduce(job->topo, &totals, sizeof totals, add_totals, NULL))
        return;
    summary->rectangles = load->total;
    summary->polygons = (int64_t)totals.polygons;
    summary->area = put_exactly(summary->exact_area, totals.area, 2 * load->decimals);
    summary->perimeter = put_exactly(summary->exact_perimeter, totals.perimeter, load->decimals);
    Cell cells[] = {cell_integer(load->total), cell_text(summary->exact_area),
                    cell_text(summary->exact_perimeter)};
    if (table && job_is_root(job))
        table_add(table, 0, cells, NULL);
}

static void unite(Job *job, const UnionRequest *request, const mathull_output *output,
                  mathull_union_summary *summary)
{
    const mathull_union_options *options = &request->options;
    TableSpec spec = {.layer = "union", .fields = fields, .field_count = COUNT_OF(fields)};
    Table *table = table_open(job, output, &spec);
    ContourOut contour;
    contour_out_open(&contour, job, options->contour, options->like);
    Mask mask;
    mask_open(&mask, job, options->mask_path, options->like);

    Load load = {0};
    bool loaded =
        job_agree(job) && (request->path ? load_csv(&load, job, request->path, options->fields)
                                         : load_memory(&load, job, request->rectangles));
    job_describe_input(job, request->path, load.total, "rectangles");
    mask_close(&mask, job, &load.rects, load.decimals);
    UnionShare findings = {.wants_edges = options->contour};
    if (loaded)
        methods[options->method].run(job, &load.rects, &findings);
    array_free(&load.rects);
    int64_t polygons = contour_out_close(&contour, job, &findings.edges, load.decimals);
    conclude(job, (Totals){findings.area, findings.perimeter, polygons}, &load, table, summary);
    table_close(&table);
}

static mathull_code run(Job *job, UnionRequest request, const mathull_union_options *options,
                        const mathull_output *output, mathull_union_summary *summary)
{
    sized_read(&request.options, sizeof request.options, options);
    mathull_union_summary result = {0};
    if (begin(job, &request))
        unite(job, &request, output, &result);
    mathull_code code = job_end(job);
    if (code == MATHULL_OK)
        sized_write(summary, &result, sizeof result);
    return code;
}

mathull_code union_run_on_csv(mathull_context *context, const char *path,
                              const mathull_union_options *options, const mathull_output *output,
                              mathull_union_summary *summary)
{
    return run(context, (UnionRequest){.path = path}, options, output, summary);
}

mathull_code union_run(mathull_context *context, const mathull_rectangles *rectangles,
                       const mathull_union_options *options, const mathull_output *output,
                       mathull_union_summary *summary)
{
    return run(context, (UnionRequest){.rectangles = rectangles}, options, output, summary);
}
