#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const double shortest_pause = 2;
static const double longest_pause = 600;
static const double shortest_sample = 0.1;

void progress_note(Progress *progress, const char *phase, double fraction, double time)
{
    if (!progress->phase || strcmp(progress->phase, phase) != 0 || fraction < progress->fraction) {
        progress->first_time = time;
        progress->first_fraction = fraction;
    }
    progress->phase = phase;
    progress->time = time;
    progress->fraction = fraction;
}

static bool knows_pace(const Progress *progress)
{
    return progress->time - progress->first_time >= shortest_sample &&
           progress->fraction > progress->first_fraction;
}

bool progress_take_line(Progress *progress)
{
    double pause = fmin(fmax(progress->last_line, shortest_pause), longest_pause);
    if (progress->time < progress->last_line + pause || !knows_pace(progress))
        return false;
    progress->last_line = progress->time;
    return true;
}

TimeLeft progress_time_left(const Progress *progress)
{
    TimeLeft left = {""};
    if (!knows_pace(progress))
        return left;
    double seconds = (progress->time - progress->first_time) * (1 - progress->fraction) /
                     (progress->fraction - progress->first_fraction);
    if (seconds < 100)
        snprintf(left.text, sizeof left.text, "about %.0f s left", fmax(seconds, 1));
    else if (seconds < 100 * 60)
        snprintf(left.text, sizeof left.text, "about %.0f min left", seconds / 60);
    else
        snprintf(left.text, sizeof left.text, "about %.1f h left", seconds / 3600);
    return left;
}
