#include "figures/labels/collect.h"

#include "figures/labels/label_reader.h"

enum { PROGRESS_ROWS = 256 };

static void read_labels(PieceLabels *labels, Accumulation *uses, size_t count)
{
    const Request *request = labels->store->request;
    Job *job = request->job;
    Box block = request->partition.block;
    for (size_t i = 0; i < count; i++)
        if (uses[i].kind->begin_labels)
            uses[i].kind->begin_labels(&uses[i]);
    LabelReader *reader = label_reader_open(labels);
    for (const LabelRow *row; (row = label_reader_next(reader));) {
        for (size_t i = 0; i < count && job_ok(job); i++)
            if (uses[i].kind->add_labels)
                uses[i].kind->add_labels(&uses[i], row);
        if (row->row.y % PROGRESS_ROWS == 0)
            job_progress(job, "label", (double)(row->row.y - block.top) / box_height(block));
    }
    label_reader_close(&reader);
}

void accumulations_collect(PieceLabels *labels)
{
    const Request *request = labels->store->request;
    Accumulation *uses = request->accumulations.items;
    size_t count = request->accumulations.count;
    bool wants_rows = false;
    for (size_t i = 0; i < count; i++)
        wants_rows |= uses[i].kind->add_labels != NULL;
    if (wants_rows)
        read_labels(labels, uses, count);
    for (size_t i = 0; i < count; i++)
        if (uses[i].kind->collect)
            uses[i].kind->collect(&uses[i], labels);
}
