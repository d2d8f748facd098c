#include "metrics/catalogue.h"

#include "base/sized.h"

enum {
    CLASSES = 1 << MATHULL_LEVEL_CLASS,
    LANDSCAPES = 1 << MATHULL_LEVEL_LANDSCAPE,
    BOTH = CLASSES | LANDSCAPES
};

#define AT(field) offsetof(MetricValues, field)

// clang-format off
#define DISTRIBUTION(name, unit, series, work, help)             \
    {name "_mn", unit, AT(of[series].mean), BOTH, work, help},   \
    {name "_sd", unit, AT(of[series].sd), .levels = BOTH, work},           \
    {name "_cv", METRIC_RATIO, AT(of[series].cv), .levels = BOTH, work}
// clang-format on

static const MetricColumn columns[] = {
    {"cell_col", METRIC_CELL_COL, 0, BOTH, 0, "with --cells: which cell, from 0"},
    {"cell_row", METRIC_CELL_ROW, 0, .levels = BOTH},
    {"zone", METRIC_ZONE, 0, BOTH, 0, "with --zones: the zone's value"},
    {"value", METRIC_CLASS, 0, CLASSES, 0, "the class"},
    {"ca", METRIC_HECTARES, AT(area), CLASSES, 0, "area of the class, ha"},
    {"pland", METRIC_RATIO, AT(pland), CLASSES, 0, "its share of the landscape, %"},
    {"ta", METRIC_HECTARES, AT(area), LANDSCAPES, 0, "area of the landscape, ha"},
    {"np", METRIC_COUNT, AT(np), BOTH, 0, "patches, and patches to 100 ha"},
    {"pd", METRIC_DENSITY, AT(pd), .levels = BOTH},
    {"lpi", METRIC_RATIO, AT(lpi), BOTH, 0, "the largest patch's share of the landscape, %"},
    {"te", METRIC_METRES, AT(te), BOTH, WORK_EDGES, "edge between classes, m and m to the ha"},
    {"ed", METRIC_DENSITY, AT(ed), .levels = BOTH, WORK_EDGES},
    {"lsi", METRIC_RATIO, AT(lsi), BOTH, 0, "all edge, over the least that is possible"},
    DISTRIBUTION("area", METRIC_HECTARES, SERIES_AREA, 0,
                 "mean, SD and CV of the patches' areas, ha"),
    DISTRIBUTION("shape", METRIC_RATIO, SERIES_SHAPE, WORK_SHAPE, "of their shape indices"),
    DISTRIBUTION("frac", METRIC_RATIO, SERIES_FRAC, WORK_FRAC, "of their fractal dimensions"),
    DISTRIBUTION("para", METRIC_DENSITY, SERIES_PARA, WORK_PARA,
                 "of their perimeters over areas, m to the ha"),
    DISTRIBUTION("contig", METRIC_RATIO, SERIES_CONTIG, WORK_CONTIG, "of their contiguities"),
    DISTRIBUTION("core", METRIC_HECTARES, SERIES_CORE, WORK_CORE, "of their core areas, ha"),
    DISTRIBUTION("cai", METRIC_RATIO, SERIES_CAI, WORK_CORE, "of their cores' shares of them, %"),
    DISTRIBUTION("enn", METRIC_METRES, SERIES_ENN, WORK_NEAREST,
                 "of their distances to the nearest of their class, m"),
    {"pafrac", METRIC_RATIO, AT(pafrac), BOTH, WORK_PAFRAC,
     "fractal dimension by regression, from ten patches up"},
    {"tca", METRIC_HECTARES, AT(tca), BOTH, WORK_CORE, "core area, ha"},
    {"ndca", METRIC_COUNT, AT(ndca), BOTH, WORK_CORE_COUNT, "separate cores, and cores to 100 ha"},
    {"dcad", METRIC_DENSITY, AT(dcad), .levels = BOTH, WORK_CORE_COUNT},
    {"pladj", METRIC_RATIO, AT(pladj), BOTH, 0, "sides of pixels that face their own class, %"},
    {"iji", METRIC_RATIO, AT(iji), BOTH, WORK_EDGES, "how evenly classes share the edge, %"},
    {"cohesion", METRIC_RATIO, AT(cohesion), BOTH, 0, "patch cohesion, %"},
    {"division", METRIC_RATIO, AT(division), BOTH, 0,
     "chance that two places are not in one patch"},
    {"mesh", METRIC_HECTARES, AT(mesh), BOTH, 0, "effective mesh size, ha"},
    {"split", METRIC_RATIO, AT(split), BOTH, 0, "effective number of meshes"},
    {"ai", METRIC_RATIO, AT(ai), BOTH, 0, "aggregation, % of the most that is possible"},
    {"cpland", METRIC_RATIO, AT(cpland), CLASSES, WORK_CORE,
     "the cores' share of the landscape, %"},
    {"clumpy", METRIC_RATIO, AT(clumpy), CLASSES, 0, "aggregation against chance, -1 to 1"},
    {"contag", METRIC_RATIO, AT(contag), LANDSCAPES, WORK_EDGES, "contagion, %"},
    {"pr", METRIC_COUNT, AT(pr), LANDSCAPES, 0, "classes, and classes to 100 ha"},
    {"prd", METRIC_DENSITY, AT(prd), .levels = LANDSCAPES},
    {"shdi", METRIC_RATIO, AT(shdi), LANDSCAPES, 0,
     "diversity: Shannon's, Simpson's, and modified Simpson's"},
    {"sidi", METRIC_RATIO, AT(sidi), .levels = LANDSCAPES},
    {"msidi", METRIC_RATIO, AT(msidi), .levels = LANDSCAPES},
    {"shei", METRIC_RATIO, AT(shei), LANDSCAPES, 0, "evenness, likewise"},
    {"siei", METRIC_RATIO, AT(siei), .levels = LANDSCAPES},
    {"msiei", METRIC_RATIO, AT(msiei), .levels = LANDSCAPES}};

_Static_assert(COUNT_OF(columns) <= METRIC_MOST_COLUMNS, "all columns can be chosen");

/* The option without which there is no such column, or NULL if there is one. */
static const char *missing_option(const MetricColumn *column,
                                  const mathull_metrics_options *options)
{
    if (column->unit <= METRIC_CELL_ROW && !options->cells)
        return "--cells";
    if (column->unit == METRIC_ZONE && !options->zones)
        return "--zones";
    if (options->level == MATHULL_LEVEL_CLASS)
        return column->levels & CLASSES ? NULL : "--level landscape";
    return column->levels & LANDSCAPES ? NULL : "--level class";
}

static const MetricColumn *find_column(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        if (strcmp(columns[i].name, name) == 0)
            return &columns[i];
    return NULL;
}

const char *mathull_metric_name(const mathull_metrics_options *options, size_t column)
{
    mathull_metrics_options own;
    sized_read(&own, sizeof own, options);
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        if (!missing_option(&columns[i], &own) && !column--)
            return columns[i].name;
    return NULL;
}

const char *mathull_metric_help(const char *name)
{
    const MetricColumn *column = find_column(name);
    while (column && !column->help)
        column--;
    return column ? column->help : NULL;
}

static bool refuse_name(const char *name, Status *status)
{
    const char *nearest = NULL;
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        nearest = mathull_nearer_name(name, nearest, columns[i].name);
    if (nearest)
        return status_misuse(status, "there is no column '%s'; did you mean %s?", name, nearest);
    return status_misuse(status, "there is no column '%s'; --help lists them", name);
}

static bool add_named(MetricChoice *choice, const char *name,
                      const mathull_metrics_options *options, Status *status)
{
    const MetricColumn *column = find_column(name);
    if (!column)
        return refuse_name(name, status);
    if (missing_option(column, options))
        return status_misuse(status, "the column '%s' needs %s", name,
                             missing_option(column, options));
    for (size_t i = 0; i < choice->count; i++)
        if (choice->items[i] == column)
            return status_misuse(status, "the column '%s' is named twice", name);
    choice->items[choice->count++] = column;
    choice->work |= column->work;
    /* A class's edge is its perimeter, but in a landscape's, two patches share some. */
    if (column->offset == AT(lsi) && options->level == MATHULL_LEVEL_LANDSCAPE)
        choice->work |= WORK_EDGES;
    return true;
}

bool metric_columns_choose(MetricChoice *choice, const mathull_metrics_options *options,
                           Status *status)
{
    *choice = (MetricChoice){0};
    if ((unsigned)options->level > MATHULL_LEVEL_LANDSCAPE)
        return status_misuse(status, "there is no level number %d", (int)options->level);
    if (!options->columns) {
        for (const char *name; (name = mathull_metric_name(options, choice->count));)
            add_named(choice, name, options, status);
        return true;
    }
    char *copy = memory_copy_text(options->columns, status);
    for (char *rest = copy; rest && status_ok(status);) {
        const char *name = strsep(&rest, ", ");
        if (*name)
            add_named(choice, name, options, status);
    }
    free(copy);
    return status_ok(status) && (choice->count || status_misuse(status, "no column was named"));
}
