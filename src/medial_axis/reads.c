#include "medial_axis/reads.h"

/* A slice as it travels. */
typedef struct {
    int32_t x, first, count;
    int32_t values[];
} PackedSlice;

typedef struct {
    ARRAY(ColumnSpan) wanted;
    const PackedSlice *next; /* in the mail */
} Holder;

struct Reads {
    Job *job;
    Buffer mail;
    Holder holders[]; /* one for each row of the grid */
};

Reads *reads_open(Job *job)
{
    size_t rows = (size_t)job->topo->layout.grid.rows;
    Reads *reads = memory_new(1, sizeof *reads + rows * sizeof(Holder), &job->status);
    if (reads)
        reads->job = job;
    return reads;
}

void reads_close(Reads **reads)
{
    if (!*reads)
        return;
    for (int row = 0; row < (*reads)->job->topo->layout.grid.rows; row++)
        array_free(&(*reads)->holders[row].wanted);
    array_free(&(*reads)->mail);
    free(*reads);
    *reads = NULL;
}

void reads_want(Reads *reads, int holder, int32_t x, int32_t place)
{
    Holder *asked = &reads->holders[holder];
    ColumnSpan *span = asked->wanted.count ? &asked->wanted.items[asked->wanted.count - 1] : NULL;
    if (span && span->x == x)
        *span = (ColumnSpan){x, MIN(span->first, place), MAX(span->last, place)};
    else if (job_ok(reads->job))
        array_push(&asked->wanted, ((ColumnSpan){x, place, place}), &reads->job->status);
}

static void post_questions(Reads *reads)
{
    const Topology *topo = reads->job->topo;
    Grid grid = topo->layout.grid;
    reads->mail.count = 0;
    for (int row = 0; row < grid.rows; row++) {
        Holder *holder = &reads->holders[row];
        if (holder->wanted.count)
            mail_post(&reads->mail, row * grid.cols + topo->col, holder->wanted.items,
                      holder->wanted.count * sizeof(ColumnSpan), topo->status);
        holder->wanted.count = 0;
    }
}

static void answer_parcel(Parcel *questions, Supply *supply, void *user, Buffer *mail,
                          Status *status)
{
    const ColumnSpan *spans = parcel_data(questions);
    Buffer answers = {0};
    for (size_t i = 0; i < questions->size / sizeof *spans && status_ok(status); i++) {
        Slice slice = supply(spans[i], user);
        PackedSlice head = {spans[i].x, slice.first, slice.count};
        buffer_append(&answers, &head, sizeof head, status);
        buffer_append(&answers, slice.values, (size_t)slice.count * sizeof(int32_t), status);
    }
    mail_post(mail, questions->from, answers.items, answers.count, status);
    array_free(&answers);
}

bool reads_fetch(Reads *reads, Supply *supply, void *user)
{
    Topology *topo = reads->job->topo;
    post_questions(reads);
    topo_route_in_columns(topo, &reads->mail);

    Buffer answers = {0};
    for (Parcel *p = mail_next(&reads->mail, NULL); p; p = mail_next(&reads->mail, p))
        answer_parcel(p, supply, user, &answers, topo->status);
    array_free(&reads->mail);
    reads->mail = answers;
    topo_route_in_columns(topo, &reads->mail);

    for (Parcel *p = mail_next(&reads->mail, NULL); p; p = mail_next(&reads->mail, p))
        reads->holders[p->from / topo->layout.grid.cols].next = parcel_data(p);
    return job_ok(reads->job);
}

Slice reads_slice(Reads *reads, int holder, int32_t x)
{
    const PackedSlice *answer = reads->holders[holder].next;
    while (answer->x < x)
        answer = (const PackedSlice *)(answer->values + answer->count);
    reads->holders[holder].next = answer;
    return (Slice){answer->first, answer->count, answer->values};
}
