#include "image/source/address.h"

#include "base/secrets.h"

#include <strings.h>

static const struct {
    const char *scheme, *prefix;
} servers[] = {{"http://", "/vsicurl/http://"},
               {"https://", "/vsicurl/https://"},
               {"ftp://", "/vsicurl/ftp://"},
               {"s3://", "/vsis3/"},
               {"gs://", "/vsigs/"},
               {"az://", "/vsiaz/"}};

bool address_is_gdals(const char *name)
{
    size_t driver = strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
    return (driver > 1 && name[driver] == ':') || strncmp(name, "/vsi", strlen("/vsi")) == 0;
}

bool address_is_remote(const char *name)
{
    static const char *const others[] = {"/vsicurl", "/vsiadls/", "/vsioss/", "/vsiswift/"};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(servers); i++)
        found |= strcasestr(name, servers[i].scheme) || strstr(name, servers[i].prefix);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        found |= strstr(name, others[i]) != NULL;
    return found;
}

bool address_spell_for_gdal(const char *name, Buffer *spelled, Status *status)
{
    for (size_t i = 0; i < COUNT_OF(servers); i++) {
        size_t length = strlen(servers[i].scheme);
        if (strncasecmp(name, servers[i].scheme, length) == 0)
            return buffer_printf(spelled, status, "%s%s", servers[i].prefix, name + length);
    }
    return buffer_append_text(spelled, name, status);
}

/* How much of the word is no part of a query. */
static size_t harmless_length(const char *word, size_t length, const char *query)
{
    enum { SHORTEST_SECRET = 4 };
    const char *mark = memchr(word, '?', length);
    if (mark)
        return (size_t)(mark - word);
    size_t bare = length;
    while (bare && strchr(":;,.)'\"", word[bare - 1]))
        bare--;
    return query && bare >= SHORTEST_SECRET && memmem(query, strlen(query), word, bare) ? 0
                                                                                        : length;
}

void address_hide_in_complaint(const char *name, char *complaint)
{
    static const char spaces[] = " \t\r\n";
    secrets_hide(complaint);
    char *kept = complaint;
    for (const char *word = complaint; *(word += strspn(word, spaces));) {
        size_t length = strcspn(word, spaces);
        size_t harmless = harmless_length(word, length, strchr(name, '?'));
        if (harmless && kept > complaint)
            *kept++ = ' ';
        memmove(kept, word, harmless);
        kept += harmless;
        word += length;
    }
    *kept = '\0';
}
