/* A square of side s + 1 lies within one figure if and only if its s x s junctions do. So the
 * medial axis transform of the junctions serves figures that touch each other too. */
#include "figures/inscribed.h"

#include "base/index.h"
#include "figures/junctions.h"
#include "figures/labels.h"
#include "mat/transform.h"

/* The figures in which a square of this block starts. */
typedef struct {
    Status *status;
    LabelReader *labels;
    Index index;        /* of their first pixels */
    KeyedArray figures; /* first pixel, and the largest side so far */
} Tally;

static void tally_side(Tally *tally, uint64_t first, int32_t side)
{
    size_t number = index_add(&tally->index, first, tally->status);
    if (number == tally->figures.count)
        array_push(&tally->figures, ((Keyed){first, 0}), tally->status);
    if (status_ok(tally->status))
        tally->figures.items[number].value =
            MAX(tally->figures.items[number].value, (uint64_t)side);
}

static void tally_row(const SquareRow *squares, void *user)
{
    Tally *tally = user;
    const LabelRow *labels = NULL;
    do
        labels = label_reader_next(tally->labels);
    while (labels && labels->row.y < squares->y);

    const Square *square = squares->maximal;
    const Square *end = square + squares->maximal_count;
    for (size_t i = 0; labels && i < labels->row.count && square < end; i++) {
        Run run = labels->row.runs[i];
        int32_t largest = 0;
        for (; square < end && square->col < run.end; square++)
            if (square->col >= run.start)
                largest = MAX(largest, square->side);
        if (largest && status_ok(tally->status))
            tally_side(tally, labels->firsts[i], largest + 1);
    }
}

static void keep_larger(const Census *census, Keyed found, int32_t *sides)
{
    int32_t *side = &sides[search_keyed(census->order.items, census->order.count, found.key)];
    *side = MAX(*side, (int32_t)found.value);
}

static int32_t *tell_owners(const Census *census, const KeyedArray *found)
{
    Job *job = census->survey->job;
    int32_t *sides = memory_new(census->order.count, sizeof *sides, &job->status);
    for (size_t i = 0; sides && i < census->order.count; i++)
        sides[i] = 1;
    Buffer mail = {0};
    for (size_t i = 0; sides && i < found->count && job_ok(job); i++) {
        int owner = survey_owner(census->survey, found->items[i].key);
        if (owner == job->topo->block)
            keep_larger(census, found->items[i], sides);
        else
            mail_post(&mail, owner, &found->items[i], sizeof(Keyed), &job->status);
    }
    topo_route(job->topo, &mail);
    for (Parcel *p = mail_next(&mail, NULL); sides && p; p = mail_next(&mail, p))
        keep_larger(census, *(const Keyed *)parcel_data(p), sides);
    array_free(&mail);
    return sides;
}

void census_inscribe_squares(Census *census)
{
    const Survey *survey = census->survey;
    Job *job = survey->job;
    Bitmap junctions;
    ledger_phase(&job->ledger, "junctions");
    junctions_read(&junctions, survey);

    Tally tally = {.status = &job->status, .labels = label_reader_open(census)};
    transform_by_sweep(&(Transform){.job = job,
                                    .partition = &survey->partition,
                                    .pixels = &junctions,
                                    .take = tally_row,
                                    .user = &tally});
    label_reader_close(&tally.labels);
    index_free(&tally.index);
    bitmap_free(&junctions);

    census->square_sides = tell_owners(census, &tally.figures);
    array_free(&tally.figures);
}
