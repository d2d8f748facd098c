/* Measures a job's communication and writes the traffic, report and trace files. Unless the options
 * name one of those files, the hooks do nothing. */
#ifndef REPORT_RECORDER_H
#define REPORT_RECORDER_H

#include "job/job.h"

extern const JobHooks recorder_hooks;

#endif
