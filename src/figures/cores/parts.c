#include "figures/cores/parts.h"

#include "runs/run_pairs.h"

static void cut_at_seams(CoreParts *parts, const LabelRow *row)
{
    Box block = parts->request->partition.block;
    bool in_rows = row->row.y >= block.top && row->row.y < block.bottom;
    CoreRun *runs = parts->here.items;
    size_t count = 0;
    for (size_t i = 0; i < row->row.count; i++)
        for (Run rest = row->row.runs[i]; rest.start < rest.end;) {
            bool in_cols = rest.start >= block.left && rest.start < block.right;
            int32_t end = in_cols ? MIN(rest.end, block.right) : rest.start + 1;
            runs[count++] = (CoreRun){{rest.start, end},
                                      in_rows && in_cols,
                                      .id = row->row.values[i],
                                      .address = row->addresses[i]};
            rest.start = end;
        }
    parts->here.count = count;
}

static void give_name(CoreParts *parts, uint32_t set, uint64_t name)
{
    uint64_t *own = &parts->names.items[set];
    if (*own && name && *own != name)
        key_sets_join(&parts->aliases, *own, name, &parts->request->job->status);
    else if (name)
        *own = name;
}

static void join(CoreParts *parts, uint32_t a, uint32_t b, uint64_t address)
{
    a = sets_find(&parts->sets, a);
    b = sets_find(&parts->sets, b);
    if (a == b)
        return;
    give_name(parts, sets_join(&parts->sets, a, b), parts->names.items[MAX(a, b)]);
    parts->count(address, -1, parts->user);
}

static const CoreRun *run_of(const CoreParts *parts, uint32_t member)
{
    size_t above = parts->above.count;
    return member < above ? &parts->above.items[member] : &parts->here.items[member - above];
}

/* Two runs that touch, as members of the sets; `y` is the row `here`. If a seam lies between them,
 * the blocks on both sides know the contact by its leftmost two pixels. */
static void link_runs(CoreParts *parts, uint32_t a, uint32_t b, int32_t y)
{
    Status *status = &parts->request->job->status;
    uint32_t members[2] = {a, b};
    const CoreRun *runs[2] = {run_of(parts, a), run_of(parts, b)};
    if (runs[0]->id != runs[1]->id || !(runs[0]->is_own || runs[1]->is_own))
        return;
    if (runs[0]->is_own && runs[1]->is_own) {
        join(parts, a, b, runs[0]->address);
        return;
    }
    uint64_t names[2];
    for (int i = 0; i < 2; i++) {
        int32_t col = MIN(MAX(runs[0]->run.start, runs[1]->run.start), runs[i]->run.end - 1);
        names[i] = pixel_key(col, y - (members[i] < parts->above.count)) + 1;
    }
    int own = runs[1]->is_own;
    give_name(parts, sets_find(&parts->sets, members[own]), names[own]);
    array_push(&parts->contacts, ((Contact){names[own], names[!own], 0}), status);
    array_push(&parts->contact_addresses, runs[own]->address, status);
}

/* The sets shrink to the runs here, which become those above. */
static void move_down(CoreParts *parts)
{
    CoreRuns done = parts->above;
    uint32_t *firsts = parts->firsts.items;
    uint64_t *names = parts->names.items;
    uint64_t *kept_names = names + parts->sets.count;
    CoreRun *here = parts->here.items;
    uint32_t count = (uint32_t)parts->here.count;
    memset(firsts, 0xff, parts->sets.count * sizeof *firsts);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t set = sets_find(&parts->sets, (uint32_t)done.count + i);
        here[i].part = firsts[set] = MIN(firsts[set], i);
        kept_names[i] = names[set];
    }
    for (uint32_t i = 0; i < count; i++) {
        parts->sets.items[i] = here[i].part;
        names[i] = kept_names[i];
    }
    parts->sets.count = parts->names.count = count;
    parts->above = parts->here;
    parts->here = (CoreRuns){done.items, 0, done.capacity};
}

void parts_add_row(CoreParts *parts, const LabelRow *row)
{
    Status *status = &parts->request->job->status;
    size_t most = row->row.count + 2;
    uint32_t above = (uint32_t)parts->above.count;
    if (!array_reserve(&parts->here, most, status) || !sets_reserve(&parts->sets, most, status) ||
        !array_reserve(&parts->names, 2 * most, status) ||
        !array_reserve(&parts->firsts, above + most, status))
        return;
    cut_at_seams(parts, row);
    const CoreRun *here = parts->here.items;
    for (uint32_t i = 0; i < parts->here.count; i++) {
        parts->names.items[sets_add(&parts->sets)] = 0;
        if (here[i].is_own)
            parts->count(here[i].address, 1, parts->user);
        if (i && here[i - 1].run.end == here[i].run.start)
            link_runs(parts, above + i - 1, above + i, row->row.y);
    }
    for (RunPairs pair = run_pairs(RUN_SERIES(&parts->here), RUN_SERIES(&parts->above),
                                   parts->request->options.connectivity == 8);
         run_pairs_next(&pair);)
        link_runs(parts, (uint32_t)pair.b, above + (uint32_t)pair.a, row->row.y);
    move_down(parts);
}

/* Of the parts that turn out to be one, all but that with the least name are taken off. */
void parts_finish(CoreParts *parts)
{
    Job *job = parts->request->job;
    Contact *contacts = parts->contacts.items;
    for (size_t i = 0; i < parts->contacts.count; i++)
        contacts[i].figure = key_sets_find(&parts->aliases, contacts[i].piece);
    contacts_resolve(job->topo, &parts->contacts);
    Index taken_off = {0};
    for (size_t i = 0; i < parts->contacts.count && job_ok(job); i++) {
        uint64_t name = key_sets_find(&parts->aliases, contacts[i].piece);
        size_t count = taken_off.count;
        if (name != contacts[i].figure && index_add(&taken_off, name, &job->status) == count)
            parts->count(parts->contact_addresses.items[i], -1, parts->user);
    }
    index_free(&taken_off);
}

void parts_free(CoreParts *parts)
{
    array_free(&parts->above);
    array_free(&parts->here);
    array_free(&parts->sets);
    array_free(&parts->names);
    array_free(&parts->firsts);
    key_sets_free(&parts->aliases);
    array_free(&parts->contacts);
    array_free(&parts->contact_addresses);
}
