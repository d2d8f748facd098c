#include "figures/labels/figure_totals.h"

/* A parcel is a figure's first pixel, and a share of its sums. */
void figure_totals_gather(Accumulation *use, const PieceLabels *labels)
{
    Job *job = use->request->job;
    Buffer mail = {0};
    for (size_t i = 0; i < labels->foreign.count && job_ok(job); i++) {
        ForeignFigure figure = labels->foreign.items[i];
        const void *share = figure_total(use, ADDRESS_FOREIGN + i);
        uint64_t *parcel = mail_add(&mail, figure.owner, sizeof *parcel + use->size, &job->status);
        if (share && parcel) {
            *parcel = figure.first;
            memcpy(parcel + 1, share, use->size);
        }
    }
    spool_free(&use->totals[1]);
    topo_route(job->topo, &mail);
    for (Parcel *parcel = NULL; job_ok(job) && (parcel = mail_next(&mail, parcel));) {
        const uint64_t *first = parcel_data(parcel);
        void *total = figure_total(use, label_of_home(labels, *first).address);
        if (total)
            use->kind->join(use, total, first + 1);
    }
    array_free(&mail);
}
