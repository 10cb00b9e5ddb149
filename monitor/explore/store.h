/* Keeps beliefs and events as small numbers, so that equal ones are seen to be equal. */
#ifndef EXPLORE_STORE_H
#define EXPLORE_STORE_H

#include "explore/belief.h"

struct store;

struct store *store_create(struct exploration *exploration, const struct ideal *ideal);
void store_destroy(struct store *store);

/* From 1. It empties the belief, of which it keeps only what bears on the future. */
uint32_t store_put_belief(struct store *store, belief *candidates);
uint32_t store_put_label(struct store *store, const struct label *label);

/* Collections go to the exploration's workspace. */
void store_get_belief(struct store *store, uint32_t number, belief *candidates);
struct label store_get_label(struct store *store, uint32_t number);

#endif
