#include "figures/merge/seams.h"

/* The contacts of a rank's own block and its children's, and a union-find over their figures. */
typedef struct {
    Buffer all;
    size_t ends[TOPO_MOST_LINKS + 1]; /* of its own contacts, then of each child's */
    Index figures, pieces;
    ARRAY(size_t) parents;
    ARRAY(uint64_t) firsts; /* of a root: the least first pixel under it */
    ARRAY(size_t) figure_of_piece;
    ARRAY(size_t) figure_of_contact;
    ARRAY(size_t) unsettled; /* contacts with blocks that are not under this rank */
} MergeNode;

static size_t find(MergeNode *node, size_t figure)
{
    size_t *parents = node->parents.items;
    while (parents[figure] != figure)
        figure = parents[figure] = parents[parents[figure]];
    return figure;
}

static uint64_t *first_of_contact(MergeNode *node, size_t contact)
{
    return &node->firsts.items[find(node, node->figure_of_contact.items[contact])];
}

static void enter(MergeNode *node, const Contact *contact, Status *status)
{
    size_t figure = index_add(&node->figures, contact->figure, status);
    if (figure == node->parents.count) {
        array_push(&node->parents, figure, status);
        array_push(&node->firsts, contact->figure, status);
    }
    if (index_add(&node->pieces, contact->piece, status) == node->figure_of_piece.count)
        array_push(&node->figure_of_piece, figure, status);
    array_push(&node->figure_of_contact, figure, status);
}

/* A contact can be settled once its mirror has arrived, and with that the other piece. */
static void settle(MergeNode *node, Status *status)
{
    const Contact *contacts = (const Contact *)node->all.items;
    size_t count = node->all.count / sizeof *contacts;
    for (size_t i = 0; i < count && status_ok(status); i++)
        enter(node, &contacts[i], status);
    for (size_t i = 0; i < count && status_ok(status); i++) {
        size_t other = index_find(&node->pieces, contacts[i].other);
        if (other == INDEX_NONE) {
            array_push(&node->unsettled, i, status);
            continue;
        }
        size_t a = find(node, node->figure_of_contact.items[i]);
        size_t b = find(node, node->figure_of_piece.items[other]);
        size_t root = node->firsts.items[a] < node->firsts.items[b] ? a : b;
        node->parents.items[a] = node->parents.items[b] = root;
    }
}

static void ask_parent(Topology *topo, MergeNode *node)
{
    Status *status = topo->status;
    ContactArray question = {0};
    for (size_t i = 0; i < node->unsettled.count && status_ok(status); i++) {
        Contact contact = ((const Contact *)node->all.items)[node->unsettled.items[i]];
        contact.figure = *first_of_contact(node, node->unsettled.items[i]);
        array_push(&question, contact, status);
    }
    Buffer answer = {0};
    topo_send(topo, topo->parent, question.items, question.count * sizeof(Contact));
    topo_receive(topo, topo->parent, &answer);
    for (size_t i = 0; i < node->unsettled.count && status_ok(status); i++)
        *first_of_contact(node, node->unsettled.items[i]) = ((const uint64_t *)answer.items)[i];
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
            array_push(&answer, *first_of_contact(node, i), topo->status);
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
        contacts->items[i].figure = *first_of_contact(&node, i);

    array_free(&node.all);
    index_free(&node.figures);
    index_free(&node.pieces);
    array_free(&node.parents);
    array_free(&node.firsts);
    array_free(&node.figure_of_piece);
    array_free(&node.figure_of_contact);
    array_free(&node.unsettled);
}
