#include "medial_axis/marker.h"

static size_t list_every_square(WordRow row, int32_t left, const int32_t *sides, Square *squares)
{
    size_t count = 0;
    for (size_t i = 0; i < row.count; i++)
        for (uint32_t bits = row.words[i].bits; bits; bits &= bits - 1) {
            int32_t col = row.words[i].col + __builtin_ctz(bits);
            squares[count++] = (Square){left + col, sides[col]};
        }
    return count;
}

void marker_push(Marker *marker, int32_t y, WordRow row, const int32_t *above, const int32_t *sides)
{
    const Transform *transform = marker->transform;
    Status *status = &transform->job->status;
    Box block = transform->pixels->block;
    SquareArray *maximal = &marker->maximal;
    SquareArray *every = &marker->every;
    size_t room = row.count * WORD_PIXELS;
    MarkedRow marked = {block.top + y, maximal->count, every->count};
    if (room == 0 || !array_reserve(maximal, room, status) ||
        !array_push(&marker->rows, marked, status))
        return;
    maximal->count += kernels_for(transform->job->vector)
                          ->mark(row, block.left, above, sides, maximal->items + maximal->count);
    if (transform->wants_every_square && array_reserve(every, room, status))
        every->count += list_every_square(row, block.left, sides, every->items + every->count);
}

void marker_flush(Marker *marker)
{
    const Transform *transform = marker->transform;
    while (marker->rows.count && job_ok(transform->job)) {
        MarkedRow marked = marker->rows.items[--marker->rows.count];
        SquareRow row = {.y = marked.y,
                         .maximal = marker->maximal.items + marked.maximal,
                         .maximal_count = marker->maximal.count - marked.maximal,
                         .every = marker->every.items ? marker->every.items + marked.every : NULL,
                         .every_count = marker->every.count - marked.every};
        transform->take(&row, transform->user);
        marker->maximal.count = marked.maximal;
        marker->every.count = marked.every;
    }
}

void marker_free(Marker *marker)
{
    array_free(&marker->maximal);
    array_free(&marker->every);
    array_free(&marker->rows);
}
