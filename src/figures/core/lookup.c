#include "figures/core/lookup.h"

typedef struct {
    uint64_t place; /* among the asker's keys */
    uint64_t word;  /* the key, and on the way back the answer */
} Question;

void lookup_all(Topology *topo, const Directory *directory, uint64_t *keys, size_t count)
{
    Status *status = topo->status;
    Buffer mail = {0};
    for (size_t i = 0; i < count && status_ok(status); i++)
        mail_post(&mail, directory->block_of(keys[i], directory->user), &(Question){i, keys[i]},
                  sizeof(Question), status);
    topo_route(topo, &mail);
    for (Parcel *parcel = NULL; status_ok(status) && (parcel = mail_next(&mail, parcel));) {
        Question *question = parcel_data(parcel);
        question->word = directory->answer(question->word, directory->user);
        parcel->to = parcel->from;
    }
    topo_route(topo, &mail);
    for (Parcel *parcel = NULL; status_ok(status) && (parcel = mail_next(&mail, parcel));) {
        const Question *question = parcel_data(parcel);
        keys[question->place] = question->word;
    }
    array_free(&mail);
}
