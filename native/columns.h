/* A scan's columns, one for each lane, behind one interface for both kinds of cost. */
#pragma once

#include "path.h"
#include "pattern.h"

struct columns {
    const struct inkd_path *path;
    const struct pattern *pattern;
    int lanes;
    int32_t unit_costs[MAX_LANES]; /* of each lane's last row */
    struct unit_columns unit;
    struct weighted_columns weighted;
    struct block block;
};

/* Returns NULL when out of memory. */
struct columns *columns_new(const struct inkd_path *path, const struct pattern *pattern);
void columns_free(struct columns *columns);
/* Puts a lane at the start of a span. */
void columns_restart(struct columns *columns, int lane);
/* Takes in the block's sources and fills its last row. max_cost must never rise. */
void columns_advance(struct columns *columns, int32_t max_cost);
