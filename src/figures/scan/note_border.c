/* Notes the runs that touch a seam. */
#include "figures/scan/scanner.h"

static BorderRun cut_run(Scanner *scanner, size_t i)
{
    OpenFigure *figure = &scanner->open.figures[scanner->here.slots[i]];
    PieceIds *piece_ids = &scanner->store->piece_ids;
    if (figure->piece_id == PIECE_ID_NONE && array_push(piece_ids, 0, scanner->status))
        figure->piece_id = piece_ids->count - 1;
    return (BorderRun){scanner->row.runs[i], figure->value, figure->piece_id};
}

static void note_row(Scanner *scanner, Direction side)
{
    Border *border = scanner->border;
    const RunRow *here = &scanner->row;
    for (size_t i = 0; i < here->count; i++) {
        BorderRun stretch = cut_run(scanner, i);
        array_push(&border->lines[side], stretch, scanner->status);
    }
    for (size_t i = 0; i < here->gap_count; i++) {
        BorderRun gap = {.run = here->gaps[i]};
        array_push(&border->gaps[side], gap, scanner->status);
    }
}

/* Pixels of one value above each other belong to one piece, so the first one's piece id serves. */
static void extend_column(BorderLine *line, BorderRun pixel, int32_t y, Status *status)
{
    BorderRun *last = line->count ? &line->items[line->count - 1] : NULL;
    if (last && last->run.end == y && last->value == pixel.value)
        last->run.end++;
    else
        array_push(line, ((BorderRun){{y, y + 1}, pixel.value, pixel.piece}), status);
}

static bool reaches(const Run *runs, size_t count, Direction side, Box block)
{
    return count &&
           (side == WEST ? runs[0].start == block.left : runs[count - 1].end == block.right);
}

static void note_column(Scanner *scanner, Direction side, Box block)
{
    Border *border = scanner->border;
    const RunRow *here = &scanner->row;
    if (reaches(here->runs, here->count, side, block))
        extend_column(&border->lines[side], cut_run(scanner, side == WEST ? 0 : here->count - 1),
                      scanner->row.y, scanner->status);
    if (reaches(here->gaps, here->gap_count, side, block))
        extend_column(&border->gaps[side], (BorderRun){0}, scanner->row.y, scanner->status);
}

void scanner_note_border(Scanner *scanner)
{
    const bool *is_seam = scanner->border->is_seam;
    Box block = scanner->band;
    if (is_seam[NORTH] && scanner->row.y == block.top)
        note_row(scanner, NORTH);
    if (is_seam[SOUTH] && scanner->row.y == block.bottom - 1)
        note_row(scanner, SOUTH);
    if (is_seam[WEST])
        note_column(scanner, WEST, block);
    if (is_seam[EAST])
        note_column(scanner, EAST, block);
}
