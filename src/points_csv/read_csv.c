/* The root finds the header, and each block then reads the rows that start in its share of the
 * bytes. Whether a share starts within quotes, and on which line, is settled by two scans. */
#include "points_csv/read_csv.h"

#include "blocks/block_order.h"
#include "points_csv/part.h"

static int block_count(const Topology *topo)
{
    return topo->layout.grid.rows * topo->layout.grid.cols;
}

static int64_t share_start(int64_t total, int block, int blocks)
{
    return (int64_t)((Int128)total * block / blocks);
}

static bool share_header(Job *job, CsvHeader *header)
{
    Buffer bytes = {0};
    if (job_is_root(job))
        buffer_append(&bytes, header, sizeof *header, &job->status);
    topo_broadcast(job->topo, &bytes);
    if (job_ok(job))
        memcpy(header, bytes.items, sizeof *header);
    array_free(&bytes);
    return job_agree(job);
}

static void read_own_share(Job *job, const char *path, CsvText *text, CsvPart *part)
{
    const CsvHeader *header = part->header;
    int block = job->topo->block;
    int blocks = block_count(job->topo);
    int64_t length = MAX(header->format.length - header->body, 0);
    int64_t start = header->body + share_start(length, block, blocks);
    int64_t end = header->body + share_start(length, block + 1, blocks);
    bool reads = block != TOPO_NONE && start < end &&
                 (job_is_root(job) || csv_text_join(text, path, header->format));

    StateMap before = {0};
    if (reads && block + 1 < blocks && csv_text_seek(text, start))
        before = state_map_of(&header->dialect, text, end);
    block_order_scan(job->topo, &before, sizeof before, state_map_append);
    if (reads && job_ok(job) && csv_text_seek(text, start)) {
        skip_to_row(&header->dialect, text, state_after(&before, AT_ROW), end);
        part_read(part, text, end);
    }
}

/* Returns the scale's decimals, or -1 on all ranks. */
static int agree_on_numbers(Job *job, CsvPart *part, const char *name, int64_t *total)
{
    const CsvHeader *header = part->header;
    int64_t lines_before = header->format.is_stream ? 0 : part->lines;
    block_order_scan(job->topo, &lines_before, sizeof lines_before, topo_add_int64);
    number_facts_shift_lines(&part->facts, header->body_line - 1 + lines_before);
    NumberFacts all = part->facts;
    int decimals = -1;
    if (topo_allreduce(job->topo, &all, sizeof all, number_facts_combine, NULL)) {
        if (!all.bad_line)
            decimals = number_facts_conclude(&all, header->dialect.delimiter, name, job);
        else if (all.bad_line == part->facts.bad_line)
            status_fail(&job->status, "%s: line %lld: %s", name, (long long)all.bad_line,
                        part->complaint);
    }
    *total = all.rows;
    return job_agree(job) ? decimals : -1;
}

/* Only the root can read a pipe, so it deals the rows out. */
static void deal_rows(Job *job, CsvRows *rows, size_t columns)
{
    size_t row_size = columns * sizeof *rows->values;
    int blocks = block_count(job->topo);
    Buffer mail = {0};
    for (int block = 0; block < blocks && rows->count; block++) {
        size_t start = (size_t)share_start(rows->total, block, blocks);
        size_t end = (size_t)share_start(rows->total, block + 1, blocks);
        mail_post(&mail, block, rows->values + start * columns, (end - start) * row_size,
                  &job->status);
    }
    free(rows->values);
    topo_route(job->topo, &mail);
    Parcel *parcel = mail_next(&mail, NULL);
    rows->count = parcel ? parcel->size / row_size : 0;
    if (parcel)
        memmove(mail.items, parcel_data(parcel), parcel->size);
    rows->values = (int64_t *)mail.items;
}

static void notice_guesses(Job *job, const char *name, const CsvForm *forms,
                           const CsvHeader *header)
{
    char used[FORM_NAMES_SIZE];
    char rival[FORM_NAMES_SIZE];
    if (header->rival_form >= 0)
        job_notice(job, "%s: the columns %s are read, and not %s", name,
                   form_names(&forms[header->form], used),
                   form_names(&forms[header->rival_form], rival));
    if (header->is_bare)
        job_notice(job, "%s: has no header, so its two columns are read as %s", name,
                   form_names(forms, used));
    if (header->lines_passed_over > 1)
        job_notice(job, "%s: the rows are taken to start at line %lld", name,
                   (long long)header->body_line);
}

static void read_body(Job *job, const char *path, CsvText *text, CsvPart *part, CsvRows *rows)
{
    const CsvHeader *header = part->header;
    if (!header->format.is_stream)
        read_own_share(job, path, text, part);
    else if (job_is_root(job))
        part_read(part, text, INT64_MAX);
    rows->form = header->form;
    rows->decimals = agree_on_numbers(job, part, text->name, &rows->total);
    if (rows->decimals < 0)
        return;
    rows->count = (size_t)part->facts.rows;
    rows->values = part_take_values(part, rows->decimals);
    if (header->format.is_stream && job->size > 1)
        deal_rows(job, rows, (size_t)header->wanted_count);
}

bool csv_read(Job *job, const char *path, const CsvRequest *request, CsvRows *rows)
{
    counters_phase(&job->counters, "read");
    *rows = (CsvRows){0};
    CsvText text = csv_text_named(path, &job->status, &job->counters);
    CsvHeader header = {0};
    if (job_is_root(job) && job_ok(job) && csv_text_open(&text, path))
        header_find(&header, &text, request);
    if (share_header(job, &header)) {
        notice_guesses(job, text.name, request->forms, &header);
        CsvPart part = {.header = &header, .form = &request->forms[header.form]};
        read_body(job, path, &text, &part, rows);
        part_free(&part);
    }
    csv_text_close(&text);
    if (job_agree(job))
        return true;
    free(rows->values);
    *rows = (CsvRows){0};
    return false;
}
