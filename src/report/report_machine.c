/* Where the job ran, and what its ranks shared. */
#include "base/cpu.h"
#include "base/index.h"
#include "report/report.h"

typedef struct {
    int ranks;
    cpu_set_t cpus; /* on which any of them may run */
} Tenants;

typedef struct {
    int machines, cpus;
    Tenants most_crowded;
} Occupancy;

static bool is_more_crowded(const Tenants *a, const Tenants *b)
{
    int cpus = CPU_COUNT(&a->cpus);
    return cpus && (int64_t)a->ranks * CPU_COUNT(&b->cpus) >= (int64_t)b->ranks * cpus;
}

static Occupancy find_occupancy(const Record *record, Status *status)
{
    Index index = {0};
    Tenants *machines = memory_new((size_t)record->size, sizeof *machines, status);
    for (int rank = 0; rank < record->size && machines; rank++) {
        const Place *place = &record->ranks[rank].place;
        size_t i = index_add(&index, place->machine_key, status);
        if (i == INDEX_NONE)
            break;
        machines[i].ranks++;
        CPU_OR(&machines[i].cpus, &machines[i].cpus, &place->cpus);
    }
    Occupancy occupancy = {.machines = (int)index.count};
    for (size_t i = 0; i < index.count && machines; i++) {
        occupancy.cpus += CPU_COUNT(&machines[i].cpus);
        if (is_more_crowded(&machines[i], &occupancy.most_crowded))
            occupancy.most_crowded = machines[i];
    }
    free(machines);
    index_free(&index);
    return occupancy;
}

static bool shares_cores(const Occupancy *occupancy)
{
    return occupancy->most_crowded.ranks > CPU_COUNT(&occupancy->most_crowded.cpus);
}

static void note_sharing(Report *report, const Occupancy *occupancy)
{
    const Record *record = report->record;
    int cpus = CPU_COUNT(&occupancy->most_crowded.cpus);
    if (shares_cores(occupancy))
        json_add(
            &report->notes,
            json_sprintf("Shared cores: %d ranks took turns on %d CPU%s. Times include waiting "
                         "for a core, and do not show how the job scales.",
                         occupancy->most_crowded.ranks, cpus, cpus == 1 ? "" : "s"));
    if (record->host_count == 1 && record->size > 1)
        json_add(&report->notes, json_string("Shared memory: all ranks ran on one host, so no "
                                             "message crossed a network."));
    else if (record->host_count < record->size)
        json_add(&report->notes, json_string("Shared memory: some ranks ran on the same host, and "
                                             "their messages to each other crossed no network."));
    if (occupancy->machines < record->host_count)
        json_add(&report->notes,
                 json_string("Virtual hosts: some hosts ran on the same machine, so "
                             "the network between them was software."));
}

static json_t *hosts_as_json(const Record *record)
{
    json_t *names = json_array();
    for (int rank = 0, listed = 0; rank < record->size; rank++)
        if (record->hosts[rank] == listed) {
            json_add(&names, json_of_text(record->ranks[rank].place.host));
            listed++;
        }
    return names;
}

void report_machine(Report *report)
{
    const Record *record = report->record;
    Machine machine = machine_of_rank(record->job->group.comm != MPI_COMM_NULL);
    Occupancy occupancy = find_occupancy(record, report->status);
    if (IS_SIMULATED)
        json_add(&report->notes, json_string("Simulated: SimGrid modelled the hosts and the "
                                             "network, and all times are its own."));
    else
        note_sharing(report, &occupancy);
    json_put(&report->json, "machine",
             json_pack("{so so so ss si so}", "cpu", json_of_text(machine.cpu), "system",
                       json_of_text(machine.system), "mpi",
                       *machine.mpi ? json_of_text(machine.mpi) : json_null(), "vector",
                       cpu_vector_name(record->job->vector), "machines", occupancy.machines, "cpus",
                       occupancy.cpus ? json_integer(occupancy.cpus) : json_null()));
    json_put(&report->json, "shared_cores", json_boolean(shares_cores(&occupancy)));
    json_put(&report->json, "shared_memory", json_boolean(record->host_count < record->size));
    json_put(&report->json, "hosts", hosts_as_json(record));
}
