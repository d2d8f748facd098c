#include "figures/merge/contacts.h"

#include "base/key_sets.h"

/* The contacts of a rank's own block and its children's, and the figures that they join. */
typedef struct {
    Buffer all;
    size_t ends[TOPO_MOST_LINKS + 1]; /* of its own contacts, then of each child's */
    KeySets figures;
    ARRAY(size_t) unsettled; /* contacts with blocks that are not under this rank */
} MergeNode;

static const Contact *contact_at(const MergeNode *node, size_t i)
{
    return (const Contact *)node->all.items + i;
}

static uint64_t figure_of_contact(MergeNode *node, size_t i)
{
    return key_sets_find(&node->figures, contact_at(node, i)->figure);
}

/* A contact can be settled once its mirror has arrived, and with that the other piece. */
static void settle(MergeNode *node, Status *status)
{
    size_t count = node->all.count / sizeof(Contact);
    Index pieces = {0};
    ARRAY(uint64_t) figure_of_piece = {0};
    for (size_t i = 0; i < count && status_ok(status); i++)
        if (index_add(&pieces, contact_at(node, i)->piece, status) == figure_of_piece.count)
            array_push(&figure_of_piece, contact_at(node, i)->figure, status);
    for (size_t i = 0; i < count && status_ok(status); i++) {
        const Contact *contact = contact_at(node, i);
        size_t other = index_find(&pieces, contact->other);
        if (other >= figure_of_piece.count)
            array_push(&node->unsettled, i, status);
        else if (contact->piece < contact->other)
            key_sets_join(&node->figures, contact->figure, figure_of_piece.items[other], status);
    }
    index_free(&pieces);
    array_free(&figure_of_piece);
}

static void ask_parent(Topology *topo, MergeNode *node)
{
    Status *status = topo->status;
    ContactArray question = {0};
    for (size_t i = 0; i < node->unsettled.count && status_ok(status); i++) {
        Contact contact = *contact_at(node, node->unsettled.items[i]);
        contact.figure = figure_of_contact(node, node->unsettled.items[i]);
        array_push(&question, contact, status);
    }
    Buffer answer = {0};
    topo_send(topo, topo->parent, question.items, question.count * sizeof(Contact));
    topo_receive(topo, topo->parent, &answer);
    for (size_t i = 0; i < question.count && status_ok(status); i++)
        key_sets_join(&node->figures, question.items[i].figure, ((const uint64_t *)answer.items)[i],
                      status);
    array_free(&question);
    array_free(&answer);
}

/* The last child has the deepest subtree, so it hears first. */
static void answer_children(Topology *topo, MergeNode *node)
{
    ARRAY(uint64_t) answer = {0};
    for (int child = topo->child_count; child--;) {
        answer.count = 0;
        for (size_t i = node->ends[child]; i < node->ends[child + 1] && status_ok(topo->status);
             i++)
            array_push(&answer, figure_of_contact(node, i), topo->status);
        topo_send(topo, topo->children[child], answer.items, answer.count * sizeof(uint64_t));
    }
    array_free(&answer);
}

void contacts_resolve(Topology *topo, ContactArray *contacts)
{
    MergeNode node = {.ends = {contacts->count}};
    buffer_append(&node.all, contacts->items, contacts->count * sizeof(Contact), topo->status);
    for (int child = 0; child < topo->child_count; child++) {
        topo_receive(topo, topo->children[child], &node.all);
        node.ends[child + 1] = node.all.count / sizeof(Contact);
    }
    settle(&node, topo->status);
    if (topo->parent != TOPO_NONE)
        ask_parent(topo, &node);
    answer_children(topo, &node);
    for (size_t i = 0; i < contacts->count && status_ok(topo->status); i++)
        contacts->items[i].figure = figure_of_contact(&node, i);
    array_free(&node.all);
    key_sets_free(&node.figures);
    array_free(&node.unsettled);
}
