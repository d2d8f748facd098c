/* Which node of a mesh, or of a pyramid's base, holds which block. If the network's shape is not
 * the grid's, the blocks lie in their own order along a path that goes through each subtree of the
 * merge tree in one piece: a snake on the mesh, and Hilbert's curve on the pyramid. */
#include "topo/network.h"

Grid grid_squarest(int blocks)
{
    int cols = 1;
    for (int side = 2; side * side <= blocks; side++)
        if (blocks % side == 0)
            cols = side;
    return (Grid){blocks / cols, cols};
}

Layout layout_squared(Layout layout)
{
    Grid square = grid_squarest(layout.grid.rows * layout.grid.cols);
    if (layout.network != MATHULL_HYPERCUBE &&
        MIN(layout.grid.rows, layout.grid.cols) < square.cols)
        layout.shape = square;
    return layout;
}

/* A part of the curve. A corner is two bits, of which the higher means the bottom. */
typedef struct {
    int row, col, side;
    int entry, first_turn; /* the corner where it starts, and the bit that changes first */
} CurveSquare;

static CurveSquare whole_curve(Grid shape)
{
    CurveSquare square = {.side = 1, .first_turn = 2};
    while (square.side < MAX(shape.rows, shape.cols))
        square.side *= 2;
    return square;
}

static CurveSquare curve_quarter(CurveSquare square, int i)
{
    int other_turn = square.first_turn ^ 3;
    int corner = square.entry ^ (int[]) { 0, square.first_turn, 3, other_turn }[i];
    int half = square.side / 2;
    return (CurveSquare){square.row + corner / 2 * half, square.col + corner % 2 * half, half,
                         i == 3 ? square.entry ^ 3 : square.entry,
                         i == 0 || i == 3 ? other_turn : square.first_turn};
}

/* The curve passes over what lies outside the shape. */
static int nodes_within(Grid shape, CurveSquare square)
{
    return MAX(MIN(shape.rows - square.row, square.side), 0) *
           MAX(MIN(shape.cols - square.col, square.side), 0);
}

static int curve_place(Grid shape, int step)
{
    CurveSquare square = whole_curve(shape);
    while (square.side > 1) {
        CurveSquare quarter = curve_quarter(square, 0);
        for (int i = 1; i < 4 && step >= nodes_within(shape, quarter); i++) {
            step -= nodes_within(shape, quarter);
            quarter = curve_quarter(square, i);
        }
        square = quarter;
    }
    return square.row * shape.cols + square.col;
}

static bool square_has(CurveSquare square, int row, int col)
{
    return row / square.side == square.row / square.side &&
           col / square.side == square.col / square.side;
}

static int curve_step(Grid shape, int place)
{
    int step = 0;
    for (CurveSquare square = whole_curve(shape); square.side > 1;) {
        CurveSquare quarter = curve_quarter(square, 0);
        for (int i = 1; i < 4 && !square_has(quarter, place / shape.cols, place % shape.cols);
             i++) {
            step += nodes_within(shape, quarter);
            quarter = curve_quarter(square, i);
        }
        square = quarter;
    }
    return step;
}

/* Its own inverse. */
static int snake(Grid shape, int step)
{
    int row = step / shape.cols;
    return row % 2 ? (row + 1) * shape.cols - 1 - step % shape.cols : step;
}

int placement_of_block(const Layout *layout, int block)
{
    if (layout_follows_grid(layout))
        return block;
    return (layout->network == MATHULL_MESH ? snake : curve_place)(layout->shape, block);
}

int placement_block_at(const Layout *layout, int place)
{
    if (layout_follows_grid(layout))
        return place;
    return (layout->network == MATHULL_MESH ? snake : curve_step)(layout->shape, place);
}

/* The squarest shape of a power of two is the curve's whole square, or its first half. */
bool placement_links_neighbours(const Layout *layout)
{
    int blocks = layout->grid.rows * layout->grid.cols;
    bool is_line = layout->grid.rows == 1 || layout->grid.cols == 1;
    return layout_follows_grid(layout) ||
           (is_line && (layout->network == MATHULL_MESH || (blocks & (blocks - 1)) == 0));
}
