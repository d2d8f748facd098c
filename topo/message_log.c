#include "topo/message_log.h"

enum { WORD_BYTES = 8 };

void message_log_open(MessageLog *log, const char *folder, Status *status)
{
    *log = (MessageLog){.scratch = {.status = status, .folder = folder}};
    log->messages.scratch = &log->scratch;
}

void message_log_free(MessageLog *log)
{
    spool_free(&log->messages);
    scratch_free(&log->scratch);
}

void message_log_sent(MessageLog *log, int link, size_t bytes)
{
    log->sends = true;
    log->to_link = link;
    log->bytes += bytes;
}

void message_log_received(MessageLog *log, int link)
{
    log->receives = true;
    log->from_link = link;
}

static void note(MessageLog *log, uint64_t words, int link, int phase)
{
    LoggedMessage message = {words, (uint64_t)link, (uint64_t)phase};
    if (log->messages.scratch && status_ok(log->scratch.status))
        spool_append(&log->messages, &message, sizeof message);
}

/* An empty message still tells something, so it takes a word. */
void message_log_settle(MessageLog *log, int phase)
{
    if (log->sends)
        note(log, MAX((log->bytes + WORD_BYTES - 1) / WORD_BYTES, 1), log->to_link, phase);
    if (log->receives)
        note(log, 0, log->from_link, phase);
    log->sends = log->receives = false;
    log->bytes = 0;
}
