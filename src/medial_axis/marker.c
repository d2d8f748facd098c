#include "medial_axis/marker.h"

enum { MOST_NEWEST = 1 << 16 };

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
    Job *job = transform->job;
    Box block = transform->pixels->block;
    if (marker->newest.count > MOST_NEWEST) {
        marker->older.scratch = &job->scratch;
        spool_append(&marker->older, marker->newest.items, marker->newest.count * sizeof(Square));
        marker->newest.count = 0;
    }
    size_t room = row.count * WORD_PIXELS * (transform->wants_every_square ? 2 : 1);
    if (room == 0 || !array_reserve(&marker->newest, room, &job->status))
        return;
    Square *squares = marker->newest.items + marker->newest.count;
    MarkedRow marked = {block.top + y,
                        kernels_for(job->vector)->mark(row, block.left, above, sides, squares), 0};
    if (transform->wants_every_square)
        marked.every = list_every_square(row, block.left, sides, squares + marked.maximal);
    marker->newest.count += marked.maximal + marked.every;
    array_push(&marker->rows, marked, &job->status);
}

void marker_flush(Marker *marker)
{
    const Transform *transform = marker->transform;
    uint64_t offset = marker->older.size;
    while (marker->rows.count && job_ok(transform->job)) {
        MarkedRow marked = marker->rows.items[--marker->rows.count];
        size_t count = marked.maximal + marked.every;
        const Square *squares = NULL;
        if (count <= marker->newest.count) {
            marker->newest.count -= count;
            squares = marker->newest.items + marker->newest.count;
        } else {
            offset -= count * sizeof(Square);
            squares = (const Square *)spool_read(&marker->older, offset, count * sizeof(Square));
        }
        if (squares)
            transform->take(&(SquareRow){marked.y, squares, marked.maximal,
                                         squares + marked.maximal, marked.every},
                            transform->user);
    }
    spool_free(&marker->older);
}

void marker_free(Marker *marker)
{
    array_free(&marker->rows);
    array_free(&marker->newest);
    spool_free(&marker->older);
}
