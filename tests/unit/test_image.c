/* From samples to runs, piece by piece, against plain loops over pixels. */
#include "base/cpu.h"
#include "image/plan.h"
#include "image/source/unpack.h"
#include "image/workload.h"
#include "runs/find_runs.h"
#include "support/harness.h"

#include <math.h>
#include <tiff.h>

enum { WIDTH = 200 };

static Status status;

static bool selects(const char *values, SampleType type, uint64_t sample)
{
    Selection selection;
    CHECK(selection_parse(&selection,
                          &(mathull_selection){sizeof(mathull_selection), .values = values}, type,
                          &status));
    bool found = selection_has(&selection, sample);
    selection_free(&selection);
    return found;
}

static uint64_t bits_of(float number)
{
    return sample_load((const uint8_t *)&number, sizeof number);
}

static void selections_compare_in_the_samples_own_type(void)
{
    for (int value = -128; value < 128; value++) {
        CHECK(selects("-5.5..2.5, 100.., ..-120,7,300", MATHULL_INT8, (uint8_t)value) ==
              ((value >= -5 && value <= 2) || value >= 100 || value <= -120 || value == 7));
        CHECK(selects(NULL, MATHULL_INT8, (uint8_t)value) == (value != 0));
    }
    CHECK(selects("18446744073709551614", MATHULL_UINT64, UINT64_MAX - 1));
    CHECK(!selects("18446744073709551614", MATHULL_UINT64, UINT64_MAX));
    CHECK(selects("..-9223372036854775808", MATHULL_INT64, UINT64_C(1) << 63));
    CHECK(selects("0.1", MATHULL_FLOAT32, bits_of(0.1F)));
    CHECK(selects("0", MATHULL_FLOAT32, bits_of(-0.0F)));
    CHECK(!selects(NULL, MATHULL_FLOAT32, bits_of(-0.0F)));
    CHECK(selects(NULL, MATHULL_FLOAT32, 1) && selects("..", MATHULL_FLOAT32, bits_of(-INFINITY)));
    CHECK(!selects("..", MATHULL_FLOAT32, bits_of(NAN)));
    for (int quarters = -12; quarters <= 12; quarters++)
        CHECK(selects("-2..-1,-0.25..0.5", MATHULL_FLOAT32, bits_of((float)quarters / 4)) ==
              ((quarters >= -8 && quarters <= -4) || (quarters >= -1 && quarters <= 2)));
}

static void wrong_selections_are_misuse(void)
{
    static const char *const wrong[][2] = {{""},    {"1,"},      {"a"},        {"5..2"},
                                           {"nan"}, {"1..2..3"}, {NULL, "16"}, {NULL, "1.5"}};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        Status own = {0};
        Selection selection;
        mathull_selection request = {sizeof request, .values = wrong[i][0], .bits = wrong[i][1]};
        CHECK(!selection_parse(&selection, &request, MATHULL_UINT16, &own));
        CHECK(own.code == MATHULL_MISUSED);
        selection_free(&selection);
    }
}

/* Pixels hold a run's value plus one, or 0. Checks that the runs are maximal. */
static void paint(RunView view, uint64_t pixels[WIDTH])
{
    memset(pixels, 0, WIDTH * sizeof *pixels);
    for (size_t i = 0; i < view.count; i++) {
        CHECK(view.runs[i].start < view.runs[i].end);
        CHECK(!i || view.runs[i - 1].end < view.runs[i].start ||
              (view.values && view.values[i - 1] != view.values[i]));
        for (int32_t x = view.runs[i].start; x < view.runs[i].end; x++)
            pixels[x] = view.values ? view.values[i] / 2 + 1 : 1;
    }
}

static void check_sieve(RunFinder finder, uint64_t *seed)
{
    int bytes = sample_bytes(finder.type);
    uint64_t kinds[6];
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        kinds[i] = random_next(seed) >> (64 - 8 * bytes);
    ValueRange ranges[] = {{MIN(kinds[0], kinds[1]), MAX(kinds[0], kinds[1])},
                           {kinds[2], kinds[2]}};
    finder.values = (ValueSet){ranges, 2, 2};
    finder.bits = random_between(seed, 0, 2) ? 0 : kinds[3] & kinds[4];
    uint8_t memory[2 * ROW_MARGIN + WIDTH * 8];
    int64_t steady = random_between(seed, 0, 40);
    for (size_t i = 0, kind = 0; i < sizeof memory; i += (size_t)bytes) {
        kind = random_between(seed, 0, steady) ? kind : (size_t)random_between(seed, 0, 5);
        sample_store(memory + i, bytes, kinds[kind]);
    }
    Run cols = {(int32_t)random_between(seed, 0, 7), 0};
    cols.end = cols.start + (int32_t)(seed[0] % 2 ? random_between(seed, 1, 192) : 128);
    RunList runs = {0};
    CHECK(find_runs(&finder, memory + ROW_MARGIN, cols, &runs, &status));
    uint64_t pixels[WIDTH];
    paint(run_list_view(&runs), pixels);
    Selection selection = {.values = finder.values, .bits = finder.bits};
    for (int32_t x = 0; x < WIDTH; x++) {
        uint64_t value = sample_load(memory + ROW_MARGIN + (x - cols.start) * bytes, bytes);
        bool in = x >= cols.start && x < cols.end && selection_has(&selection, value);
        CHECK(pixels[x] == (!in ? 0 : finder.keeps_values ? value / 2 + 1 : 1));
    }
    run_list_free(&runs);
}

static void every_vector_path_finds_the_runs(void)
{
    uint64_t seed = 1;
    for (mathull_vector path = MATHULL_VECTOR_PORTABLE; path <= MATHULL_VECTOR_AVX512; path++)
        for (int trial = 0; trial < 2000; trial++) {
            harness_describe("path %d, trial %d", (int)path, trial);
            check_sieve((RunFinder){.type = (SampleType)(trial % 10),
                                    .keeps_values = trial / 10 % 2,
                                    .vector = cpu_vector(path)},
                        &seed);
        }
}

static RunList random_runs(uint64_t *seed, bool has_values)
{
    RunList list = {0};
    for (int32_t x = 0, end; x < WIDTH; x = end) {
        end = x + (int32_t)random_between(seed, 1, 12);
        uint64_t value = 2 * (uint64_t)random_between(seed, 0, 2);
        if (value && end <= WIDTH)
            run_list_append(&list, (RunView){&(Run){x, end}, has_values ? &value : NULL, 1},
                            &status);
    }
    return list;
}

static void runs_combine_like_their_pixels(void)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 500; trial++) {
        RunList lists[5] = {random_runs(&seed, trial % 2), random_runs(&seed, false)};
        RunView a = run_list_view(&lists[0]);
        RunView b = run_list_view(&lists[1]);
        run_list_append_common(&lists[2], a, b, &status);
        run_list_append_rest(&lists[3], a, b, &status);
        run_list_append_union(&lists[4], (RunView){a.runs, NULL, a.count}, b, &status);
        uint64_t pixels[5][WIDTH];
        for (int i = 0; i < 5; i++) {
            paint(run_list_view(&lists[i]), pixels[i]);
            run_list_free(&lists[i]);
        }
        for (int x = 0; x < WIDTH; x++)
            CHECK(pixels[2][x] == (pixels[1][x] ? pixels[0][x] : 0) &&
                  pixels[3][x] == (pixels[1][x] ? 0 : pixels[0][x]) &&
                  pixels[4][x] == (pixels[0][x] || pixels[1][x]));
    }
}

static void odd_widths_unpack_most_significant_bit_first(void)
{
    uint64_t seed = 3;
    uint8_t row[40 * 3 * 8];
    for (size_t i = 0; i < sizeof row; i++)
        row[i] = (uint8_t)random_next(&seed);
    for (int trial = 0; trial < 4 * 63; trial++) {
        Packing packing;
        bool is_signed = trial / 63 % 2;
        CHECK(packing_choose(&packing, is_signed ? SAMPLEFORMAT_INT : SAMPLEFORMAT_UINT,
                             1 + trial % 63, trial < 126 ? 1 : 3));
        int bytes = sample_bytes(packing.type);
        uint8_t out[37 * 8];
        unpack_row(packing, row, packing.bands - 1, 3, 37, out);
        for (int i = 0; i < 37 && packing.bits != 8 * bytes; i++) {
            int first = ((i + 4) * packing.bands - 1) * packing.bits;
            int64_t want = 0;
            for (int bit = first; bit < first + packing.bits; bit++)
                want = 2 * want +
                       (row[bit / 8] >> (7 - bit % 8) & 1) * (is_signed && bit == first ? -1 : 1);
            CHECK(sample_cell(packing.type, sample_load(out + i * bytes, bytes)).as.integer ==
                  want);
        }
    }
}

static void half_floats_widen_exactly(void)
{
    static const uint16_t halves[] = {0x3c00, 0xc100, 0x0001, 0x7bff, 0x8000, 0xfc00, 0x7e00};
    static const float wanted[] = {1, -2.5F, 0x1p-24F, 65504, 0, -INFINITY};
    float out[COUNT_OF(halves)];
    unpack_row((Packing){MATHULL_FLOAT32, 16, 1}, (const uint8_t *)halves, 0, 0, COUNT_OF(halves),
               (uint8_t *)out);
    for (size_t i = 0; i < COUNT_OF(wanted); i++)
        CHECK(bits_of(out[i]) == bits_of(wanted[i]));
    CHECK(isnan(out[6]));
}

static void blocks_are_cut_to_equal_work(void)
{
    enum { TILES = 24, SIDE = TILES * 256, BLOCKS = 16 };
    float costs[TILES * TILES];
    for (int i = 0; i < TILES * TILES; i++)
        costs[i] = i % TILES >= TILES / 2 && i / TILES >= TILES / 2 ? 1e6F : 2e3F;
    Source source = {.header = {.box = {0, 0, SIDE, SIDE},
                                .tile_width = 256,
                                .tile_height = 256,
                                .cost_rows = TILES,
                                .cost_cols = TILES,
                                .cost_width = 256,
                                .cost_height = 256},
                     .costs = costs};
    Image image = {.width = SIDE, .height = SIDE, .source_count = 1, .sources = &source};
    Workload work;
    CHECK(workload_estimate(&work, &image, &status));
    double mean = workload_in(&work, source.header.box) / BLOCKS;
    /* Left to choose, the planner spares the small writes of blocks side by side, although 12 busy
     * rows of tiles then fall to 16 blocks. */
    for (int side = 0; side <= 4; side += 4) {
        Partition partition;
        CHECK(partition_plan(&partition, &image, BLOCKS, (Grid){side, side}, &status));
        CHECK(partition.grid.cols == (side ? side : 1));
        for (int block = 0; block < BLOCKS; block++) {
            Box box = partition_box(&partition, block);
            CHECK(workload_in(&work, box) < (side ? 1.1 : 1.1 * 16 / 12) * mean);
            CHECK(box.left % 256 == 0 && box.top % 256 == 0);
        }
        partition_free(&partition);
    }
    free(work.sums);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(selections_compare_in_the_samples_own_type),
                                 TEST(wrong_selections_are_misuse),
                                 TEST(every_vector_path_finds_the_runs),
                                 TEST(runs_combine_like_their_pixels),
                                 TEST(odd_widths_unpack_most_significant_bit_first),
                                 TEST(half_floats_widen_exactly),
                                 TEST(blocks_are_cut_to_equal_work)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
