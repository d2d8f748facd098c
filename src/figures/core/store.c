#include "figures/core/store.h"

#include "blocks/reading_order.h"

enum { FETCH_AHEAD = 12 };

void census_fill(Census *census, size_t place, const Piece *figure)
{
    census->order.items[place].value = census->records.count;
    record_append(&census->records, figure, census->survey->needs, &census->survey->job->status);
}

void census_add(Census *census, const Piece *figure)
{
    KeyedArray *order = &census->order;
    if (survey_wants_connected(census->survey))
        census_fill(census, search_keyed(order->items, order->count, figure->first), figure);
    else if (array_push(order, (Keyed){.key = figure->first}, &census->survey->job->status))
        census_fill(census, order->count - 1, figure);
}

static void tidy_order(Census *census)
{
    KeyedArray *order = &census->order;
    size_t kept = 0;
    for (size_t i = 0; i < order->count; i++) {
        order->items[kept] = order->items[i];
        kept += order->items[i].value < PLACE_OPEN;
    }
    order->count = kept;
    if (!survey_wants_connected(census->survey))
        sort_keyed(order->items, order->count, &census->survey->job->status);
}

/* Blocks of whole rows follow each other in reading order, so each counts as one line. */
static size_t line_of(const Survey *survey, uint64_t first)
{
    const Partition *partition = &survey->partition;
    return partition->grid.cols == 1 ? 0 : (size_t)(key_row(first) - partition->block.top);
}

void census_number(Census *census)
{
    const Survey *survey = census->survey;
    Job *job = survey->job;
    ledger_phase(&job->ledger, "number");
    size_t lines = (size_t)box_height(survey->partition.block);
    if (survey->partition.grid.cols == 1)
        lines = MIN(lines, 1);
    tidy_order(census);
    census->ids_before = memory_new(lines, sizeof *census->ids_before, &job->status);
    for (size_t i = 0; i < census->order.count && job_ok(job); i++)
        census->ids_before[line_of(survey, census->order.items[i].key)]++;
    census->total = reading_order_offsets(job->topo, census->ids_before, lines);
}

bool census_next(const Census *census, Figure *figure)
{
    const Survey *survey = census->survey;
    if (figure->walked == census->order.count || !job_ok(survey->job))
        return false;
    size_t soon = MIN(figure->walked + FETCH_AHEAD, census->order.count - 1);
    __builtin_prefetch(census->records.items + census->order.items[soon].value);
    Keyed entry = census->order.items[figure->walked++];
    size_t line = line_of(survey, entry.key);
    if (!figure->id || line != line_of(survey, figure->piece.first))
        figure->id = census->ids_before[line];
    figure->id++;
    figure->square_side = census->square_sides ? census->square_sides[figure->walked - 1] : 0;
    figure->hull =
        record_read(census->records.items + entry.value, entry.key, survey->needs, &figure->piece);
    return true;
}

void census_free(Census *census)
{
    array_free(&census->records);
    array_free(&census->order);
    border_free(&census->border);
    pool_free(&census->cut);
    pool_free(&census->loose);
    array_free(&census->homes);
    array_free(&census->tickets);
    free(census->ids_before);
    free(census->square_sides);
}
