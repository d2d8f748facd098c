/* Suggestions for mistyped names. */
#include "base/numbers.h"

#include <mathull/types.h>

#include <limits.h>
#include <string.h>

enum { LONGEST_NAME = 40 };

static bool same_letter(char a, char b)
{
    return (a | 0x20) == (b | 0x20);
}

/* Insertions, deletions, replacements and swaps of neighbours. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int cost[LONGEST_NAME + 1][LONGEST_NAME + 1];
    for (int i = 0; i <= a_length; i++)
        for (int j = 0; j <= b_length; j++) {
            int least = i + j;
            if (i && j)
                least = MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + 1,
                            cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                least = MIN(least, cost[i - 2][j - 2] + 1);
            cost[i][j] = least;
        }
    return cost[a_length][b_length];
}

static int remoteness(const char *typed, const char *name)
{
    if (!name || strlen(typed) > LONGEST_NAME || strlen(name) > LONGEST_NAME)
        return INT_MAX;
    int length = (int)strlen(typed);
    int distance = edit_distance(typed, length, name, (int)strlen(name));
    bool is_part = length >= 3 && strstr(name, typed);
    return is_part || distance <= 1 + length / 4 ? distance : INT_MAX;
}

const char *mathull_nearer_name(const char *typed, const char *best, const char *name)
{
    return remoteness(typed, name) < remoteness(typed, best) ? name : best;
}
