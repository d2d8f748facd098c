/* Our inflater against what zlib deflated, whole and damaged. */
#include "base/cpu.h"
#include "image/tiff/even_inflate.h"
#include "support/harness.h"

#include <zlib.h>

static Status status;

/* Literals of few or many values, and matches of every length and distance. */
static Buffer random_samples(uint64_t *seed)
{
    Buffer samples = {0};
    size_t size = (size_t)random_between(seed, 1, INT64_C(2) << random_between(seed, 0, 16));
    int64_t values = INT64_C(1) << random_between(seed, 0, 8);
    while (samples.count < size) {
        int64_t reach = INT64_C(1) << random_between(seed, 0, 15);
        size_t distance = (size_t)random_between(seed, 0, MIN(reach, (int64_t)samples.count));
        for (int64_t left = random_between(seed, 1, 1 << random_between(seed, 0, 9)); left;
             left--) {
            uint8_t rare = (uint8_t)random_between(seed, 0, random_between(seed, 0, values - 1));
            uint8_t next = distance ? samples.items[samples.count - distance] : rare;
            array_push(&samples, next, &status);
        }
    }
    return samples;
}

/* In memory of just its size, so that a sanitizer sees any step past it. */
static Buffer deflated(const Buffer *samples, uint64_t *seed)
{
    z_stream stream = {.next_in = samples->items, .avail_in = (uInt)samples->count / 2};
    deflateInit2(&stream, (int)random_between(seed, 0, 9), Z_DEFLATED, MAX_WBITS,
                 (int)random_between(seed, 1, 9), (int)random_between(seed, 0, Z_FIXED));
    stream.avail_out = 2 * (uInt)samples->count + 100;
    uint8_t *room = stream.next_out = malloc(stream.avail_out);
    deflate(&stream, random_next(seed) % 2 ? Z_SYNC_FLUSH : Z_NO_FLUSH);
    stream.avail_in = (uInt)(samples->count - stream.total_in);
    CHECK(deflate(&stream, Z_FINISH) == Z_STREAM_END);
    Buffer packed = {.items = realloc(room, stream.total_out), .count = stream.total_out};
    deflateEnd(&stream);
    return packed;
}

static size_t inflate_one(EvenStream stream)
{
    even_inflate(&stream, 1, cpu_vector(MATHULL_VECTOR_BEST));
    return stream.size;
}

static void two_at_once_do_not_disturb_each_other(void)
{
    mathull_vector vector = cpu_vector(MATHULL_VECTOR_BEST);
    uint64_t seed = 2;
    for (int trial = 0; trial < 300; trial++) {
        Buffer samples[2];
        Buffer packed[2];
        EvenStream streams[2];
        for (int i = 0; i < 2; i++) {
            samples[i] = random_samples(&seed);
            packed[i] = deflated(&samples[i], &seed);
            packed[i].count /= trial % 6 == i ? 2 : 1;
            streams[i] = (EvenStream){&packed[i], malloc(samples[i].count), samples[i].count, 0};
        }
        even_inflate(streams, 2, vector);
        for (int i = 0; i < 2; i++) {
            bool is_whole = trial % 6 != i && vector != MATHULL_VECTOR_PORTABLE;
            CHECK(streams[i].size == (is_whole ? samples[i].count : 0) &&
                  memcmp(streams[i].out, samples[i].items, streams[i].size) == 0);
            free(streams[i].out);
            array_free(&packed[i]);
            array_free(&samples[i]);
        }
    }
}

static void it_gives_the_samples_or_nothing(void)
{
    mathull_vector vector = cpu_vector(MATHULL_VECTOR_BEST);
    uint64_t seed = 1;
    for (int trial = 0; trial < 600; trial++) {
        harness_describe("trial %d", trial);
        Buffer samples = random_samples(&seed);
        Buffer packed = deflated(&samples, &seed);
        size_t size = samples.count;
        uint8_t *out = malloc(size);
        if (vector != MATHULL_VECTOR_PORTABLE)
            CHECK(inflate_one((EvenStream){&packed, out, size, 0}) == size &&
                  memcmp(out, samples.items, size) == 0);
        CHECK(inflate_one((EvenStream){&packed, out + 1, size - 1, 0}) == 0);
        Buffer cut = {.items = packed.items, .count = random_next(&seed) % packed.count};
        CHECK(inflate_one((EvenStream){&cut, out, size, 0}) == 0);
        for (int flips = 0; flips < 8; flips++) {
            packed.items[random_next(&seed) % (flips % 2 ? packed.count : MIN(packed.count, 60))] ^=
                1U << random_next(&seed) % 8;
            size_t found = inflate_one((EvenStream){&packed, out, size, 0});
            uLongf theirs = size;
            CHECK(!found || memcmp(out, samples.items, size) == 0 ||
                  uncompress(out, &theirs, packed.items, packed.count) == Z_OK);
        }
        free(out);
        array_free(&packed);
        array_free(&samples);
    }
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(it_gives_the_samples_or_nothing),
                                 TEST(two_at_once_do_not_disturb_each_other)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
