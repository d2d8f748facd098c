#include "job/job.h"

#include <stdio.h>

void job_describe(Job *job, const char *key, const char *value)
{
    if (!job->description)
        return;
    Fact *facts = job->description->facts;
    int i = 0;
    while (i + 1 < DESCRIPTION_MOST_FACTS && facts[i].key && strcmp(facts[i].key, key) != 0)
        i++;
    facts[i].key = key;
    snprintf(facts[i].value, sizeof facts[i].value, "%s", value);
}

void job_describe_input(Job *job, const char *name, int64_t size, const char *unit)
{
    if (!job->description)
        return;
    Description *description = job->description;
    snprintf(description->input, sizeof description->input, "%s", name ? name : "");
    description->size = size;
    description->unit = unit;
}
