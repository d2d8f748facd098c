/* Many may want the same label: a large figure meets a seam all along it. So a request goes to its
 * keeper's column first, and wherever it stops, those for one label become one. */
#include "figures/miller_stout/label_table.h"

typedef enum { HOP_TO_LEVEL, HOP_TO_COLUMN, HOP_TO_KEEPER, HOP_COUNT } TableHop;

static TableHop first_hop(const LabelTable *table, TableUser user)
{
    return user == FROM_BLOCKS && table->subgrid.level ? HOP_TO_LEVEL : HOP_TO_COLUMN;
}

/* On the base a label stays with its pixel, whose block has no more of them than its border has
 * pixels. A node above has many blocks under it, so there they are scattered. */
static int keeper_of(const LabelTable *table, uint64_t label)
{
    int home = request_owner(table->request, label);
    return table->subgrid.level
               ? subgrid_pick_node(table->request->job->topo, table->subgrid, home, hash_mix(label))
               : home;
}

static int next_stop(const LabelTable *table, TableHop hop, uint64_t label)
{
    int keeper = keeper_of(table, label);
    if (hop != HOP_TO_COLUMN)
        return keeper;
    int cols = table->request->partition.grid.cols;
    int node = subgrid_own_node(table->request->job->topo, table->subgrid);
    return node - node % cols + keeper % cols;
}

static void send_onwards(const LabelTable *table, TableHop hop, Buffer *mail)
{
    (hop == HOP_TO_LEVEL ? subgrid_rise : subgrid_cross)(table->request->job->topo, table->subgrid,
                                                         mail);
}

static void send_back(const LabelTable *table, TableHop hop, Buffer *mail)
{
    (hop == HOP_TO_LEVEL ? subgrid_fall : subgrid_cross)(table->request->job->topo, table->subgrid,
                                                         mail);
}

static void keep_least(Index *labels, LabelArray *values, Keyed pair, Status *status)
{
    size_t i = array_reserve(values, 1, status) ? index_add(labels, pair.key, status) : INDEX_NONE;
    if (i == values->count)
        values->items[values->count++] = pair.value;
    else if (i != INDEX_NONE)
        values->items[i] = MIN(values->items[i], pair.value);
}

static void post_least(const LabelTable *table, TableHop hop, const KeyedArray *pairs, Buffer *mail)
{
    Status *status = &table->request->job->status;
    Index labels = {0};
    LabelArray least = {0};
    for (size_t i = 0; i < pairs->count; i++)
        keep_least(&labels, &least, pairs->items[i], status);
    for (size_t i = 0, posted = 0; i < pairs->count && status_ok(status); i++) {
        uint64_t label = pairs->items[i].key;
        if (posted < least.count && index_find(&labels, label) == posted)
            mail_post(mail, next_stop(table, hop, label), &(Keyed){label, least.items[posted++]},
                      sizeof(Keyed), status);
    }
    index_free(&labels);
    array_free(&least);
}

void label_table_write(LabelTable *table, TableUser user, KeyedArray *pairs)
{
    Status *status = &table->request->job->status;
    for (TableHop hop = first_hop(table, user); hop < HOP_COUNT; hop++) {
        Buffer mail = {0};
        post_least(table, hop, pairs, &mail);
        send_onwards(table, hop, &mail);
        pairs->count = 0;
        for (Parcel *parcel = NULL; (parcel = mail_next(&mail, parcel));)
            array_push(pairs, *(const Keyed *)parcel_data(parcel), status);
        array_free(&mail);
    }
    for (size_t i = 0; i < pairs->count; i++)
        keep_least(&table->labels, &table->values, pairs->items[i], status);
    array_free(pairs);
}

static void look_up(const Index *keys, const LabelArray *values, LabelArray *labels)
{
    for (size_t i = 0; i < labels->count; i++) {
        size_t found = index_find(keys, labels->items[i]);
        if (found < values->count)
            labels->items[i] = values->items[found];
    }
}

static void post_distinct(const LabelTable *table, TableHop hop, const LabelArray *labels,
                          Buffer *mail)
{
    Status *status = &table->request->job->status;
    Index posted = {0};
    for (size_t i = 0; i < labels->count && status_ok(status); i++) {
        uint64_t label = labels->items[i];
        size_t before = posted.count;
        if (index_add(&posted, label, status) == before)
            mail_post(mail, next_stop(table, hop, label), &label, sizeof label, status);
    }
    index_free(&posted);
}

/* A label that has no value needs no answer. */
static void read_from(const LabelTable *table, TableHop hop, LabelArray *labels)
{
    Status *status = &table->request->job->status;
    if (hop == HOP_COUNT) {
        look_up(&table->labels, &table->values, labels);
        return;
    }
    Buffer questions = {0};
    post_distinct(table, hop, labels, &questions);
    send_onwards(table, hop, &questions);
    LabelArray values = {0};
    for (Parcel *parcel = NULL; (parcel = mail_next(&questions, parcel));)
        array_push(&values, *(const uint64_t *)parcel_data(parcel), status);
    read_from(table, hop + 1, &values);

    Buffer answers = {0};
    Parcel *parcel = NULL;
    for (size_t i = 0; i < values.count && status_ok(status); i++) {
        parcel = mail_next(&questions, parcel);
        Keyed answer = {*(const uint64_t *)parcel_data(parcel), values.items[i]};
        if (answer.value != answer.key)
            mail_post(&answers, parcel->from, &answer, sizeof answer, status);
    }
    send_back(table, hop, &answers);
    Index answered = {0};
    values.count = 0;
    for (parcel = NULL; (parcel = mail_next(&answers, parcel));)
        keep_least(&answered, &values, *(const Keyed *)parcel_data(parcel), status);
    look_up(&answered, &values, labels);
    index_free(&answered);
    array_free(&values);
    array_free(&questions);
    array_free(&answers);
}

void label_table_read(const LabelTable *table, TableUser user, LabelArray *labels)
{
    read_from(table, first_hop(table, user), labels);
}

void label_table_free(LabelTable *table)
{
    index_free(&table->labels);
    array_free(&table->values);
}
