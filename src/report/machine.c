#include "report/machine.h"

#include "base/numbers.h"
#include "topo/counters.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

static void copy_line(char to[MACHINE_TEXT], const char *from)
{
    snprintf(to, MACHINE_TEXT, "%.*s", (int)strcspn(from, "\n"), from);
}

/* The rest of the first line that starts with `key`, from a file of /proc. */
static void read_field(const char *path, const char *key, char value[MACHINE_TEXT])
{
    FILE *file = fopen(path, "re");
    if (!file)
        return;
    size_t length = strlen(key);
    char line[2 * MACHINE_TEXT];
    while (!*value && fgets(line, sizeof line, file))
        if (strncmp(line, key, length) == 0)
            copy_line(value, line + length + strspn(line + length, "\t :"));
    fclose(file);
}

static uint64_t hash_text(const char *text)
{
    uint64_t hash = 0;
    for (; *text; text++)
        hash = hash_mix(hash + (uint8_t)*text);
    return hash;
}

static void name_host(bool has_mpi, char host[MACHINE_TEXT])
{
    char name[MPI_MAX_PROCESSOR_NAME + 1] = "";
    int length = 0;
    struct utsname system;
    if (has_mpi && MPI_Get_processor_name(name, &length) == MPI_SUCCESS)
        copy_line(host, name);
    else if (uname(&system) == 0)
        copy_line(host, system.nodename);
}

Place place_of_rank(bool has_mpi)
{
    Place place = {0};
    name_host(has_mpi, place.host);
    place.host_key = place.machine_key = hash_text(place.host);
    if (IS_SIMULATED)
        return place;
    char boot[MACHINE_TEXT] = "";
    char kibibytes[MACHINE_TEXT] = "";
    read_field("/proc/sys/kernel/random/boot_id", "", boot);
    if (*boot)
        place.machine_key = hash_text(boot);
    /* getrusage would count the peak of whatever process started this one. */
    read_field("/proc/self/status", "VmHWM", kibibytes);
    place.peak_memory = 1024 * strtoll(kibibytes, NULL, 10);
    sched_getaffinity(0, sizeof place.cpus, &place.cpus);
    return place;
}

Machine machine_of_rank(bool has_mpi)
{
    Machine machine = {0};
    read_field("/proc/cpuinfo", "model name", machine.cpu);
    struct utsname system;
    if (uname(&system) == 0)
        snprintf(machine.system, sizeof machine.system, "%s %s %s", system.sysname, system.release,
                 system.machine);
    char library[MPI_MAX_LIBRARY_VERSION_STRING] = "";
    int length = 0;
    if (has_mpi)
        MPI_Get_library_version(library, &length);
    library[strcspn(library, ",")] = '\0';
    char *second_sentence = strstr(library, ". ");
    if (second_sentence)
        *second_sentence = '\0';
    copy_line(machine.mpi, library);
    return machine;
}
