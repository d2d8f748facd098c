/* Lasting names for open figures, whose slots are soon used again. A ticket leads, through those
 * of the figures that took its own in, to a number that is given when that figure is finished. */
#ifndef FIGURES_CORE_PIECE_IDS_H
#define FIGURES_CORE_PIECE_IDS_H

#include "base/array.h"
#include "base/numbers.h"

typedef uint64_t Ticket;
#define TICKET_NONE UINT64_MAX
#define TICKET_LINK (UINT64_C(1) << 63) /* marks an entry that leads to an earlier ticket */

typedef ARRAY(uint64_t) Tickets;

/* Either may be TICKET_NONE. */
static inline Ticket tickets_join(Tickets *tickets, Ticket a, Ticket b)
{
    if (MAX(a, b) != TICKET_NONE)
        tickets->items[MAX(a, b)] = TICKET_LINK | MIN(a, b);
    return MIN(a, b);
}

/* Once all figures are finished: makes every entry its figure's number. */
static inline void tickets_settle(Tickets *tickets)
{
    for (size_t i = 0; i < tickets->count; i++)
        if (tickets->items[i] & TICKET_LINK)
            tickets->items[i] = tickets->items[tickets->items[i] & ~TICKET_LINK];
}

#endif
