/* Weighted watches of similar length and the same cell width, one in each lane of a vector. */
#pragma once

#include "path.h"
#include "pattern.h"

#define VACANT (-1)

struct group {
    struct group *next;
    const struct inkd_path *path;
    bool wide;
    int members;
    int slots[MAX_VECTOR]; /* the bank's slot for each lane, or VACANT */
    int32_t max_costs[MAX_VECTOR];
    struct watch_columns columns;
    void *spare_cells;
};

/* Seats a pattern in a group of the list, a new one if need be. Returns NULL when out of memory. */
struct group *group_join(struct group **list, const struct inkd_path *path, const struct pattern *pattern,
                         int slot, int *lane);
/* Frees the group along with its last member. */
void group_leave(struct group **list, struct group *group, int lane);
/* Computes the last row over `text`. The columns only move on if `commit` is set. */
void group_advance(struct group *group, const struct watch_text *text, bool commit, struct last_row *last_row);
