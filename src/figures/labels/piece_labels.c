#include "figures/labels/piece_labels.h"

#include "figures/core/lookup.h"

typedef struct {
    uint64_t first;
    Label label;
} HomeLabel;

Label label_of_home(const PieceLabels *labels, uint64_t first)
{
    for (uint64_t low = 0, high = labels->home_count; low < high;) {
        uint64_t middle = (low + high) / 2;
        const HomeLabel *home = spool_item(labels->homes, middle, sizeof *home, false);
        if (!home)
            break;
        if (home->first == first)
            return home->label;
        if (home->first < first)
            low = middle + 1;
        else
            high = middle;
    }
    return (Label){0};
}

static Label *label_at(PieceLabels *labels, uint64_t place, bool to_change)
{
    return spool_item(&labels->by_place, place, sizeof(Label), to_change);
}

static void label_own_figures(PieceLabels *labels)
{
    Store *store = labels->store;
    bool are_connected = request_wants_connected(store->request);
    uint64_t offset;
    for (Figure figure = {0}; store_next_place(store, &figure, &offset);) {
        Label label = {(uint64_t)figure.id, figure.number};
        Label *entry = are_connected ? label_at(labels, figure.next_place - 1, true) : NULL;
        if (entry)
            *entry = label;
        if (are_connected &&
            place_kind(spool_word(&store->places, figure.next_place - 1)) != PLACE_CUT)
            continue;
        const uint8_t *record = spool_entry(&store->records, offset, &figure.record_size);
        HomeLabel *home = spool_item(labels->homes, labels->home_count++, sizeof *home, true);
        if (record && home)
            *home = (HomeLabel){record_first(record), label};
    }
}

static int owner_of_first(uint64_t first, const void *labels)
{
    return request_owner(((const PieceLabels *)labels)->store->request, first);
}

static uint64_t id_of_first(uint64_t first, const void *labels)
{
    return label_of_home(labels, first).id;
}

static void label_merged_pieces(PieceLabels *labels)
{
    const Store *store = labels->store;
    Job *job = store->request->job;
    ARRAY(uint64_t) ids = {0};
    Index foreign = {0};
    array_append(&ids, store->homes.items, store->homes.count, &job->status);
    lookup_all(job->topo, &(Directory){owner_of_first, id_of_first, labels}, ids.items, ids.count);
    for (size_t i = 0; i < ids.count && job_ok(job); i++) {
        ForeignFigure figure = {store->homes.items[i],
                                owner_of_first(store->homes.items[i], labels)};
        Label label = label_of_home(labels, figure.first);
        if (ids.items[i] && !label.id) {
            size_t index = index_add(&foreign, figure.first, &job->status);
            if (index == labels->foreign.count)
                array_push(&labels->foreign, figure, &job->status);
            label = (Label){ids.items[i], ADDRESS_FOREIGN + index};
        }
        array_push(&labels->by_merged, label, &job->status);
    }
    array_free(&ids);
    index_free(&foreign);
}

/* A piece is taken in by an earlier one, whose label is known by then. */
static void label_other_places(PieceLabels *labels)
{
    Store *store = labels->store;
    for (uint64_t i = 0; i < store->settled && job_ok(store->request->job); i++) {
        uint64_t place = spool_word(&store->places, i);
        const Label *known = NULL;
        if (place_kind(place) == PLACE_JOINED)
            known = label_at(labels, place_number(place), false);
        else if (place_kind(place) == PLACE_CUT)
            known = &labels->by_merged.items[place_number(place)];
        if (!known)
            continue;
        Label label = *known;
        Label *entry = label_at(labels, i, true);
        if (entry)
            *entry = label;
    }
}

void piece_labels_find(PieceLabels *labels, Store *store)
{
    Job *job = store->request->job;
    counters_phase(&job->counters, "label");
    *labels = (PieceLabels){store, .by_place = {.scratch = &job->scratch},
                            .homes = memory_new(1, sizeof(Spool), &job->status)};
    if (labels->homes) {
        labels->homes->scratch = &job->scratch;
        label_own_figures(labels);
    }
    label_merged_pieces(labels);
    if (request_wants_connected(store->request))
        label_other_places(labels);
}

void piece_labels_free(PieceLabels *labels)
{
    spool_free(&labels->by_place);
    array_free(&labels->by_merged);
    array_free(&labels->foreign);
    if (labels->homes)
        spool_free(labels->homes);
    free(labels->homes);
}
