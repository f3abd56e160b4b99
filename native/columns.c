#include "columns.h"

/* The query is padded at the top with rows that match anything, so that it ends on a top bit. */
static int unit_padding(const struct columns *columns)
{
    return 8 * columns->unit.words - columns->pattern->length;
}

static bool unit_init(struct columns *columns)
{
    const struct pattern *pattern = columns->pattern;
    struct unit_columns *unit = &columns->unit;
    unit->words = (pattern->length + 7) / 8;
    unit->eq = vector_alloc((size_t)unit->words * sizeof *unit->eq);
    unit->deltas = vector_alloc((size_t)unit->words * 2 * columns->lanes);
    if (!unit->eq || !unit->deltas)
        return false;
    int padding = unit_padding(columns);
    memset(unit->eq[0], (1 << padding) - 1, sizeof *unit->eq);
    for (int32_t row = padding; row < 8 * unit->words; row++)
        unit->eq[row / 8][pattern->symbols[row - padding]] |= 1 << row % 8;
    return true;
}

static void unit_restart(struct columns *columns, int lane)
{
    uint8_t *deltas = columns->unit.deltas + lane;
    for (int32_t word = 0; word < columns->unit.words; word++, deltas += 2 * columns->lanes) {
        deltas[0] = (uint8_t)(UINT8_MAX << (word == 0 ? unit_padding(columns) : 0));
        deltas[columns->lanes] = 0;
    }
    columns->unit_costs[lane] = columns->pattern->length;
}

static void unit_advance(struct columns *columns)
{
    struct block *block = &columns->block;
    columns->path->scan_unit(&columns->unit, block);
    const uint8_t *last_column = (uint8_t *)block->last_row.costs + (BLOCK - 1) * columns->lanes;
    for (int lane = 0, lanes = columns->lanes; lane < lanes; lane++) {
        block->base[lane] = columns->unit_costs[lane] - BLOCK;
        columns->unit_costs[lane] = block->base[lane] + last_column[lane];
    }
}

static size_t weighted_cell_count(const struct columns *columns)
{
    return (size_t)(columns->pattern->length + 1) * columns->lanes;
}

static enum recurrence recurrence_of(const struct pattern *pattern)
{
    const struct inkd_costs *costs = pattern->costs;
    if (costs->warp)
        return WARP;
    bool even = true;
    for (int code = 0; code < INKD_CODES; code++)
        even &= costs->insertion[code] == costs->insertion[0];
    for (int32_t row = 0; row < pattern->length; row++)
        even &= costs->deletion[pattern->symbols[row]] == costs->insertion[0];
    return even ? EVEN_EDIT : EDIT;
}

static bool weighted_init(struct columns *columns)
{
    const struct pattern *pattern = columns->pattern;
    struct weighted_columns *weighted = &columns->weighted;
    columns->block.wide = needs_wide_cells(pattern->max_cost);
    weighted->costs = pattern->costs;
    weighted->recurrence = recurrence_of(pattern);
    weighted->query = pattern->symbols;
    weighted->length = pattern->length;
    weighted->ranks = malloc((size_t)pattern->length);
    weighted->cells = vector_alloc(weighted_cell_count(columns) * sizeof(uint16_t));
    if (!weighted->ranks || !weighted->cells)
        return false;
    uint8_t ordinals[INKD_CODES] = {0}, distinct = 0;
    for (int32_t row = 0; row < pattern->length; row++) {
        uint8_t *ordinal = &ordinals[pattern->symbols[row]];
        if (!*ordinal) {
            weighted->first_rows[distinct] = row + 1;
            *ordinal = ++distinct;
        }
        weighted->ranks[row] = *ordinal - 1;
    }
    weighted->first_rows[distinct] = INT32_MAX;
    return true;
}

static void weighted_activate_all_rows(struct weighted_columns *weighted)
{
    for (int pass = 0; pass < STREAMS; pass++)
        weighted->last_active[pass] = weighted->length;
}

static void weighted_advance(struct columns *columns, int32_t max_cost)
{
    struct weighted_columns *weighted = &columns->weighted;
    struct block *block = &columns->block;
    /* A search for the best few often tightens max_cost far enough for bytes, at twice the speed. */
    if (block->wide && !needs_wide_cells(max_cost)) {
        for (size_t cell = 0; cell < weighted_cell_count(columns); cell++)
            cell_set(weighted->cells, false, cell, cell_get(weighted->cells, true, cell));
        block->wide = false;
        weighted_activate_all_rows(weighted);
    }
    columns->path->scan_weighted[block->wide](weighted, block, max_cost);
}

struct columns *columns_new(const struct inkd_path *path, const struct pattern *pattern)
{
    struct columns *columns = vector_alloc(sizeof *columns);
    if (!columns)
        return NULL;
    columns->path = path;
    columns->pattern = pattern;
    columns->lanes = path_scan_lanes(path);
    if (pattern->costs ? weighted_init(columns) : unit_init(columns))
        return columns;
    columns_free(columns);
    return NULL;
}

void columns_free(struct columns *columns)
{
    if (!columns)
        return;
    free(columns->unit.eq);
    free(columns->unit.deltas);
    free(columns->weighted.ranks);
    free(columns->weighted.cells);
    free(columns);
}

void columns_restart(struct columns *columns, int lane)
{
    if (!columns->pattern->costs) {
        unit_restart(columns, lane);
        return;
    }
    pattern_first_column(columns->pattern, columns->weighted.cells, columns->block.wide, columns->lanes, lane);
    weighted_activate_all_rows(&columns->weighted);
}

void columns_advance(struct columns *columns, int32_t max_cost)
{
    columns->path->transpose(&columns->block);
    if (columns->pattern->costs)
        weighted_advance(columns, max_cost);
    else
        unit_advance(columns);
}
