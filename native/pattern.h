/* A checked query with what follows from it, and the backward pass that finds a hit's start. */
#pragma once

#include "myers.h"

struct pattern {
    const struct inkd_costs *costs; /* NULL for unit cost */
    uint8_t *symbols;
    int32_t length;
    int32_t max_cost; /* -1 if nothing can match */
    int32_t radius;   /* a hit is the best end within this distance */
    int32_t reach;    /* no affordable match is longer */
    struct myers backward;
    int32_t *backward_column;
};

/* The charge for starting or ending at a position of the span text[0, length). */
static inline int32_t edge_charge(const struct inkd_costs *costs, const uint8_t *text, int64_t length,
                                  int64_t at)
{
    return at == 0 || at == length ? 0 : costs->edge_charges[text[at] >> EDGE_SHIFT];
}

/* Returns a status. Call pattern_free whatever it is. */
int pattern_init(struct pattern *pattern, const struct inkd_costs *costs, const struct inkd_query *query);
void pattern_free(struct pattern *pattern);

/* Writes a weighted pattern's column for the start of a span into one lane of `column`. */
void pattern_first_column(const struct pattern *pattern, void *column, bool wide, int lanes, int lane);

/* The start of the hit with this end and cost, in the span text[0, length). */
int64_t pattern_find_start(struct pattern *pattern, const uint8_t *text, int64_t length, int64_t end,
                           int32_t cost);
