/* When to report progress, and how long the running phase will yet take. Times are seconds since
 * the start of the program. Nothing here prints or reads a clock. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>

typedef struct {
    const char *phase;
    double first_time, first_fraction; /* of the phase's first report */
    double time, fraction;             /* of its latest */
    double last_line;
} Progress;

typedef struct {
    char text[32];
} TimeLeft;

/* `phase` must last. */
void progress_note(Progress *progress, const char *phase, double fraction, double time);

/* Whether a log gets a line now: after 2, 4, 8, ... seconds, and in the end every ten minutes. */
bool progress_take_line(Progress *progress);

/* Such as "about 3 min left". Empty until the phase has run long enough to tell. */
TimeLeft progress_time_left(const Progress *progress);

#endif
