/* Measures a job's communication and writes the traffic, report and trace files. These are the
 * hooks of job.c. Unless the options name one of those files, they do nothing. */
#ifndef REPORT_RECORDER_H
#define REPORT_RECORDER_H

#include "job/job.h"

void recorder_begin(Job *job);

/* Collective, right after the topology is built: stages the files and reads the probe's result.
 * False on all ranks if any has failed. */
bool recorder_connect(Job *job);

/* Collective, after all ranks have agreed on success: fills the staged files, if the job has
 * connected. Sends no point-to-point message. False on all ranks if any has failed. */
bool recorder_finish(Job *job);

void recorder_free(Job *job);

#endif
