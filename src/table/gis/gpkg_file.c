#include "table/gis/gpkg_file.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <sys/stat.h>

enum { SRS_UNDEFINED = -1, SRS_OWN = 100000 };

struct GpkgFile {
    OutFile *out;
    const TableSpec *spec;
    sqlite3 *db; /* closed while the rows come */
    char index_name[96];

    DbPages pages;
    DbTable layer;
    Rtree index;
    Extent extent;
    GpkgRowHead head; /* of the newest row */
    size_t head_size; /* how much of that has come */
};

/* The file has a temporary name until it is whole, so it needs no journal. */
static const char settings[] = "PRAGMA journal_mode = OFF; PRAGMA locking_mode = EXCLUSIVE;"
                               "PRAGMA auto_vacuum = NONE; PRAGMA secure_delete = OFF; BEGIN";

/* The tables, and below the triggers, are those that the standard prescribes. */
static const char catalogue[] =
    "PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10200;"
    "CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL,"
    " identifier TEXT UNIQUE, description TEXT DEFAULT '',"
    " last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),"
    " min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,"
    " srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));"
    "CREATE TABLE gpkg_geometry_columns ("
    "table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),"
    " column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,"
    " srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),"
    " z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));"
    "CREATE TABLE gpkg_extensions (table_name TEXT, column_name TEXT,"
    " extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL,"
    " UNIQUE (table_name, column_name, extension_name));";

static const char wgs84_wkt1[] =
    "GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS 84\",6378137,298.257223563]],"
    "PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433],AXIS[\"Latitude\",NORTH],"
    "AXIS[\"Longitude\",EAST],AUTHORITY[\"EPSG\",\"4326\"]]";
static const char wgs84_wkt2[] =
    "GEODCRS[\"WGS 84\",DATUM[\"World Geodetic System 1984\","
    "ELLIPSOID[\"WGS 84\",6378137,298.257223563]],CS[ellipsoidal,2],AXIS[\"latitude\",north],"
    "AXIS[\"longitude\",east],ANGLEUNIT[\"degree\",0.0174532925199433],ID[\"EPSG\",4326]]";

/* A row of gpkg_spatial_ref_sys. A definition may be NULL. */
typedef struct {
    const char *name;
    int32_t id;
    const char *wkt1, *wkt2;
} GpkgSystem;

/* They keep the index right when a GIS edits the layer. */
typedef struct {
    const char *name, *event, *condition;
    const char *removes; /* these ids from the index, or NULL */
    bool adds;
} Trigger;

#define HAS_SHAPE "(NEW.geom NOT NULL AND NOT ST_IsEmpty(NEW.geom))"
#define LACKS_SHAPE "(NEW.geom IS NULL OR ST_IsEmpty(NEW.geom))"

static const Trigger triggers[] = {
    {"insert", "INSERT", HAS_SHAPE, NULL, true},
    {"update1", "UPDATE OF geom", "OLD.fid = NEW.fid AND " HAS_SHAPE, NULL, true},
    {"update2", "UPDATE OF geom", "OLD.fid = NEW.fid AND " LACKS_SHAPE, "OLD.fid", false},
    {"update3", "UPDATE", "OLD.fid != NEW.fid AND " HAS_SHAPE, "OLD.fid", true},
    {"update4", "UPDATE", "OLD.fid != NEW.fid AND " LACKS_SHAPE, "OLD.fid, NEW.fid", false},
    {"delete", "DELETE", "OLD.geom NOT NULL", "OLD.fid", false}};

static bool is_fine(const GpkgFile *file)
{
    return job_ok(file->out->job);
}

static void check(GpkgFile *file, int code)
{
    Status *status = &file->out->job->status;
    const char *name = file->out->name;
    int cause = code == SQLITE_FULL ? ENOSPC : 0;
    if (code == SQLITE_IOERR || code == SQLITE_CANTOPEN)
        sqlite3_file_control(file->db, "main", SQLITE_FCNTL_LAST_ERRNO, &cause);
    if (code != SQLITE_OK)
        status_record(status, MATHULL_FAILED, "%s: cannot write: %s", name,
                      cause ? strerror(cause) : sqlite3_errstr(code));
}

/* Runs the text and frees it. With `statement`, only prepares it. */
static void run_text(GpkgFile *file, sqlite3_str *text, sqlite3_stmt **statement)
{
    check(file, sqlite3_str_errcode(text));
    char *sql = sqlite3_str_finish(text);
    if (is_fine(file))
        check(file, statement ? sqlite3_prepare_v2(file->db, sql, -1, statement, NULL)
                              : sqlite3_exec(file->db, sql, NULL, NULL, NULL));
    sqlite3_free(sql);
}

/* SQLite's own printf, in which %Q quotes text and %w the inside of a name. */
static void run(GpkgFile *file, const char *format, ...)
{
    sqlite3_str *text = sqlite3_str_new(NULL);
    va_list arguments;
    va_start(arguments, format);
    sqlite3_str_vappendf(text, format, arguments);
    va_end(arguments);
    run_text(file, text, NULL);
}

int32_t gpkg_srs_id(const Georef *georef)
{
    if (!georef || georef_kind(georef) < GEOREF_PROJECTED)
        return SRS_UNDEFINED;
    int code = crs_epsg(georef_crs(georef));
    return code ? code : SRS_OWN;
}

static void declare_system(GpkgFile *file, GpkgSystem system, bool has_wkt2)
{
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendf(text, "INSERT INTO gpkg_spatial_ref_sys VALUES (%Q, %d, %Q, %d, %Q, NULL",
                        system.name, system.id,
                        system.id <= 0 || system.id == SRS_OWN ? "NONE" : "EPSG", system.id,
                        system.wkt1 ? system.wkt1 : "undefined");
    sqlite3_str_appendf(text, has_wkt2 ? ", %Q)" : ")", system.wkt2 ? system.wkt2 : "undefined");
    run_text(file, text, NULL);
}

/* The first word of WKT 2 ends in CRS, and that of WKT 1 in CS. */
static bool is_wkt2(const char *wkt)
{
    const char *bracket = wkt ? strchr(wkt, '[') : NULL;
    return bracket && strstr(wkt, "CRS[") == bracket - strlen("CRS");
}

/* WKT 2 belongs in the column of an extension, which is used only if WKT 1 will not do. */
static void declare_systems(GpkgFile *file, int32_t srs_id)
{
    GpkgSystem own = {.id = srs_id};
    if (srs_id != SRS_UNDEFINED && srs_id != GCS_WGS_84) {
        const Crs *crs = georef_complete_crs(file->spec->georef);
        const char *wkt = crs_wkt(crs);
        own.name = crs_name(crs);
        *(is_wkt2(wkt) ? &own.wkt2 : &own.wkt1) = wkt;
    }
    run(file,
        "CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL,"
        " srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,"
        " organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT%s)",
        own.wkt2 ? ", definition_12_063 TEXT NOT NULL" : "");
    declare_system(file, (GpkgSystem){"Undefined Cartesian SRS", .id = SRS_UNDEFINED}, own.wkt2);
    declare_system(file, (GpkgSystem){"Undefined geographic SRS", .id = 0}, own.wkt2);
    declare_system(file, (GpkgSystem){"WGS 84", GCS_WGS_84, wgs84_wkt1, wgs84_wkt2}, own.wkt2);
    if (own.name)
        declare_system(file, own, own.wkt2);
    if (own.wkt2)
        run(file, "INSERT INTO gpkg_extensions VALUES ('gpkg_spatial_ref_sys', 'definition_12_063',"
                  " 'gpkg_crs_wkt', 'http://www.geopackage.org/spec120/#extension_crs_wkt', "
                  "'read-write')");
}

/* SQLite's integers are signed, so unsigned ones are kept whole as text. */
static const char *column_type(mathull_cell_type type)
{
    return type == MATHULL_CELL_INTEGER ? "INTEGER" : type == MATHULL_CELL_REAL ? "REAL" : "TEXT";
}

static const char *geometry_type(ShapeKind kind)
{
    static const char *const names[] = {[SHAPE_POINT] = "POINT",
                                        [SHAPE_LINE] = "LINESTRING",
                                        [SHAPE_POLYGON] = "POLYGON",
                                        [SHAPE_MULTIPOLYGON] = "MULTIPOLYGON",
                                        [SHAPE_ANY] = "GEOMETRY"};
    return names[kind];
}

/* The geometry comes last, so that a reader of attributes need not step over it. */
static void create_layer(GpkgFile *file)
{
    const TableSpec *spec = file->spec;
    sqlite3_str *create = sqlite3_str_new(NULL);
    sqlite3_str_appendf(
        create, "CREATE TABLE \"%w\" (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL", spec->layer);
    for (size_t i = 0; i < spec->field_count; i++)
        sqlite3_str_appendf(create, ", \"%w\" %s", spec->fields[i].name,
                            column_type(spec->fields[i].type));
    if (spec->shapes != SHAPE_NONE)
        sqlite3_str_appendf(create, ", geom %s", geometry_type(spec->shapes));
    sqlite3_str_appendall(create, ")");
    run_text(file, create, NULL);
}

static void declare_layer(GpkgFile *file)
{
    const TableSpec *spec = file->spec;
    int32_t srs_id = gpkg_srs_id(spec->georef);
    declare_systems(file, srs_id);
    run(file,
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, srs_id)"
        " VALUES (%Q, %Q, %Q, '1970-01-01T00:00:00.000Z', %d)",
        spec->layer, spec->shapes == SHAPE_NONE ? "attributes" : "features", spec->layer, srs_id);
    if (spec->shapes == SHAPE_NONE)
        return;
    sqlite3_snprintf(sizeof file->index_name, file->index_name, "rtree_%s_geom", spec->layer);
    run(file,
        "INSERT INTO gpkg_geometry_columns VALUES (%Q, 'geom', %Q, %d, 0, 0);"
        "INSERT INTO gpkg_extensions VALUES (%Q, 'geom', 'gpkg_rtree_index',"
        " 'http://www.geopackage.org/spec120/#extension_rtree', 'write-only');"
        "CREATE VIRTUAL TABLE \"%w\" USING rtree(id, minx, maxx, miny, maxy)",
        spec->layer, geometry_type(spec->shapes), srs_id, spec->layer, file->index_name);
}

/* A journal with contents holds someone's edits, which replacing the file would throw away. */
static bool has_no_journal(const OutFile *out)
{
    static const char *const endings[] = {"-wal", "-journal"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        char path[PATH_MAX];
        struct stat journal;
        snprintf(path, sizeof path, "%s%s", out->target, endings[i]);
        if (stat(path, &journal) == 0 && journal.st_size)
            return status_fail(&out->job->status,
                               "%s: another program has unsaved changes to it; close that program, "
                               "or remove the %s file",
                               out->name, endings[i]);
    }
    return true;
}

static void begin_sql(GpkgFile *file)
{
    /* "unix-none" takes no locks, which many parallel file systems refuse. */
    if (is_fine(file))
        check(file, sqlite3_open_v2(file->out->path, &file->db,
                                    SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, "unix-none"));
    /* SQLite ignores what close() says, so only a sync brings a remote volume's errors to light. */
    run(file, "PRAGMA page_size = %d; PRAGMA synchronous = %s; %s", DB_PAGE,
        file->out->stripe ? "FULL" : "OFF", settings);
}

static void end_sql(GpkgFile *file)
{
    run(file, "COMMIT");
    sqlite3_close(file->db);
    file->db = NULL;
}

/* The answer to a question about pages. Frees the text. */
static uint32_t ask(GpkgFile *file, sqlite3_str *text)
{
    sqlite3_stmt *query = NULL;
    run_text(file, text, &query);
    int64_t answer =
        query && sqlite3_step(query) == SQLITE_ROW ? sqlite3_column_int64(query, 0) : 0;
    check(file, sqlite3_finalize(query));
    return (uint32_t)answer;
}

static uint32_t root_page(GpkgFile *file, const char *table, const char *ending)
{
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendf(text, "SELECT rootpage FROM sqlite_master WHERE name = '%q%q'", table,
                        ending);
    return ask(file, text);
}

static uint32_t page_count(GpkgFile *file)
{
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendall(text, "PRAGMA page_count");
    return ask(file, text);
}

GpkgFile *gpkg_file_open(OutFile *out, const TableSpec *spec)
{
    if (!has_no_journal(out))
        return NULL;
    GpkgFile *file = memory_new(1, sizeof *file, &out->job->status);
    if (!file)
        return NULL;
    file->out = out;
    file->spec = spec;
    file->extent = extent_of_nothing();
    begin_sql(file);
    run(file, "%s", catalogue);
    create_layer(file);
    declare_layer(file);
    file->pages = (DbPages){out, .count = page_count(file)};
    db_table_open(&file->layer, &file->pages, root_page(file, spec->layer, ""));
    rtree_open(&file->index, &file->pages, root_page(file, file->index_name, "_node"),
               root_page(file, file->index_name, "_rowid"));
    end_sql(file);
    return file;
}

static void begin_row(GpkgFile *file)
{
    int64_t fid = file->layer.last_key + 1;
    Extent extent = file->head.extent;
    if (extent.min_x <= extent.max_x)
        rtree_add(&file->index, fid, extent);
    file->extent = extent_around(file->extent, extent);
    db_table_begin_row(&file->layer, fid, file->head.size);
    file->head_size = 0;
}

void gpkg_file_add(GpkgFile *file, const uint8_t *rows, size_t size)
{
    for (size_t part; size && is_fine(file); rows += part, size -= part) {
        if (file->layer.due) {
            part = MIN(size, file->layer.due);
            db_table_put(&file->layer, rows, part);
            continue;
        }
        part = MIN(size, sizeof file->head - file->head_size);
        memcpy((uint8_t *)&file->head + file->head_size, rows, part);
        file->head_size += part;
        if (file->head_size == sizeof file->head)
            begin_row(file);
    }
}

static void create_trigger(GpkgFile *file, const Trigger *trigger)
{
    const char *index = file->index_name;
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendf(text, "CREATE TRIGGER \"%w_%w\" AFTER %s ON \"%w\" WHEN %s BEGIN", index,
                        trigger->name, trigger->event, file->spec->layer, trigger->condition);
    if (trigger->removes)
        sqlite3_str_appendf(text, " DELETE FROM \"%w\" WHERE id IN (%s);", index, trigger->removes);
    if (trigger->adds)
        sqlite3_str_appendf(text,
                            " INSERT OR REPLACE INTO \"%w\" VALUES (NEW.fid, ST_MinX(NEW.geom),"
                            " ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom));",
                            index);
    sqlite3_str_appendall(text, " END");
    run_text(file, text, NULL);
}

/* Bound rather than printed, because SQLite prints in the CPU's long double. */
static void declare_extent(GpkgFile *file)
{
    Extent extent = file->extent;
    const double bounds[] = {extent.min_x, extent.max_x, extent.min_y, extent.max_y};
    sqlite3_stmt *update = NULL;
    check(file, sqlite3_prepare_v2(
                    file->db, "UPDATE gpkg_contents SET min_x = ?, max_x = ?, min_y = ?, max_y = ?",
                    -1, &update, NULL));
    for (int i = 0; i < 4 && update; i++)
        sqlite3_bind_double(update, i + 1, bounds[i]);
    if (update)
        sqlite3_step(update);
    check(file, sqlite3_finalize(update));
}

void gpkg_file_close(GpkgFile *file)
{
    if (!file)
        return;
    db_table_close(&file->layer);
    rtree_end_leaves(&file->index);
    db_pages_close(&file->pages);
    outfile_close(file->out);

    begin_sql(file);
    run(file, "INSERT INTO sqlite_sequence VALUES (%Q, %lld)", file->spec->layer,
        (long long)file->layer.last_key);
    if (is_fine(file) && file->index.level.size) {
        declare_extent(file);
        check(file, rtree_finish(&file->index, file->db, file->index_name));
    }
    for (size_t i = 0; i < COUNT_OF(triggers) && file->spec->shapes != SHAPE_NONE; i++)
        create_trigger(file, &triggers[i]);
    end_sql(file);
    rtree_free(&file->index);
    free(file);
}
