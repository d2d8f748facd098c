#include "figures/miller_stout/extreme_points.h"

/* Two halves of a figure that are being joined, on the block of one of them. */
typedef struct {
    size_t share;
    PartSummary halves[2];
    TangentSearch tangents[2]; /* that leave each half */
} Joining;

typedef ARRAY(Joining) JoiningArray;

/* Asks for one end of one tangent. The answer has the same `range`, and the edge. */
typedef struct {
    uint64_t label;
    uint32_t range; /* four for each of the asker's joinings */
    int32_t asker;
    int32_t merge; /* of the part that is asked */
    uint32_t number;
} EdgeQuestion;

typedef struct {
    uint64_t range;
    PixelCorner edge[2];
} EdgeAnswer;

typedef struct {
    uint64_t label;
    PartSummary summary;
} PartHeader;

/* A key is a label, and a value is the block of a part. */
static void list_open_parts(const PartTree *tree, int merge, KeyedArray *open)
{
    for (size_t i = 0; i < tree->shares.count; i++)
        if (tree->shares.items[i].has_top && tree->shares.items[i].top.last_merge >= merge)
            array_push(open, ((Keyed){part_tree_label(tree, i), (uint64_t)tree->topo->block}),
                       tree->topo->status);
}

/* A node that the label picks hears of both halves of a figure, and tells one where the other is.
 * A hash decides which, so that the joints of many figures do not gather on one block. */
static void introduce_halves(const PartTree *tree, int merge, const KeyedArray *open,
                             Buffer *introductions)
{
    Topology *topo = tree->topo;
    Subgrid subgrid = tree->subgrids[merge];
    Buffer mail = {0};
    for (size_t i = 0; i < open->count; i++)
        mail_post(&mail,
                  subgrid_pick_node(topo, subgrid, topo->block, hash_mix(open->items[i].key)),
                  &open->items[i], sizeof(Keyed), topo->status);
    subgrid_rise(topo, subgrid, &mail);
    subgrid_cross(topo, subgrid, &mail);
    KeyedArray heard = {0};
    for (Parcel *parcel = NULL; (parcel = mail_next(&mail, parcel));)
        array_push(&heard, *(const Keyed *)parcel_data(parcel), topo->status);
    sort_keyed(heard.items, heard.count, topo->status);
    for (size_t i = 1; i < heard.count; i++) {
        const Keyed *pair = &heard.items[i - 1];
        if (pair[0].key != pair[1].key)
            continue;
        bool host = hash_mix(pair->key + (uint64_t)merge) & 1;
        mail_post(introductions, (int)pair[!host].value, &pair[host], sizeof(Keyed), topo->status);
    }
    array_free(&heard);
    array_free(&mail);
}

static void send_summaries(PartTree *tree, int merge, Buffer *mail)
{
    Buffer introductions = *mail;
    *mail = (Buffer){0};
    subgrid_fall(tree->topo, tree->subgrids[merge], &introductions);
    for (Parcel *parcel = NULL; (parcel = mail_next(&introductions, parcel));) {
        const Keyed *host = parcel_data(parcel);
        size_t share = part_tree_share(tree, host->key);
        PartHeader header = {host->key, tree->shares.items[share].top};
        part_tree_post_sums(tree, share, mail, (int)host->value, &header, sizeof header);
        tree->shares.items[share].has_top = false;
    }
    array_free(&introductions);
    subgrid_route(tree->topo, tree->subgrids[merge], mail);
}

static void begin_joining(PartTree *tree, int merge, const PartHeader *guest, JoiningArray *all)
{
    Piece sums = {0};
    record_read((const uint8_t *)(guest + 1), tree->request, &sums);
    piece_map_add(tree->leaves, guest->label, &sums, tree->request);

    int cols = tree->topo->layout.grid.cols;
    int block = guest->summary.address.block;
    bool is_later = merge % 2 ? block % cols > tree->topo->col : block / cols > tree->topo->row;
    Joining joining = {.share = part_tree_share(tree, guest->label)};
    joining.halves[is_later] = guest->summary;
    joining.halves[!is_later] = tree->shares.items[joining.share].top;
    for (int half = 0; half < 2 && tree->request->needs & NEED_HULL; half++)
        joining.tangents[half] = tangent_begin(
            &joining.halves[half].hull, &joining.halves[!half].hull, !(merge % 2) + 2 * half);
    array_push(all, joining, tree->topo->status);
}

/* Returns how many searches have not ended. */
static size_t ask_for_edges(const PartTree *tree, JoiningArray *all, Buffer *mail)
{
    size_t searching = 0;
    for (size_t i = 0; i < 2 * all->count; i++) {
        Joining *joining = &all->items[i / 2];
        TangentSearch *search = &joining->tangents[i % 2];
        searching += !tangent_narrow(search);
        for (size_t end = 0; end < 2; end++) {
            if (search->ends[end].has_edge)
                continue;
            PartAddress part = joining->halves[(i + end) % 2].address;
            EdgeQuestion question = {part_tree_label(tree, joining->share), (uint32_t)(2 * i + end),
                                     tree->topo->block, part.merge,
                                     range_middle(&search->ends[end])};
            mail_post(mail, part.block, &question, sizeof question, tree->topo->status);
        }
    }
    return searching;
}

/* A joint knows its two tangents, and passes any other question on to the half that has the edge.
 */
static void answer_or_pass_on(const PartTree *tree, EdgeQuestion question, TreeMail *questions,
                              Buffer *answers)
{
    Status *status = tree->topo->status;
    const FigurePart *part = part_tree_find(tree, question.label, question.merge);
    EdgeAnswer answer = {.range = question.range};
    if (question.merge) {
        uint32_t following;
        int half = joint_half_of(part, &question.number, &following);
        if (following) {
            Buffer *mail = &questions->by_merge[question.merge];
            question.merge = part->halves[half].merge;
            mail_post(mail, part->halves[half].block, &question, sizeof question, status);
            return;
        }
        answer.edge[0] = part->arcs[half].last.at;
        answer.edge[1] = part->arcs[!half].first.at;
    } else {
        Hull hull = part_tree_corners(tree, part->share);
        answer.edge[0] = corner_at(hull.corners[question.number]);
        answer.edge[1] = corner_at(hull.corners[hull_next(hull, question.number)]);
    }
    mail_post(answers, question.asker, &answer, sizeof answer, status);
}

static void fetch_edges(const PartTree *tree, int merge, TreeMail *questions, JoiningArray *all)
{
    Buffer answers = {0};
    for (int below = merge; below > 0; below--) {
        Buffer mail = part_tree_deliver(tree, questions, below);
        for (Parcel *parcel = NULL; (parcel = mail_next(&mail, parcel));)
            answer_or_pass_on(tree, *(const EdgeQuestion *)parcel_data(parcel), questions,
                              &answers);
        array_free(&mail);
    }
    subgrid_route(tree->topo, tree->subgrids[merge], &answers);
    for (Parcel *parcel = NULL; all->count && (parcel = mail_next(&answers, parcel));) {
        const EdgeAnswer *answer = parcel_data(parcel);
        CornerRange *range =
            &all->items[answer->range / 4].tangents[answer->range / 2 % 2].ends[answer->range % 2];
        memcpy(range->edge, answer->edge, sizeof range->edge);
        range->has_edge = true;
    }
    array_free(&answers);
}

static void find_tangents(const PartTree *tree, int merge, JoiningArray *all)
{
    TreeMail questions = {0};
    while (any_rank_has(tree->topo, ask_for_edges(tree, all, &questions.by_merge[merge])))
        fetch_edges(tree, merge, &questions, all);
    array_free(&questions.by_merge[merge]);
}

static void add_joint(PartTree *tree, int merge, const Joining *joining)
{
    FigurePart *joint = part_tree_add(tree, joining->share, merge);
    if (!joint)
        return;
    bool has_hull = tree->request->needs & NEED_HULL;
    const PartSummary *halves = joining->halves;
    for (int half = 0; half < 2; half++) {
        joint->halves[half] = halves[half].address;
        if (has_hull)
            joint->arcs[half] = arc_between(&joining->tangents[!half], &joining->tangents[half]);
    }
    tree->shares.items[joining->share].top =
        (PartSummary){{tree->topo->block, merge},
                      MAX(halves[0].last_merge, halves[1].last_merge),
                      summary_of_both((HullSummary[]){halves[0].hull, halves[1].hull},
                                      has_hull ? joint->arcs : NULL)};
}

static void join_halves(PartTree *tree, int merge, Buffer *mail)
{
    JoiningArray all = {0};
    send_summaries(tree, merge, mail);
    for (Parcel *parcel = NULL; (parcel = mail_next(mail, parcel));)
        begin_joining(tree, merge, parcel_data(parcel), &all);
    if (tree->request->needs & NEED_HULL)
        find_tangents(tree, merge, &all);
    for (size_t i = 0; i < all.count && status_ok(tree->topo->status); i++)
        add_joint(tree, merge, &all.items[i]);
    array_free(&all);
}

void join_parts(PartTree *tree)
{
    for (int merge = 1; merge <= tree->last_merge; merge++) {
        KeyedArray open = {0};
        Buffer mail = {0};
        list_open_parts(tree, merge, &open);
        tree->subgrids[merge] = merge_subgrid(merge);
        if (subgrid_choose_level(tree->topo, &tree->subgrids[merge], open.count)) {
            if (!request_wants_connected(tree->request))
                tree->subgrids[merge].level = 0; /* Theorem 16: no level above is wide enough */
            introduce_halves(tree, merge, &open, &mail);
            tree->has_joints[merge] = any_rank_has(tree->topo, mail.count);
        }
        if (tree->has_joints[merge])
            join_halves(tree, merge, &mail);
        array_free(&open);
        array_free(&mail);
    }
}
