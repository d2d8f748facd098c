#include "topo/event_log.h"

#include <stdio.h>
#include <time.h>

_Static_assert(TOPO_CHUNK >> (BOOKS_SIZE_CLASSES - 1) == 0, "every message has a size class");

static const Wait no_wait = {.agreement = TOPO_NONE, .to = TOPO_NONE, .from = TOPO_NONE};

double ledger_clock(void)
{
    if (IS_SIMULATED)
        return MPI_Wtime();
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static PhaseAccount *current_phase(Books *books)
{
    return &books->account.phases[books->phase];
}

/* I/O may take only half the room, so that a long scan cannot crowd out the phases after it. */
static void keep_span(Books *books, double begin, double end, bool is_io)
{
    Span span = {begin, end, books->rank, books->phase, is_io};
    if (books->spans.count >= (is_io ? BOOKS_MOST_EVENTS / 2 : BOOKS_MOST_EVENTS))
        books->lost_spans = true;
    else if (books->keeps_spans && status_ok(&books->status))
        array_push(&books->spans, span, &books->status);
}

/* Charges the time since the last change to the present phase and activity. */
static void settle(Books *books)
{
    double now = ledger_clock();
    current_phase(books)->seconds[books->activity] += now - books->last_change;
    if (books->activity == LEDGER_IO)
        keep_span(books, books->last_change, now, true);
    books->last_change = now;
}

static void enter_phase(Books *books, const char *name, int64_t rounds)
{
    Account *account = &books->account;
    int i = 0;
    while (i < account->phase_count &&
           strncmp(account->phases[i].name, name, sizeof account->phases[i].name - 1) != 0)
        i++;
    if (i == account->phase_count && i < BOOKS_MOST_PHASES)
        snprintf(account->phases[account->phase_count++].name, sizeof account->phases->name, "%s",
                 name);
    books->phase = MIN(i, BOOKS_MOST_PHASES - 1);
    books->phase_began = books->last_change;
    current_phase(books)->rounds_before += rounds;
}

static void leave_phase(Books *books, int64_t rounds)
{
    settle(books);
    keep_span(books, books->phase_began, books->last_change, false);
    current_phase(books)->rounds_after += rounds;
}

void ledger_phase(Ledger *ledger, const char *name)
{
    if (!ledger->books)
        return;
    leave_phase(ledger->books, ledger->rounds);
    enter_phase(ledger->books, name, ledger->rounds);
}

void ledger_activity(Ledger *ledger, Activity activity)
{
    if (!ledger->books)
        return;
    settle(ledger->books);
    ledger->books->activity = activity;
}

static void count_sent(Books *books, int to, size_t bytes)
{
    Account *account = &books->account;
    PhaseAccount *phase = current_phase(books);
    Tally message = {1, (int64_t)bytes};
    int link = 0;
    while (account->links[link].to != to)
        link++;
    Tally *load = &books->phase_links[books->phase][link];
    tally_add(load, message);
    if (load->bytes >= phase->busiest.sent.bytes)
        phase->busiest = (LinkLoad){to, *load};
    tally_add(&phase->sent, message);
    tally_add(&account->links[link].sent, message);
    tally_add(&account->sizes[bytes ? 64 - __builtin_clzll(bytes) : 0], message);
    books->wait.to = to;
    books->wait.bytes = (int32_t)bytes;
}

void ledger_sent(Ledger *ledger, int to, size_t bytes)
{
    ledger->messages++;
    ledger->bytes += (int64_t)bytes;
    ledger->largest_message = MAX(ledger->largest_message, (int64_t)bytes);
    if (ledger->books)
        count_sent(ledger->books, to, bytes);
}

static void widen_round_slots(Account *account)
{
    for (int i = 1; i < BOOKS_ROUND_SLOTS; i++) {
        tally_add(&account->rounds[i / 2], account->rounds[i]);
        account->rounds[i] = (Tally){0};
    }
    account->round_shift++;
}

void ledger_received(Ledger *ledger, int from, size_t bytes, int64_t round)
{
    ledger->rounds = MAX(ledger->rounds, round);
    if (!ledger->books)
        return;
    Account *account = &ledger->books->account;
    int64_t before = MAX(round - 1, 0);
    while (before >> account->round_shift >= BOOKS_ROUND_SLOTS)
        widen_round_slots(account);
    tally_add(&account->rounds[before >> account->round_shift], (Tally){1, (int64_t)bytes});
    ledger->books->wait.from = from;
}

static void end_wait(Books *books)
{
    Wait wait = books->wait;
    books->wait = no_wait;
    if (!books->keeps_waits || !status_ok(&books->status))
        return;
    wait.rank = books->rank;
    wait.phase = books->phase;
    wait.begin = books->last_change;
    settle(books);
    wait.end = books->last_change;
    if (books->waits.count < BOOKS_MOST_EVENTS) {
        array_push(&books->waits, wait, &books->status);
    } else {
        books->lost_waits = true;
        books->keeps_waits = false;
    }
}

void ledger_exchanged(Ledger *ledger)
{
    if (ledger->books)
        end_wait(ledger->books);
}

void ledger_agreed(Ledger *ledger)
{
    if (!ledger->books || !ledger->books->keeps_waits)
        return;
    ledger->books->wait.agreement = ledger->books->agreements++;
    end_wait(ledger->books);
}

void ledger_posted(Ledger *ledger, size_t parcels, size_t bytes)
{
    if (ledger->books)
        tally_add(&ledger->books->account.posted, (Tally){(int64_t)parcels, (int64_t)bytes});
}

void ledger_forwarded(Ledger *ledger, size_t parcels, size_t bytes)
{
    if (ledger->books)
        tally_add(&ledger->books->account.forwarded, (Tally){(int64_t)parcels, (int64_t)bytes});
}

void books_open(Books *books, Ledger *ledger, const char *first_phase)
{
    books->wait = no_wait;
    books->opened = books->last_change = ledger_clock();
    enter_phase(books, first_phase, ledger->rounds);
    ledger->books = books;
}

void books_connect(Books *books, const Topology *topo)
{
    books->rank = topo->rank;
    books->account.link_count = topo->link_count;
    for (int i = 0; i < topo->link_count; i++)
        books->account.links[i].to = topo->links[i].rank;
    for (size_t i = 0; i < books->spans.count; i++)
        books->spans.items[i].rank = topo->rank;
}

void books_close(Ledger *ledger)
{
    leave_phase(ledger->books, ledger->rounds);
    ledger->books = NULL;
}

void books_free(Books *books)
{
    array_free(&books->waits);
    array_free(&books->spans);
}
