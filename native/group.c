#include "group.h"

/* Four sizes of group for each doubling of length: few groups, and few wasted rows. */
static int32_t rows_for(int32_t length)
{
    int32_t step = 16;
    while (8 * step < length)
        step *= 2;
    return (int32_t)round_up(length, step);
}

static size_t column_bytes(const struct group *group)
{
    return (size_t)(group->columns.rows + 1) * group->path->vector_bytes * (group->wide ? 2 : 1);
}

static void group_free(struct group *group)
{
    free(group->columns.codes);
    free(group->columns.deletions);
    free(group->columns.hidden);
    free(group->columns.cells);
    free(group->spare_cells);
    free(group);
}

static struct group *group_new(const struct inkd_path *path, int32_t rows, bool wide)
{
    struct group *group = malloc(sizeof *group);
    if (!group)
        return NULL;
    *group = (struct group){.path = path, .wide = wide, .columns.rows = rows};
    for (int lane = 0; lane < MAX_VECTOR; lane++)
        group->slots[lane] = group->max_costs[lane] = VACANT;
    struct watch_columns *columns = &group->columns;
    columns->codes = vector_alloc((size_t)rows * path->vector_bytes);
    columns->deletions = vector_alloc((size_t)rows * path->vector_bytes);
    columns->hidden = vector_alloc(column_bytes(group));
    columns->cells = vector_alloc(column_bytes(group));
    group->spare_cells = vector_alloc(column_bytes(group));
    if (columns->codes && columns->deletions && columns->hidden && columns->cells && group->spare_cells)
        return group;
    group_free(group);
    return NULL;
}

static void write_query(struct group *group, int lane, const struct pattern *pattern)
{
    struct watch_columns *columns = &group->columns;
    for (int32_t row = 0; row < columns->rows; row++) {
        size_t at = (size_t)row * group->path->vector_bytes + lane;
        columns->codes[at] = row < pattern->length ? pattern->symbols[row] : 0;
        columns->deletions[at] = pattern->costs->deletion[columns->codes[at]];
        cell_set(columns->hidden, group->wide, at, row == pattern->length - 1 ? 0 : UINT16_MAX);
    }
}

struct group *group_join(struct group **list, const struct inkd_path *path, const struct pattern *pattern,
                         int slot, int *lane)
{
    int32_t rows = rows_for(pattern->length);
    bool wide = needs_wide_cells(pattern->max_cost);
    while (*list && ((*list)->columns.rows != rows || (*list)->wide != wide ||
                     (*list)->members == path->vector_bytes))
        list = &(*list)->next;
    if (!*list && !(*list = group_new(path, rows, wide)))
        return NULL;
    struct group *group = *list;
    for (*lane = 0; group->slots[*lane] != VACANT;)
        ++*lane;
    group->members++;
    group->slots[*lane] = slot;
    group->max_costs[*lane] = pattern->max_cost;
    write_query(group, *lane, pattern);
    return group;
}

void group_leave(struct group **list, struct group *group, int lane)
{
    group->slots[lane] = group->max_costs[lane] = VACANT;
    if (--group->members > 0)
        return;
    while (*list != group)
        list = &(*list)->next;
    *list = group->next;
    group_free(group);
}

void group_advance(struct group *group, const struct watch_text *text, bool commit, struct last_row *last_row)
{
    struct watch_columns columns = group->columns;
    if (!commit)
        columns.cells = memcpy(group->spare_cells, columns.cells, column_bytes(group));
    group->path->watch_weighted[group->wide](&columns, text, last_row);
}
