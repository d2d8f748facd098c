/* A stage joins the four quadrants of every square. The contacts between them are the edges of a
 * graph on labels, whose components the nodes of one level find together. Only pieces that reach
 * further take part in the next stage. The others learn their last label on the way back. */
#include "figures/miller_stout/labelling.h"

#include "figures/miller_stout/label_table.h"

typedef struct {
    uint64_t label;
    int last_stage; /* in which it has a contact */
} LabelledPiece;

typedef struct {
    const Request *request;
    Status *status;
    const ContactArray *contacts;
    Index firsts;
    ARRAY(LabelledPiece) pieces; /* of each */
} Labelling;

static int stage_of(const Labelling *labelling, const Contact *contact)
{
    return (merge_with_pixel(labelling->request, contact->other) + 1) / 2;
}

static LabelledPiece *piece_of(const Labelling *labelling, const Contact *contact)
{
    return &labelling->pieces.items[index_find(&labelling->firsts, contact->piece)];
}

static void list_pieces(Labelling *labelling)
{
    Status *status = labelling->status;
    for (size_t i = 0; i < labelling->contacts->count && status_ok(status); i++) {
        const Contact *contact = &labelling->contacts->items[i];
        if (index_add(&labelling->firsts, contact->piece, status) == labelling->pieces.count)
            array_push(&labelling->pieces, ((LabelledPiece){contact->piece, 0}), status);
        if (!status_ok(status))
            break;
        LabelledPiece *piece = piece_of(labelling, contact);
        piece->last_stage = MAX(piece->last_stage, stage_of(labelling, contact));
    }
}

/* Two labels for each edge. A block does not know its neighbour's present labels, so both sides of
 * a contact tie their own to the first pixel of its later piece. */
static void list_edges(const Labelling *labelling, int stage, LabelArray *ends)
{
    for (size_t i = 0; i < labelling->contacts->count && status_ok(labelling->status); i++) {
        const Contact *contact = &labelling->contacts->items[i];
        uint64_t edge[2] = {MAX(contact->piece, contact->other),
                            piece_of(labelling, contact)->label};
        if (edge[0] != edge[1] && stage_of(labelling, contact) == stage)
            array_append(ends, edge, 2, labelling->status);
    }
}

/* Lemmas 3 and 4. On the base they are as widely spread as they need be. */
static void spread_edges(const LabelTable *table, LabelArray *ends)
{
    Topology *topo = table->request->job->topo;
    if (!table->subgrid.level)
        return;
    Buffer mail = {0};
    for (size_t i = 0; i < ends->count; i += 2) {
        uint64_t hash = hash_mix(hash_mix(ends->items[i]) + ends->items[i + 1]);
        mail_post(&mail, subgrid_pick_node(topo, table->subgrid, topo->block, hash),
                  &ends->items[i], 2 * sizeof *ends->items, topo->status);
    }
    subgrid_rise(topo, table->subgrid, &mail);
    subgrid_cross(topo, table->subgrid, &mail);
    ends->count = 0;
    for (Parcel *parcel = NULL; (parcel = mail_next(&mail, parcel));)
        array_append(ends, parcel_data(parcel), 2, topo->status);
    array_free(&mail);
}

/* Pointer jumping, until the table's entries from this one on all lead to roots. */
static void jump_to_roots(LabelTable *table, size_t first)
{
    Job *job = table->request->job;
    ARRAY(size_t) moving = {0};
    LabelArray parents = {0};
    for (size_t i = first; i < table->values.count; i++)
        array_push(&moving, i, &job->status);
    while (any_rank_has(job->topo, moving.count)) {
        parents.count = 0;
        for (size_t i = 0; i < moving.count; i++)
            array_push(&parents, table->values.items[moving.items[i]], &job->status);
        label_table_read(table, FROM_NODES, &parents);
        size_t asked = moving.count;
        moving.count = 0;
        for (size_t i = 0; i < asked && i < parents.count; i++) {
            size_t entry = moving.items[i];
            if (table->values.items[entry] != parents.items[i])
                moving.items[moving.count++] = entry;
            table->values.items[entry] = parents.items[i];
        }
    }
    array_free(&moving);
    array_free(&parents);
}

/* Each root is hooked to the least root that an edge joins it to. Then the edges move to the new
 * roots, and those within one tree are dropped. */
static void contract(LabelTable *table, LabelArray *ends)
{
    Status *status = &table->request->job->status;
    KeyedArray hooks = {0};
    for (size_t i = 0; i < ends->count; i += 2) {
        const uint64_t *edge = &ends->items[i];
        array_push(&hooks, ((Keyed){MAX(edge[0], edge[1]), MIN(edge[0], edge[1])}), status);
    }
    size_t hooked_before = table->values.count;
    label_table_write(table, FROM_NODES, &hooks);
    jump_to_roots(table, hooked_before);
    label_table_read(table, FROM_NODES, ends);
    size_t kept = 0;
    for (size_t i = 0; i < ends->count; i += 2)
        if (ends->items[i] != ends->items[i + 1]) {
            ends->items[kept++] = ends->items[i];
            ends->items[kept++] = ends->items[i + 1];
        }
    ends->count = kept;
}

/* Of the pieces whose last stage is in this range. */
static void list_labels(const Labelling *labelling, int from, int to, LabelArray *labels)
{
    for (size_t i = 0; i < labelling->pieces.count; i++) {
        const LabelledPiece *piece = &labelling->pieces.items[i];
        if (piece->last_stage >= from && piece->last_stage <= to)
            array_push(labels, piece->label, labelling->status);
    }
}

/* Those pieces take the labels that the table gives them, and the table is freed. */
static void relabel(Labelling *labelling, int from, int to, LabelTable *table)
{
    LabelArray labels = {0};
    list_labels(labelling, from, to, &labels);
    label_table_read(table, FROM_BLOCKS, &labels);
    for (size_t i = 0, next = 0; i < labelling->pieces.count && status_ok(labelling->status); i++) {
        LabelledPiece *piece = &labelling->pieces.items[i];
        if (piece->last_stage >= from && piece->last_stage <= to && next < labels.count)
            piece->label = labels.items[next++];
    }
    array_free(&labels);
    label_table_free(table);
}

static Subgrid join_quadrants(Labelling *labelling, int stage)
{
    Topology *topo = labelling->request->job->topo;
    LabelTable table = {.request = labelling->request, .subgrid = merge_subgrid(2 * stage)};
    LabelArray ends = {0};
    list_edges(labelling, stage, &ends);
    size_t asking = 0;
    for (size_t i = 0; i < labelling->pieces.count; i++)
        asking += labelling->pieces.items[i].last_stage >= stage;
    if (subgrid_choose_level(topo, &table.subgrid, MAX(ends.count / 2, asking))) {
        spread_edges(&table, &ends);
        int contractions = 0;
        for (; any_rank_has(topo, ends.count); contractions++)
            contract(&table, &ends);
        if (contractions > 1)
            jump_to_roots(&table, 0);
        if (contractions)
            relabel(labelling, stage, MOST_MERGES, &table);
    }
    array_free(&ends);
    return table.subgrid;
}

/* `earlier` has the labels that the pieces which went on had after this stage. They tell those that
 * stopped here what has become of them. */
static void hand_down(Labelling *labelling, int stage, Subgrid subgrid, const LabelArray *earlier)
{
    KeyedArray changes = {0};
    for (size_t i = 0, next = 0; next < earlier->count && status_ok(labelling->status); i++) {
        const LabelledPiece *piece = &labelling->pieces.items[i];
        if (piece->last_stage <= stage)
            continue;
        Keyed change = {earlier->items[next++], piece->label};
        if (change.key != change.value)
            array_push(&changes, change, labelling->status);
    }
    if (any_rank_has(labelling->request->job->topo, changes.count)) {
        LabelTable table = {.request = labelling->request, .subgrid = subgrid};
        label_table_write(&table, FROM_BLOCKS, &changes);
        relabel(labelling, stage, stage, &table);
    }
    array_free(&changes);
}

static void label_from(Labelling *labelling, int stage)
{
    Subgrid subgrid = join_quadrants(labelling, stage);
    if (2 * stage >= merge_of_all(labelling->request->partition.grid))
        return;
    LabelArray earlier = {0};
    list_labels(labelling, stage + 1, MOST_MERGES, &earlier);
    label_from(labelling, stage + 1);
    hand_down(labelling, stage, subgrid, &earlier);
    array_free(&earlier);
}

void label_by_quadrants(const Request *request, ContactArray *contacts)
{
    Labelling labelling = {
        .request = request, .status = &request->job->status, .contacts = contacts};
    list_pieces(&labelling);
    label_from(&labelling, 1);
    for (size_t i = 0; i < contacts->count && job_ok(request->job); i++)
        contacts->items[i].figure = piece_of(&labelling, &contacts->items[i])->label;
    index_free(&labelling.firsts);
    array_free(&labelling.pieces);
}
