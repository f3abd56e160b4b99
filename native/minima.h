/* Picks the hits out of a rising sequence of affordable ends: a sliding-window minimum.
 * Ends above max_cost need not be offered, since they cannot displace one below it. */
#pragma once

#include "common.h"

struct candidate {
    int64_t end;
    int32_t cost;
};

struct minima {
    struct candidate *ring; /* ends within the radius that no later one undercuts, cheapest first */
    uint32_t mask, head, tail;
    int32_t radius;
    bool pending; /* the first in the ring beat all before it, and so far all after it */
};

static inline bool minima_init(struct minima *minima, int32_t radius)
{
    uint32_t capacity = 2;
    while (capacity <= (uint32_t)radius)
        capacity *= 2;
    *minima = (struct minima){
        .ring = malloc(capacity * sizeof *minima->ring), .mask = capacity - 1, .radius = radius};
    return minima->ring;
}

static inline void minima_free(struct minima *minima) { free(minima->ring); }

static inline void minima_clear(struct minima *minima)
{
    minima->head = minima->tail = 0;
    minima->pending = false;
}

static inline struct candidate minima_first(const struct minima *minima)
{
    return minima->ring[minima->head & minima->mask];
}

/* Moves on to `next_end`, all before it having been offered. True if that settles a hit. */
static inline bool minima_settle(struct minima *minima, int64_t next_end, struct candidate *hit)
{
    int64_t oldest = next_end - minima->radius;
    bool settled = minima->pending && minima_first(minima).end < oldest;
    if (settled) {
        *hit = minima_first(minima);
        minima->pending = false;
    }
    while (minima->head != minima->tail && minima_first(minima).end < oldest)
        minima->head++;
    return settled;
}

/* Call minima_settle with the same end first. */
static inline void minima_offer(struct minima *minima, struct candidate candidate)
{
    while (minima->head != minima->tail &&
           minima->ring[(minima->tail - 1) & minima->mask].cost > candidate.cost)
        minima->tail--;
    minima->pending |= minima->head == minima->tail;
    minima->ring[minima->tail++ & minima->mask] = candidate;
}

/* Whether an end offered now would become the pending hit. */
static inline bool minima_would_lead(const struct minima *minima, int32_t cost)
{
    return minima->head == minima->tail || cost < minima_first(minima).cost;
}
