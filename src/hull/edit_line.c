#include "hull/edit_line.h"

#include <mathull/edit.h>

#include <string.h>

enum { MOST_WORDS = 4, LONGEST_QUOTE = 60 };

static const char *const verbs[] = {[VERB_INSERT] = "insert",
                                    [VERB_DELETE] = "delete",
                                    [VERB_INSIDE] = "inside",
                                    [VERB_REPORT] = "report"};

typedef struct {
    const char *start;
    size_t length;
} LineWord;

static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\r';
}

/* Up to a '#', and no more than MOST_WORDS. */
static int split_words(const char *at, const char *end, LineWord words[MOST_WORDS])
{
    for (int count = 0;; count++) {
        while (at < end && is_blank(*at))
            at++;
        if (at == end || *at == '#' || count == MOST_WORDS)
            return count;
        words[count].start = at;
        while (at < end && !is_blank(*at))
            at++;
        words[count].length = (size_t)(at - words[count].start);
    }
}

/* In either case, whatever the locale. */
static bool spells(LineWord word, const char *verb)
{
    size_t same = 0;
    while (same < word.length && (word.start[same] | 0x20) == verb[same])
        same++;
    return same == word.length && !verb[same];
}

static bool refuse_word(LineWord word, const char *complaint, Status *refusal)
{
    return status_misuse(refusal, "'%.*s%s' %s", (int)MIN(word.length, LONGEST_QUOTE), word.start,
                         word.length > LONGEST_QUOTE ? "..." : "", complaint);
}

/* One line cannot show whether a comma parts two numbers, groups thousands or starts a fraction. */
static bool parse_number(LineWord word, Decimal *number, Status *refusal)
{
    if (memchr(word.start, ',', word.length))
        return refuse_word(word, "has a comma; write numbers as in 'insert 1.5 2000'", refusal);
    DecimalVerdict verdict = decimal_parse(word.start, word.length, number);
    return verdict == DECIMAL_FINE || refuse_word(word, decimal_complaint(verdict), refusal);
}

bool edit_line_parse(const char *line, size_t length, EditLine *request, Status *refusal)
{
    memset(request, 0, sizeof *request);
    if (length > MATHULL_EDIT_LONGEST_LINE)
        return status_misuse(refusal, "the line is longer than %d bytes",
                             MATHULL_EDIT_LONGEST_LINE);
    if (memchr(line, '\0', length))
        return status_misuse(refusal, "the line has zero bytes, as in UTF-16; use plain text");
    size_t byte_order_mark = length >= 3 && memcmp(line, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    LineWord words[MOST_WORDS];
    int count = split_words(line + byte_order_mark, line + length, words);
    if (count == 0)
        return true;
    for (Verb verb = VERB_INSERT; verb <= VERB_REPORT; verb++)
        if (spells(words[0], verbs[verb]))
            request->verb = verb;
    if (request->verb == VERB_NONE)
        return refuse_word(words[0], "is none of insert, delete, inside and report", refusal);
    if (request->verb == VERB_REPORT)
        return count == 1 || status_misuse(refusal, "nothing may follow report");
    if (count != 3)
        return status_misuse(refusal, "%s takes two numbers, as in '%s 3 4.5'",
                             verbs[request->verb], verbs[request->verb]);
    return parse_number(words[1], &request->x, refusal) &&
           parse_number(words[2], &request->y, refusal);
}
