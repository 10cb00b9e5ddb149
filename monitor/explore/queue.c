#include "explore/queue.h"

bool ticket_precedes(struct ticket a, struct ticket b)
{
    if (a.rank != b.rank)
        return a.rank < b.rank;
    return a.time != b.time ? a.time < b.time : a.item < b.item;
}

void queue_add(queue *tickets, struct ticket ticket)
{
    size_t place = tickets->count;
    PUSH(*tickets, ticket);
    for (; place && ticket_precedes(ticket, tickets->items[(place - 1) / 2]);
         place = (place - 1) / 2)
        tickets->items[place] = tickets->items[(place - 1) / 2];
    tickets->items[place] = ticket;
}

struct ticket queue_take(queue *tickets)
{
    struct ticket *items = tickets->items, first = items[0], last = items[--tickets->count];
    size_t place = 0;
    for (size_t child = 1; child < tickets->count; place = child, child = 2 * child + 1) {
        child += child + 1 < tickets->count && ticket_precedes(items[child + 1], items[child]);
        if (!ticket_precedes(items[child], last))
            break;
        items[place] = items[child];
    }
    items[place] = last;
    return first;
}
