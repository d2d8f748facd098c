#include "figures/labels/value_labels.h"

static void load_stripe(ValueLabels *known, const PieceLabels *labels, size_t stripe)
{
    ValueParts *loose = &labels->store->loose;
    Status *status = &labels->store->request->job->status;
    uint64_t start = stripe ? loose->stripes.items[stripe - 1].homes_end : 0;
    KeyedArray firsts = {0};
    for (uint64_t i = start / sizeof(Keyed);
         i < loose->stripes.items[stripe].homes_end / sizeof(Keyed); i++) {
        const Keyed *home = spool_item(&loose->homes, i, sizeof *home, false);
        if (home)
            array_push(&firsts, ((Keyed){home->value, home->key}), status);
    }
    sort_keyed(firsts.items, firsts.count, status); /* so that no page is needed twice */
    value_labels_free(known);
    for (size_t i = 0; i < firsts.count && status_ok(status); i++)
        if (index_add(&known->values, firsts.items[i].value, status) == known->labels.count)
            array_push(&known->labels, label_of_home(labels, firsts.items[i].key), status);
    array_free(&firsts);
}

void value_labels_advance(ValueLabels *known, const PieceLabels *labels, int32_t row)
{
    const ValueParts *loose = &labels->store->loose;
    size_t stripe = value_parts_stripe_at(loose, row);
    if (stripe < known->next_stripe || stripe == loose->stripes.count)
        return;
    load_stripe(known, labels, stripe);
    known->next_stripe = stripe + 1;
}

const Label *value_labels_find(const ValueLabels *known, const PieceLabels *labels, uint64_t value)
{
    size_t own = index_find(&known->values, value);
    if (own < known->labels.count)
        return &known->labels.items[own];
    size_t merged = index_find(&labels->store->merged, value);
    return merged == INDEX_NONE ? NULL : &labels->by_merged.items[merged];
}

void value_labels_free(ValueLabels *known)
{
    index_free(&known->values);
    array_free(&known->labels);
}
