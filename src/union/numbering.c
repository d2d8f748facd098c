#include "union/numbering.h"

/* Collective. Replaces each question in the mail by its answer. */
typedef void QuestionHandler(Numbering *numbering, Job *job, Buffer *mail);

typedef struct {
    Keyed *order; /* the values, with their places */
    Coordinates distinct;
    size_t *starts; /* of each block's questions among those */
} Questions;

static size_t block_count(const Job *job)
{
    Grid grid = job->topo->layout.grid;
    return (size_t)grid.rows * (size_t)grid.cols;
}

static bool sort_questions(Questions *questions, const Coordinates *values, Status *status)
{
    Keyed *order = questions->order = memory_new_dense(values->count, sizeof *order, status);
    if (!order)
        return false;
    for (size_t i = 0; i < values->count; i++)
        order[i] = (Keyed){key_of_coordinate(values->items[i]), i};
    if (!sort_keyed(order, values->count, status))
        return false;
    for (size_t i = 0; i < values->count; i++)
        if (i == 0 || order[i].key != order[i - 1].key)
            array_push(&questions->distinct, coordinate_of_key(order[i].key), status);
    return status_ok(status);
}

static void post_questions(Questions *questions, Job *job, const int64_t *cuts, Buffer *mail)
{
    size_t blocks = block_count(job);
    const int64_t *values = questions->distinct.items;
    questions->starts = memory_new(blocks, sizeof *questions->starts, &job->status);
    for (size_t start = 0, end = 0; questions->starts && end < questions->distinct.count;) {
        size_t block = splitters_find(cuts, blocks, values[start]);
        while (end < questions->distinct.count &&
               (block + 1 == blocks || values[end] < cuts[block + 1]))
            end++;
        mail_post(mail, (int)block, values + start, (end - start) * sizeof *values, &job->status);
        questions->starts[block] = start;
        start = end;
    }
}

static void take_answers(const Questions *questions, Buffer *mail, Coordinates *values)
{
    int64_t *answers = questions->distinct.items;
    for (Parcel *parcel = mail_next(mail, NULL); parcel; parcel = mail_next(mail, parcel))
        memcpy(answers + questions->starts[parcel->from], parcel_data(parcel), parcel->size);
    for (size_t i = 0; i < values->count; i++) {
        answers += i && questions->order[i].key != questions->order[i - 1].key;
        values->items[questions->order[i].value] = *answers;
    }
}

/* Each distinct value goes to the block between whose cuts it lies, and its answer comes back. */
static void ask(Numbering *numbering, Job *job, const int64_t *cuts, QuestionHandler *answer,
                Coordinates *values)
{
    Questions questions = {0};
    Buffer mail = {0};
    bool asked = job_ok(job) && sort_questions(&questions, values, &job->status);
    if (asked)
        post_questions(&questions, job, cuts, &mail);
    topo_route(job->topo, &mail);
    answer(numbering, job, &mail);
    for (Parcel *parcel = mail_next(&mail, NULL); parcel; parcel = mail_next(&mail, parcel))
        parcel->to = parcel->from;
    topo_route(job->topo, &mail);
    if (asked && job_ok(job) && questions.starts && questions.distinct.items)
        take_answers(&questions, &mail, values);
    array_free(&mail);
    array_free(&questions.distinct);
    free(questions.order);
    free(questions.starts);
}

static bool find_firsts(Numbering *numbering, Job *job)
{
    size_t blocks = block_count(job);
    int64_t *firsts = numbering->firsts = memory_new(blocks + 1, sizeof *firsts, &job->status);
    if (!job_agree(job) || !firsts)
        return false;
    firsts[job->topo->block + 1] += (int64_t)numbering->kept.count;
    if (!topo_sum(job->topo, firsts, blocks + 1))
        return false;
    for (size_t block = 0; block < blocks; block++)
        firsts[block + 1] += firsts[block];
    return firsts[blocks] < INT32_MAX ||
           status_fail(&job->status, "the contour has over %d distinct coordinates", INT32_MAX - 1);
}

static void answer_with_numbers(Numbering *numbering, Job *job, Buffer *mail)
{
    Coordinates *kept = &numbering->kept;
    for (Parcel *parcel = mail_next(mail, NULL); parcel; parcel = mail_next(mail, parcel))
        array_append(kept, parcel_data(parcel), parcel->size / sizeof(int64_t), &job->status);
    coordinates_make_distinct(kept, &job->status);
    if (!find_firsts(numbering, job))
        return;
    for (Parcel *parcel = mail_next(mail, NULL); parcel; parcel = mail_next(mail, parcel)) {
        int64_t *values = parcel_data(parcel);
        for (size_t i = 0; i < parcel->size / sizeof *values; i++)
            values[i] = numbering->firsts[job->topo->block] +
                        (int64_t)splitters_find(kept->items, kept->count, values[i]);
    }
}

static void answer_with_coordinates(Numbering *numbering, Job *job, Buffer *mail)
{
    for (Parcel *parcel = mail_next(mail, NULL); parcel && job_ok(job);
         parcel = mail_next(mail, parcel)) {
        int64_t *values = parcel_data(parcel);
        for (size_t i = 0; i < parcel->size / sizeof *values; i++)
            values[i] = numbering->kept.items[values[i] - numbering->firsts[job->topo->block]];
    }
}

void numbering_create(Numbering *numbering, Job *job, Coordinates *coordinates)
{
    Status *status = &job->status;
    *numbering = (Numbering){0};
    Buffer sample = splitters_sample(job, coordinates->items, coordinates->count, sizeof(int64_t));
    KeyedArray keys = {0};
    for (size_t i = 0; i < sample.count / sizeof(int64_t); i++)
        array_push(&keys, (Keyed){.key = key_of_coordinate(((int64_t *)sample.items)[i])}, status);
    Buffer cuts = {0};
    size_t size = block_count(job) * sizeof(int64_t);
    if (job_is_root(job) && array_reserve(&cuts, size, status)) {
        memset(cuts.items, 0, cuts.count = size);
        splitters_choose(&keys, (int)block_count(job), (int64_t *)cuts.items, status);
    }
    array_free(&sample);
    array_free(&keys);
    topo_broadcast(job->topo, &cuts);
    ask(numbering, job, (const int64_t *)cuts.items, answer_with_numbers, coordinates);
    array_free(&cuts);
}

void numbering_undo(Numbering *numbering, Job *job, Coordinates *numbers)
{
    ask(numbering, job, numbering->firsts, answer_with_coordinates, numbers);
}

void numbering_free(Numbering *numbering)
{
    array_free(&numbering->kept);
    free(numbering->firsts);
    numbering->firsts = NULL;
}
