#include "base/secrets.h"

#include <stdbool.h>
#include <string.h>

static const char word_ends[] = " \t\r\n";

static void cut(char *start, const char *end)
{
    memmove(start, end, strlen(end) + 1);
}

/* Punctuation that ends the word belongs to the sentence. */
static void cut_rest_of_word(char *start)
{
    const char *end = start + strcspn(start, word_ends);
    while (end > start && strchr(":;,)'\"`", end[-1]))
        end--;
    cut(start, end);
}

static char *find_in_word(char *word, const char *text)
{
    return memmem(word, strcspn(word, word_ends), text, strlen(text));
}

static void hide_in_word(char *word)
{
    char *scheme = find_in_word(word, "://");
    char *query = find_in_word(word, "?");
    if (query && (scheme || find_in_word(word, "/vsi")))
        cut_rest_of_word(query);
    for (char *host = word; (host = find_in_word(host, "://"));) {
        host += strlen("://");
        const char *at = memrchr(host, '@', strcspn(host, "/ \t\r\n"));
        if (at)
            cut(host, at + 1);
    }
    char *password = find_in_word(word, "password=");
    if (!password)
        return;
    password += strlen("password=");
    const char *closing = *password == '\'' ? strchr(password + 1, '\'') : NULL;
    if (closing)
        cut(password, closing + 1);
    else
        cut_rest_of_word(password);
}

void secrets_hide(char *text)
{
    for (char *word = text; *(word += strspn(word, word_ends)); word += strcspn(word, word_ends))
        hide_in_word(word);
}
