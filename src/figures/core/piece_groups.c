#include "figures/core/piece_groups.h"

/* Each record follows one of these. */
typedef struct {
    uint32_t size, tag;
} RecordHead;

void piece_groups_add(GroupSpool *groups, uint64_t key, const Piece *piece, uint32_t tag,
                      const Request *request)
{
    OpenGroup *group =
        groups_room(groups, key, sizeof(RecordHead) + record_most_size(request, piece));
    if (!group)
        return;
    uint8_t *room = group->bytes.items + group->bytes.count;
    RecordHead head = {(uint32_t)record_write(room + sizeof head, request, piece), tag};
    memcpy(room, &head, sizeof head);
    group->bytes.count += sizeof head + head.size;
}

static bool read_group(PieceCursor *cursor, uint64_t end_key)
{
    uint64_t key;
    size_t size;
    if (!groups_next_key(cursor->groups, &key) || key >= end_key)
        return false;
    const uint8_t *bytes = groups_read(cursor->groups, key, &size);
    if (bytes) {
        cursor->at = bytes;
        cursor->end = bytes + size;
    }
    return bytes;
}

bool piece_groups_next(PieceCursor *cursor, uint64_t end_key)
{
    const Request *request = cursor->request;
    if (!job_ok(request->job) || (cursor->at == cursor->end && !read_group(cursor, end_key)))
        return false;
    RecordHead head;
    memcpy(&head, cursor->at, sizeof head);
    const uint8_t *hull = record_read(cursor->at + sizeof head, request, &cursor->piece);
    cursor->at += sizeof head + head.size;
    cursor->tag = head.tag;
    bool is_read = record_read_hull(hull, key_point(cursor->piece.first), &cursor->corners,
                                    &request->job->status);
    cursor->piece.hull = hull_view(&cursor->corners);
    return is_read;
}
