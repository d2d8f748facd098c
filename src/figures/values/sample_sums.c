#include "figures/values/sample_sums.h"

#include "figures/labels/figure_totals.h"

#include <math.h>

/* A run has at most 2^27 pixels, so the squares of numbers this short add up within 128 bits. */
enum { SHORT_BITS = 50, USUAL_BITS = 40 };

static const uint64_t top_bit = UINT64_C(1) << 63;

/* magnitude * 2^exponent */
typedef struct {
    uint64_t magnitude;
    int exponent;
    bool is_negative;
} Term;

/* The sums under one run. Most samples of a run are short multiples of one power of two, and are
 * added up as such before they go to the figure's long sums. */
typedef struct {
    int64_t count;
    uint64_t inverse_least, most;
    int exponent;
    uint64_t bits; /* that any of those multiples has */
    Int128 sum;
    Uint128 squares;
} ShortSums;

static size_t size_for(ExactRange range)
{
    return sizeof(SampleSums) + range.words * sizeof(uint64_t);
}

void summer_open(SampleSummer *summer, Accumulation *use, SampleType type)
{
    const Image *image = use->request->image;
    int bits = sample_is_float(type) ? 1 : 8 * sample_bytes(type);
    *summer =
        (SampleSummer){use, type, exact_range(0, bits, (int64_t)image->width * image->height)};
    use->size = size_for(summer->range);
}

static void widen_totals(Spool *totals, const ExactRange *wide, const ExactRange *range)
{
    Spool widened = {.scratch = totals->scratch};
    size_t in_a_page = SPOOL_PAGE / size_for(*range);
    for (size_t i = 0; i < totals->pages.count * in_a_page; i++) {
        const SampleSums *sums = spool_item(totals, i, size_for(*range), false);
        if (sums && !sums->count)
            continue;
        SampleSums *copy = sums ? spool_item(&widened, i, size_for(*wide), true) : NULL;
        if (!copy)
            break;
        *copy = *sums;
        exact_widen(wide, copy->exact, range, sums->exact);
        spool_drop_before(totals, i / in_a_page * SPOOL_PAGE);
    }
    spool_move(totals, &widened);
}

/* For terms from 2^low to below 2^high. */
static void make_room(SampleSummer *summer, int low, int high)
{
    ExactRange *range = &summer->range;
    if (low >= range->low && high <= range->high)
        return;
    ExactRange wide = exact_range(MIN(low, range->low), MAX(high, range->high), range->most_terms);
    if (wide.words != range->words)
        for (size_t i = 0; i < COUNT_OF(summer->use->totals); i++)
            widen_totals(&summer->use->totals[i], &wide, range);
    *range = wide;
    summer->use->size = size_for(wide);
}

/* A figure's sums, with room for terms that have any of these bits, times 2^exponent. */
static SampleSums *sums_for(SampleSummer *summer, uint64_t address, uint64_t bits, int exponent)
{
    if (bits)
        make_room(summer, exponent + __builtin_ctzll(bits), exponent + 64 - __builtin_clzll(bits));
    return figure_total(summer->use, address);
}

static void add_long_term(SampleSummer *summer, uint64_t address, Term term, int64_t times)
{
    SampleSums *sums = sums_for(summer, address, term.magnitude, term.exponent);
    if (!sums)
        return;
    const ExactRange *range = &summer->range;
    Uint128 square = (Uint128)term.magnitude * term.magnitude;
    sums->count += times;
    exact_add(range, sums->exact, (Uint128)term.magnitude * (uint64_t)times, term.exponent,
              term.is_negative);
    exact_add_square(range, sums->exact, (Uint128)(uint64_t)square * (uint64_t)times,
                     2 * term.exponent);
    exact_add_square(range, sums->exact, (square >> 64) * (uint64_t)times, 2 * term.exponent + 64);
}

static void add_short_sums(SampleSummer *summer, uint64_t address, const ShortSums *more)
{
    SampleSums *sums = sums_for(summer, address, more->bits, more->exponent);
    if (!sums)
        return;
    sums->count += more->count;
    sums->inverse_least = MAX(sums->inverse_least, more->inverse_least);
    sums->most = MAX(sums->most, more->most);
    exact_add(&summer->range, sums->exact, (Uint128)(more->sum < 0 ? -more->sum : more->sum),
              more->exponent, more->sum < 0);
    exact_add_square(&summer->range, sums->exact, more->squares, 2 * more->exponent);
}

static int unused_bits(SampleType type)
{
    return 64 - 8 * sample_bytes(type);
}

uint64_t sample_of_rank(SampleType type, uint64_t rank)
{
    if (sample_is_float(type))
        rank = rank & top_bit ? rank ^ top_bit : ~rank;
    else if (sample_is_signed(type))
        rank ^= top_bit;
    return rank >> unused_bits(type);
}

/* A float of so many bits of fraction and of exponent. False for an infinity. */
static inline bool split_float(uint64_t sample, int fraction_bits, int exponent_bits, Term *term)
{
    int most = (1 << exponent_bits) - 1;
    int biased = (int)(sample >> fraction_bits) & most;
    uint64_t one = UINT64_C(1) << fraction_bits;
    *term =
        (Term){(sample & (one - 1)) | (biased ? one : 0), MAX(biased, 1) - most / 2 - fraction_bits,
               sample >> (fraction_bits + exponent_bits)};
    return biased != most;
}

/* Whether the term is a short multiple of the sums' power of two, which the first term chooses. */
static inline bool shorten(ShortSums *sums, Term *term, bool is_float)
{
    if (!is_float || !term->magnitude)
        return !(term->magnitude >> SHORT_BITS);
    int zeros = __builtin_ctzll(term->magnitude);
    int high = term->exponent + 64 - __builtin_clzll(term->magnitude);
    if (!sums->bits)
        sums->exponent = high - USUAL_BITS;
    int shift = term->exponent + zeros - sums->exponent;
    if (shift < 0 || high - sums->exponent > SHORT_BITS)
        return false;
    term->magnitude = term->magnitude >> zeros << shift;
    return true;
}

/* `form` is a float's type, or else MATHULL_INT64 or MATHULL_UINT64. It is a constant, so that each
 * has a loop of its own. */
static inline __attribute__((always_inline)) void add_samples(SampleSummer *summer,
                                                              uint64_t address, const RunRow *row,
                                                              size_t first, Run cols,
                                                              SampleType form)
{
    int unused = unused_bits(summer->type);
    ShortSums sums = {0};
    bool has_any = false;
    for (size_t i = first; i < row->count && row->runs[i].start < cols.end; i++) {
        int64_t times = MIN(row->runs[i].end, cols.end) - MAX(row->runs[i].start, cols.start);
        uint64_t sample = row->values[i];
        uint64_t rank = sample << unused;
        uint64_t sign = form == MATHULL_UINT64 ? 0 : -(rank >> 63);
        Term term = {.magnitude = sample};
        if (form == MATHULL_INT64)
            term = (Term){((uint64_t)((int64_t)rank >> unused) ^ sign) - sign, 0, sign};
        if ((form == MATHULL_FLOAT32 && !split_float(sample, 23, 8, &term)) ||
            (form == MATHULL_FLOAT64 && !split_float(sample, 52, 11, &term)))
            continue;
        rank ^= sample_is_float(form) ? sign | top_bit : form == MATHULL_INT64 ? top_bit : 0;
        sums.inverse_least = MAX(sums.inverse_least, ~rank);
        sums.most = MAX(sums.most, rank);
        has_any = true;
        if (!shorten(&sums, &term, sample_is_float(form))) {
            add_long_term(summer, address, term, times);
            continue;
        }
        sums.count += times;
        sums.bits |= term.magnitude;
        sums.sum += (Int128)(int64_t)((term.magnitude ^ sign) - sign) * times;
        sums.squares += (Uint128)term.magnitude * term.magnitude * (uint64_t)times;
    }
    if (has_any)
        add_short_sums(summer, address, &sums);
}

void summer_add(SampleSummer *summer, uint64_t address, const RunRow *samples, size_t first,
                Run cols)
{
    if (summer->type == MATHULL_FLOAT32)
        add_samples(summer, address, samples, first, cols, MATHULL_FLOAT32);
    else if (summer->type == MATHULL_FLOAT64)
        add_samples(summer, address, samples, first, cols, MATHULL_FLOAT64);
    else if (sample_is_signed(summer->type))
        add_samples(summer, address, samples, first, cols, MATHULL_INT64);
    else
        add_samples(summer, address, samples, first, cols, MATHULL_UINT64);
}

void summer_agree(SampleSummer *summer)
{
    int64_t ends[2] = {-summer->range.low, summer->range.high};
    if (topo_max(summer->use->request->job->topo, ends, COUNT_OF(ends)))
        make_room(summer, (int)-ends[0], (int)ends[1]);
}

void summer_join(const SampleSummer *summer, SampleSums *into, const SampleSums *more)
{
    into->count += more->count;
    into->inverse_least = MAX(into->inverse_least, more->inverse_least);
    into->most = MAX(into->most, more->most);
    exact_join(&summer->range, into->exact, more->exact);
}
