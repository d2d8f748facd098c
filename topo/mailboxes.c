/* A rank has at most one message under way, so its mailbox is one slot: it posts the message there,
 * and the receiver copies it out. Nothing is queued or allocated, so nothing can fail.
 *
 * A collective is a meeting: every rank leaves a pointer, and the last to come does the work. */
#include "topo/mailboxes.h"

#include "topo/transport.h"
#include "topo/turns.h"

#include <limits.h>

enum { SHORT_MESSAGE = 256 }; /* is copied into the mailbox, so that its sender need not wait */

typedef struct {
    Watched receiver; /* TOPO_NONE while the mailbox is empty */
    Envelope message;
    uint8_t copy[SHORT_MESSAGE];
    void *brought; /* to the meeting */
} Mailbox;

struct Mailboxes {
    int ranks;
    Turns turns;
    atomic_int present; /* at this meeting */
    Watched meetings;   /* that are over */
    Mailbox of[];
};

Mailboxes *mailboxes_create(int ranks, int cpus, Status *status)
{
    Mailboxes *mailboxes =
        memory_new(1, sizeof *mailboxes + (size_t)ranks * sizeof *mailboxes->of, status);
    if (!mailboxes)
        return NULL;
    mailboxes->ranks = ranks;
    turns_init(&mailboxes->turns, ranks, cpus);
    for (int rank = 0; rank < ranks; rank++)
        atomic_init(&mailboxes->of[rank].receiver.value, TOPO_NONE);
    return mailboxes;
}

void mailboxes_destroy(Mailboxes **mailboxes)
{
    if (*mailboxes)
        turns_destroy(&(*mailboxes)->turns);
    free(*mailboxes);
    *mailboxes = NULL;
}

void mailboxes_enter(Mailboxes *mailboxes)
{
    turns_take(&mailboxes->turns);
}

void mailboxes_leave(Mailboxes *mailboxes)
{
    turns_give_back(&mailboxes->turns);
}

static Envelope exchange(const Group *group, const Link *to, Envelope sent, const Link *from,
                         void *inbox)
{
    Mailboxes *mailboxes = group->mailboxes;
    Mailbox *own = &mailboxes->of[group->rank];
    Envelope received = {inbox, 0, 0};
    if (to) {
        turns_wait_until(&mailboxes->turns, &own->receiver, TOPO_NONE);
        own->message = sent;
        if (sent.size && sent.size <= SHORT_MESSAGE)
            own->message.data = memcpy(own->copy, sent.data, sent.size);
        turns_set(&mailboxes->turns, &own->receiver, to->rank);
    }
    if (from) {
        Mailbox *theirs = &mailboxes->of[from->rank];
        turns_wait_until(&mailboxes->turns, &theirs->receiver, group->rank);
        received.size = theirs->message.size;
        received.tag = theirs->message.tag;
        if (received.size)
            memcpy(inbox, theirs->message.data, received.size);
        turns_set(&mailboxes->turns, &theirs->receiver, TOPO_NONE);
    }
    if (to && sent.size > SHORT_MESSAGE)
        turns_wait_until(&mailboxes->turns, &own->receiver, TOPO_NONE);
    return received;
}

static int highest_tag(void)
{
    return INT_MAX;
}

/* `work` is called once, with the last rank's `brought`, while all others wait. */
static void meet(const Group *group, void *brought, void (*work)(Mailboxes *mailboxes, void *last))
{
    Mailboxes *mailboxes = group->mailboxes;
    int next = (atomic_load(&mailboxes->meetings.value) + 1) % INT_MAX;
    mailboxes->of[group->rank].brought = brought;
    if (atomic_fetch_add(&mailboxes->present, 1) + 1 < mailboxes->ranks) {
        turns_wait_until(&mailboxes->turns, &mailboxes->meetings, next);
        return;
    }
    work(mailboxes, brought);
    atomic_store(&mailboxes->present, 0);
    turns_set(&mailboxes->turns, &mailboxes->meetings, next);
}

typedef struct {
    int64_t value;
    Reduction reduction;
} ReducePart;

static void reduce_parts(Mailboxes *mailboxes, void *last)
{
    ReducePart result = *(ReducePart *)last;
    for (int rank = 0; rank < mailboxes->ranks; rank++) {
        const ReducePart *part = mailboxes->of[rank].brought;
        if (part != last)
            result.value = result.reduction == REDUCE_SUM ? result.value + part->value
                                                          : MIN(result.value, part->value);
    }
    for (int rank = 0; rank < mailboxes->ranks; rank++)
        *(ReducePart *)mailboxes->of[rank].brought = result;
}

static int64_t reduce(const Group *group, int64_t value, Reduction reduction)
{
    ReducePart part = {value, reduction};
    meet(group, &part, reduce_parts);
    return part.value;
}

static void add_doubles(Mailboxes *mailboxes, void *last)
{
    (void)last;
    double sum = 0;
    for (int rank = 0; rank < mailboxes->ranks; rank++)
        sum += *(double *)mailboxes->of[rank].brought;
    for (int rank = 0; rank < mailboxes->ranks; rank++)
        *(double *)mailboxes->of[rank].brought = sum;
}

static double sum_on_machine(const Group *group, double value, int *ranks, Status *status)
{
    (void)status;
    *ranks = group->size;
    meet(group, &value, add_doubles);
    return value;
}

typedef struct {
    uint8_t *data;
    size_t size;
    int from;           /* of a broadcast */
    const int *offsets; /* of a gather */
} CopyPart;

static void copy_to_all(Mailboxes *mailboxes, void *last)
{
    const CopyPart *source = mailboxes->of[((CopyPart *)last)->from].brought;
    for (int rank = 0; rank < mailboxes->ranks && source->size; rank++)
        if (rank != source->from)
            memcpy(((CopyPart *)mailboxes->of[rank].brought)->data, source->data, source->size);
}

static void broadcast(const Group *group, int from, void *data, int size)
{
    meet(group, &(CopyPart){data, (size_t)size, .from = from}, copy_to_all);
}

static void copy_to_first(Mailboxes *mailboxes, void *last)
{
    (void)last;
    const CopyPart *first = mailboxes->of[0].brought;
    for (int rank = 1; rank < mailboxes->ranks; rank++) {
        const CopyPart *part = mailboxes->of[rank].brought;
        size_t at = first->offsets ? (size_t)first->offsets[rank] : (size_t)rank * part->size;
        if (part->size)
            memcpy(first->data + at, part->data, part->size);
    }
}

static void gather(const Group *group, void *data, int size, const int *sizes, const int *offsets)
{
    (void)sizes;
    meet(group, &(CopyPart){data, (size_t)size, .offsets = offsets}, copy_to_first);
}

typedef struct {
    int key, rank;
} RenumberPart;

static void count_lower_keys(Mailboxes *mailboxes, void *last)
{
    (void)last;
    for (int later = 1; later < mailboxes->ranks; later++)
        for (int earlier = 0; earlier < later; earlier++) {
            RenumberPart *a = mailboxes->of[earlier].brought;
            RenumberPart *b = mailboxes->of[later].brought;
            (a->key > b->key ? a : b)->rank++;
        }
}

/* A rank takes over the mailbox of its new number, which is empty between two jobs. */
static Group renumber(const Group *group, int key, Status *status)
{
    (void)status;
    RenumberPart part = {key, 0};
    meet(group, &part, count_lower_keys);
    return group_of_threads(group->mailboxes, part.rank);
}

Group group_of_threads(Mailboxes *mailboxes, int rank)
{
    static const Transport transport = {exchange,       NULL,      highest_tag, reduce,
                                        sum_on_machine, broadcast, gather,      renumber};
    return (Group){&transport, rank, mailboxes->ranks, MPI_COMM_NULL, mailboxes};
}
