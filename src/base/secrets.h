/* Addresses may hold passwords and signatures, which no message or report may show. */
#ifndef BASE_SECRETS_H
#define BASE_SECRETS_H

/* Removes from every address in the text its user, its password and its query, and from a
 * connection string the value of `password=`. */
void secrets_hide(char *text);

#endif
