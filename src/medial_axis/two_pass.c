/* Jenq and Sahni's second parallel method (Figures 9, 14 and 16). A node of the MW tree holds the
 * least run length in an aligned group of 2^k rows of a column. A square takes in ever larger
 * groups in a forward pass, then ever smaller ones in a backward pass.
 *
 * Each block does that on its own rows. Squares that reach its bottom go on over a tree whose
 * leaves are blocks, in log P reads, and one more read finds their end within the block that stops
 * them. A read takes log P rounds on a hypercube, however large the image and its squares are.
 *
 * Corrected: the paper tests a node alone, but the rows that are already taken limit the width. */
#include "medial_axis/planes.h"
#include "medial_axis/reads.h"

/* Figure 13: a node above the leaves is kept at the start of its second half. */
static int32_t keeper_of(int32_t first, int level)
{
    return first + (1 << level) / 2;
}

/* One column of the block. */
typedef struct {
    const int32_t *leaves;
    int32_t *inner;
    int32_t height;
} Tree;

static int32_t tree_node(const Tree *tree, int32_t first, int level)
{
    if (tree->height - first < 1 << level)
        return 0;
    return level ? tree->inner[keeper_of(first, level)] : tree->leaves[first];
}

static void tree_build(const Tree *tree)
{
    for (int level = 1; tree->height >> level; level++)
        for (int32_t first = 0; tree->height - first >= 1 << level; first += 1 << level) {
            int32_t middle = keeper_of(first, level);
            int32_t upper = tree_node(tree, first, level - 1);
            int32_t lower = tree_node(tree, middle, level - 1);
            tree->inner[middle] = MIN(upper, lower);
        }
}

/* A rectangle of selected pixels that is at least as wide as high, and grows downwards. */
typedef struct {
    int32_t top, bottom, width;
} Growth;

static bool take_rows(Growth *growth, int32_t bottom, int32_t their_width)
{
    int32_t width = MIN(growth->width, their_width);
    if (width < bottom - growth->top)
        return false;
    *growth = (Growth){growth->top, bottom, width};
    return true;
}

static bool take_node(const Tree *tree, Growth *growth, int level)
{
    int32_t width = tree_node(tree, growth->bottom, level);
    return width && take_rows(growth, growth->bottom + (1 << level), width);
}

static Growth grow_in_block(const Tree *tree, int32_t y)
{
    Growth growth = {y, y + 1, tree->leaves[y]};
    int level = 0;
    do
        level = __builtin_ctz((uint32_t)growth.bottom);
    while (take_node(tree, &growth, level));
    while (level-- > 0)
        take_node(tree, &growth, level);
    return growth;
}

/* A square that has reached the bottom of its block. Rows are the image's. */
typedef struct {
    Growth growth;
    int32_t x;
    int32_t next; /* the row of the grid under it */
} Traveller;

/* The places that a block shows for each column. */
enum { LEAF, INNER, PLACES };

typedef struct {
    const Transform *transform;
    int32_t *runs, *sides;
    int grid_rows; /* that have pixels */
    int32_t *nodes;
    ARRAY(Traveller) travellers; /* column by column */
    Reads *reads;
} TwoPass;

/* Runs and sides; and travellers, with what they read. */
int two_pass_bytes_per_pixel(const Partition *partition)
{
    size_t travel = partition->grid.rows > 1 ? sizeof(Traveller) + 2 * sizeof(int32_t) : 0;
    return (int)(2 * sizeof(int32_t) + travel);
}

static void grow_column(TwoPass *pass, int32_t x, Tree *tree)
{
    const Transform *transform = pass->transform;
    Job *job = transform->job;
    int32_t top = transform->partition->block.top;
    int32_t *sides = pass->sides + plane_column(transform, x);
    int32_t least = INT32_MAX;
    int next = job->topo->row + 1;
    tree->leaves = pass->runs + plane_column(transform, x);
    tree_build(tree);
    for (int32_t y = 0; y < tree->height && job_ok(job); y++) {
        least = MIN(least, tree->leaves[y]);
        if (!tree->leaves[y])
            continue;
        Growth growth = grow_in_block(tree, y);
        sides[y] = growth.bottom - y;
        if (growth.bottom == tree->height && next < pass->grid_rows) {
            Traveller traveller = {{top + y, top + growth.bottom, growth.width}, x, next};
            array_push(&pass->travellers, traveller, &job->status);
        }
    }
    pass->nodes[(size_t)x * PLACES + LEAF] = least;
}

static void grow_within_block(TwoPass *pass)
{
    const Bitmap *pixels = pass->transform->pixels;
    Status *status = &pass->transform->job->status;
    Tree tree = {.inner = memory_new((size_t)pixels->height, sizeof(int32_t), status),
                 .height = pixels->height};
    for (int32_t x = 0; x < pixels->width && tree.inner && tree.height; x++) {
        grow_column(pass, x, &tree);
        job_progress(pass->transform->job, "sides", (x + 1.0) / pixels->width);
    }
    free(tree.inner);
}

static Slice supply_node(ColumnSpan span, void *user)
{
    const TwoPass *pass = user;
    return (Slice){span.first, span.last - span.first + 1,
                   &pass->nodes[(size_t)span.x * PLACES + (size_t)span.first]};
}

static void want_node(TwoPass *pass, int32_t x, int first, int level)
{
    reads_want(pass->reads, keeper_of(first, level), x, level ? INNER : LEAF);
}

static int32_t read_node(TwoPass *pass, int32_t x, int first, int level)
{
    return reads_value(pass->reads, keeper_of(first, level), x, level ? INNER : LEAF);
}

/* Whether a node of this level starts at `first`, and is its parent's first or second half. */
static bool starts_half(const TwoPass *pass, int first, int level, int half)
{
    int size = 1 << level;
    return (first & (2 * size - 1)) == half * size && first + size <= pass->grid_rows;
}

/* Figure 14: the nodes of one level from their halves. */
static void build_level(TwoPass *pass, int level)
{
    int middle = pass->transform->job->topo->row;
    int first = middle - (1 << (level - 1));
    bool is_keeper = first >= 0 && starts_half(pass, middle, level - 1, 1);
    int32_t width = is_keeper ? pass->transform->pixels->width : 0;
    for (int32_t x = 0; x < width; x++) {
        want_node(pass, x, first, level - 1);
        want_node(pass, x, middle, level - 1);
    }
    if (!reads_fetch(pass->reads, supply_node, pass))
        return;
    for (int32_t x = 0; x < width; x++) {
        int32_t upper = read_node(pass, x, first, level - 1);
        int32_t lower = read_node(pass, x, middle, level - 1);
        pass->nodes[(size_t)x * PLACES + INNER] = MIN(upper, lower);
    }
}

/* The forward pass tries second halves and the backward pass first halves. A traveller that a node
 * has stopped stands at neither until the backward pass comes below that node's level. */
static void try_level(TwoPass *pass, int level, int half)
{
    const int32_t *cuts = pass->transform->partition->row_cuts;
    for (size_t i = 0; i < pass->travellers.count; i++) {
        const Traveller *t = &pass->travellers.items[i];
        if (starts_half(pass, t->next, level, half))
            want_node(pass, t->x, t->next, level);
    }
    if (!reads_fetch(pass->reads, supply_node, pass))
        return;
    for (size_t i = 0; i < pass->travellers.count; i++) {
        Traveller *t = &pass->travellers.items[i];
        int after = t->next + (1 << level);
        if (starts_half(pass, t->next, level, half) &&
            take_rows(&t->growth, cuts[after], read_node(pass, t->x, t->next, level)))
            t->next = after;
    }
}

/* Replaces each run length by the highest image row in which a square may start, if it is to take
 * in the block's rows down to that pixel. These rise down a column. */
static void turn_runs_into_tops(TwoPass *pass)
{
    Box block = pass->transform->partition->block;
    int32_t *at = pass->runs;
    for (int32_t x = 0; x < box_width(block); x++)
        for (int32_t row = block.top, width = INT32_MAX; row < block.bottom; row++, at++) {
            width = MIN(width, *at);
            *at = row + 1 - width;
        }
}

/* The row at which a square that starts in row `top` must end. */
static int32_t first_row_refusing(Slice tops, int32_t top)
{
    int32_t low = 0;
    for (int32_t high = tops.count; low < high;) {
        int32_t middle = low + (high - low) / 2;
        if (tops.values[middle] <= top)
            low = middle + 1;
        else
            high = middle;
    }
    return tops.first + low;
}

/* Only the rows between the ends of the span's first and last square travel, so a block that stops
 * all the squares above it still sends each of its rows once. */
static Slice supply_tops(ColumnSpan span, void *user)
{
    const TwoPass *pass = user;
    Box block = pass->transform->partition->block;
    Slice tops = {block.top, box_height(block), pass->runs + plane_column(pass->transform, span.x)};
    int32_t first = first_row_refusing(tops, span.first);
    return (Slice){first, first_row_refusing(tops, span.last) - first,
                   tops.values + (first - block.top)};
}

static void end_within_blocks(TwoPass *pass)
{
    int32_t block_top = pass->transform->partition->block.top;
    turn_runs_into_tops(pass);
    for (size_t i = 0; i < pass->travellers.count; i++) {
        const Traveller *t = &pass->travellers.items[i];
        if (t->next < pass->grid_rows)
            reads_want(pass->reads, t->next, t->x, t->growth.top);
    }
    if (!reads_fetch(pass->reads, supply_tops, pass))
        return;
    for (size_t i = 0; i < pass->travellers.count; i++) {
        const Traveller *t = &pass->travellers.items[i];
        Growth growth = t->growth;
        if (t->next < pass->grid_rows)
            growth.bottom = first_row_refusing(reads_slice(pass->reads, t->next, t->x), growth.top);
        pass->sides[plane_column(pass->transform, t->x) + (size_t)(growth.top - block_top)] =
            MIN(growth.bottom - growth.top, growth.width);
    }
}

static void grow_across_blocks(TwoPass *pass)
{
    Counters *counters = &pass->transform->job->counters;
    /* Squares come from above, so none reads a node that starts in the first block. */
    int levels = log2_of(pass->grid_rows);
    counters_phase(counters, "tree");
    for (int level = 1; level < levels; level++)
        build_level(pass, level);
    counters_phase(counters, "forward");
    for (int level = 0; level < levels; level++)
        try_level(pass, level, 1);
    counters_phase(counters, "backward");
    for (int level = levels - 1; level >= 0; level--)
        try_level(pass, level, 0);
    end_within_blocks(pass);
}

static void find_sides(const Transform *transform, int32_t *runs, int32_t *sides)
{
    Job *job = transform->job;
    const Partition *partition = transform->partition;
    TwoPass pass = {transform, runs, sides, partition->grid.rows, .reads = reads_open(job)};
    while (partition->row_cuts[pass.grid_rows - 1] == whole_image(partition).bottom)
        pass.grid_rows--;
    pass.nodes =
        memory_new((size_t)transform->pixels->width, PLACES * sizeof(int32_t), &job->status);
    if (job_agree(job) && pass.nodes) {
        counters_phase(&job->counters, "sides");
        grow_within_block(&pass);
        if (pass.grid_rows > 1)
            grow_across_blocks(&pass);
    }
    free(pass.nodes);
    array_free(&pass.travellers);
    reads_close(&pass.reads);
}

void transform_by_two_passes(const Transform *transform)
{
    transform_on_planes(transform, find_sides);
}
