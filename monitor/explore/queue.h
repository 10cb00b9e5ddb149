/* A priority queue of numbered items: the least rank comes first, then the least time. */
#ifndef EXPLORE_QUEUE_H
#define EXPLORE_QUEUE_H

#include "base/alloc.h"

#include <stdbool.h>
#include <stdint.h>

struct ticket {
    int64_t rank, time;
    uint32_t item;
};

/* A binary heap, so items[0] is the first. All zeros is empty; the owner frees the items. */
typedef ARRAY(struct ticket) queue;

bool ticket_precedes(struct ticket a, struct ticket b);
void queue_add(queue *tickets, struct ticket ticket);
struct ticket queue_take(queue *tickets);

#endif
