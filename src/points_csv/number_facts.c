#include "points_csv/number_facts.h"

static void shift_line(int64_t *line, int64_t lines)
{
    *line += *line ? lines : 0;
}

void number_facts_shift_lines(NumberFacts *facts, int64_t lines)
{
    shift_line(&facts->order.line, lines);
    shift_line(&facts->decimals.line, lines);
    shift_line(&facts->bad_line, lines);
    for (int kind = 0; kind < MARK_KINDS; kind++)
        shift_line(&facts->mark_lines[kind], lines);
}

static int64_t first_line(int64_t a, int64_t b)
{
    return a && b ? MIN(a, b) : a + b;
}

static void combine_greatest(Greatest *into, Greatest other)
{
    if (other.line)
        greatest_note(into, other.value, other.line);
    if (other.value == into->value)
        into->line = first_line(into->line, other.line);
}

void number_facts_combine(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    NumberFacts *facts = into;
    const NumberFacts *other = later;
    combine_greatest(&facts->order, other->order);
    combine_greatest(&facts->decimals, other->decimals);
    for (int kind = 0; kind < MARK_KINDS; kind++)
        facts->mark_lines[kind] = first_line(facts->mark_lines[kind], other->mark_lines[kind]);
    facts->bad_line = first_line(facts->bad_line, other->bad_line);
    facts->rows += other->rows;
    facts->has_doubles |= other->has_doubles;
}

/* Locales that write a decimal comma delimit by semicolons, so those speak for it. */
static bool marks_are_clear(const int64_t *lines, char delimiter, const char *name, Job *job)
{
    bool has_points = lines[SURE_POINT] || lines[UNSURE_POINT];
    bool has_commas = lines[SURE_COMMA] || lines[UNSURE_COMMA];
    bool comma_is_decimal = !has_points && (lines[SURE_COMMA] || delimiter == ';');
    int64_t comma = comma_is_decimal ? 0 : lines[UNSURE_COMMA];
    int64_t line = first_line(comma, has_commas ? lines[UNSURE_POINT] : 0);
    if (line)
        return status_fail(&job->status,
                           "%s: line %lld: the %s before three digits may be a decimal mark or a "
                           "thousands separator; save the file with decimal points and without "
                           "thousands separators",
                           name, (long long)line, line == comma ? "comma" : "point");
    if (delimiter == ';' && lines[UNSURE_POINT] && !lines[SURE_POINT])
        job_notice(job,
                   "%s: line %lld: points are read as decimal marks, not as thousands separators",
                   name, (long long)lines[UNSURE_POINT]);
    return true;
}

static bool scale_fits(const NumberFacts *facts, int64_t room, const char *name, Job *job)
{
    Greatest decimals = facts->decimals;
    if (room < 0)
        return status_fail(&job->status, "%s: line %lld: a number has more than %d whole digits",
                           name, (long long)facts->order.line, DECIMAL_SCALED_DIGITS);
    if (MIN(decimals.value, room) > DECIMAL_MOST_DECIMALS)
        return status_fail(&job->status, "%s: line %lld: a number has more than %d decimals", name,
                           (long long)decimals.line, DECIMAL_MOST_DECIMALS);
    if (decimals.value <= room)
        return true;
    if (!facts->has_doubles)
        return status_fail(&job->status,
                           "%s: line %lld: %lld decimals are too fine beside the large number on "
                           "line %lld; all numbers must fit the same %d digits",
                           name, (long long)decimals.line, (long long)decimals.value,
                           (long long)facts->order.line, DECIMAL_SCALED_DIGITS);
    job_notice(job, "%s: numbers are rounded to %lld decimals, to fit the same %d digits", name,
               (long long)room, DECIMAL_SCALED_DIGITS);
    return true;
}

int number_facts_conclude(const NumberFacts *facts, char delimiter, const char *name, Job *job)
{
    int64_t room = DECIMAL_SCALED_DIGITS - facts->order.value;
    if (!marks_are_clear(facts->mark_lines, delimiter, name, job) ||
        !scale_fits(facts, room, name, job))
        return -1;
    return (int)MIN(facts->decimals.value, room);
}
