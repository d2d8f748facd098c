/* Parquet with tiny row groups: the same bytes from any team, however the rows are spread.
 * program/test_parquet.py reads what the files hold. */
#include "support/harness.h"
#include "table/row_groups.h"

typedef enum { BY_IMAGE_ROW, IN_WAVES, STREAMED, SPREAD_COUNT } RowSpread;

enum { WAVES = 3, LONGEST_TEXT = 3000, LONG_RING = 34000 };

/* Most cells of a square of this side have a row. */
typedef struct {
    RowSpread spread;
    int side, group_bytes;
} ParquetCase;

static const Field fields[] = {{"id", MATHULL_CELL_INTEGER},
                               {"third", MATHULL_CELL_REAL},
                               {"big", MATHULL_CELL_UNSIGNED},
                               {"note", MATHULL_CELL_TEXT}};

/* Compressed, it is still several batches long. */
static void add_long_row(Table *table, int y, const Cell *cells)
{
    Spot *spots = malloc(LONG_RING * sizeof *spots);
    for (uint64_t i = 0; spots && i < LONG_RING; i++)
        spots[i] = (Spot){(double)hash_mix(i), (double)hash_mix(~i)};
    CHECK(spots);
    table_add(table, (uint64_t)y, cells,
              &(Shape){SHAPE_POLYGON, 1, &(Ring){.count = LONG_RING}, NULL, spots});
    free(spots);
}

/* Now and then a row is longer than several groups. */
static void add_row(Table *table, int place, int side)
{
    uint64_t chance = hash_mix((uint64_t)place + 1);
    if (chance % 5 == 0)
        return;
    int x = place % side;
    int y = place / side;
    char note[LONGEST_TEXT] = "";
    memset(note, 'a' + x % 26, chance % 61 ? chance % 7 : chance % LONGEST_TEXT);
    Cell cells[] = {cell_integer(place),
                    chance % 3 ? cell_real(x / 3.0 - 1, 2) : cell_empty(),
                    {.type = MATHULL_CELL_UNSIGNED, .as.natural = chance},
                    cell_text(note)};
    Corner corners[] = {{x, y}, {x + 1, y}, {x, y + 1}};
    Shape shape = {SHAPE_POLYGON, 1, &(Ring){.count = 3}, corners, NULL};
    Shape point = {SHAPE_POINT, 1, &(Ring){.count = 1}, NULL, &(Spot){x + 0.5, -y}};
    if (chance % 97 == 0)
        shape = point;
    table_add(table, (uint64_t)y, cells, chance % 11 ? &shape : NULL);
    if (place == 440 || place == 441)
        add_long_row(table, y, cells);
}

static void add_waves(Table *table, const Topology *topo, int side)
{
    int blocks = topo->layout.grid.rows * topo->layout.grid.cols;
    for (int wave = 0; wave < WAVES; wave++) {
        if (wave)
            table_next_wave(table);
        int band = wave * blocks + (wave % 2 ? blocks - 1 - topo->block : topo->block);
        int end =
            topo->block == TOPO_NONE ? INT32_MIN : side * side * (band + 1) / (WAVES * blocks);
        for (int place = side * side * band / (WAVES * blocks); place < end; place++)
            add_row(table, place, side);
    }
}

static void add_block(Table *table, Box block, int side)
{
    for (int y = block.top; y < block.bottom; y++)
        for (int x = block.left; x < block.right; x++)
            add_row(table, y * side + x, side);
}

static Box block_of(const Topology *topo, int side)
{
    Grid grid = topo->layout.grid;
    if (topo->block == TOPO_NONE)
        return (Box){0};
    return (Box){side * topo->col / grid.cols, side * topo->row / grid.rows,
                 side * (topo->col + 1) / grid.cols, side * (topo->row + 1) / grid.rows};
}

static mathull_code write_table(Job *job, const char *path, ParquetCase what)
{
    job_begin(job, "table");
    if (job_connect(job, (Grid){0, 0})) {
        Box block = block_of(job->topo, what.side);
        TableSpec spec = {"layer",
                          fields,
                          COUNT_OF(fields),
                          SHAPE_ANY,
                          .block = what.spread == STREAMED ? NULL : &block,
                          .in_block_order = what.spread == IN_WAVES,
                          .group_bytes = what.group_bytes};
        Table *table =
            table_open(job, &(mathull_output){.size = sizeof(mathull_output), path}, &spec);
        if (table && what.spread == IN_WAVES)
            add_waves(table, job->topo, what.side);
        else if (table)
            add_block(table, block, what.side);
        table_close(&table);
    }
    return job_end(job);
}

/* No rows; one group; many; and so many that they grow. */
static void same_bytes(Team *team)
{
    static const ParquetCase cases[] = {{.side = 0},
                                        {.side = 5},
                                        {.side = 25, .group_bytes = 2000},
                                        {.side = 25, .group_bytes = 70}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ParquetCase what = cases[i];
        const char *alone = team_path(team, "alone.parquet");
        const char *together = team_path(team, "together.parquet");
        if (team->rank == 0) {
            Job *job = mathull_context_create(MPI_COMM_NULL, NULL);
            CHECK(write_table(job, alone, what) == MATHULL_OK);
            mathull_context_destroy(&job);
        }
        for (; what.spread < SPREAD_COUNT; what.spread++) {
            harness_describe("case %zu, spread %d", i, (int)what.spread);
            CHECK(write_table(team->job, together, what) == MATHULL_OK);
            if (team->rank == 0)
                check_same_file(together, alone);
        }
    }
}

static void test_same_bytes_from_any_team(void)
{
    for_some_teams(same_bytes);
}

static void test_groups_cover_the_stream(void)
{
    TableSpec spec = {.group_bytes = 3};
    for (int64_t offset = 0; offset < 3000; offset++) {
        int64_t group = row_group_at(&spec, offset);
        CHECK(row_group_start(&spec, group) <= offset &&
              offset < row_group_start(&spec, group + 1));
    }
}

static mathull_code write_groups(Team *team)
{
    return write_table(team->job, team_path(team, "t.parquet"),
                       (ParquetCase){BY_IMAGE_ROW, 3, 100});
}

static void no_memory(Team *team)
{
    if (team->size == 1 || (team->size == 4 && team->options.network == MATHULL_MESH))
        check_allocation_failures(team, write_groups);
}

static void test_failures(void)
{
    for_some_teams(no_memory);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(test_same_bytes_from_any_team),
                                 TEST(test_groups_cover_the_stream), TEST(test_failures)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
