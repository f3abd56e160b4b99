#include "pattern.h"

/* Above any cost, yet safe to add to along the longest match. */
#define UNREACHABLE (1 << 30)

/* The least that it costs to use up a text symbol but no query symbol. */
static int32_t cheapest_left_step(const struct pattern *pattern)
{
    const struct inkd_costs *costs = pattern->costs;
    if (!costs)
        return 1;
    uint8_t cheapest = UINT8_MAX;
    for (int32_t row = 0; row < (costs->warp ? pattern->length : 1); row++) {
        const uint8_t *steps = costs->warp ? costs->substitute[pattern->symbols[row]] : costs->insertion;
        for (int code = 0; code < INKD_CODES; code++)
            cheapest = steps[code] < cheapest ? steps[code] : cheapest;
    }
    return cheapest + (costs->warp ? costs->stretch : 0);
}

static int32_t empty_match_cost(const struct pattern *pattern)
{
    if (!pattern->costs)
        return pattern->length;
    if (pattern->costs->warp)
        return UNREACHABLE;
    int32_t cost = 0;
    for (int32_t row = 0; row < pattern->length; row++)
        cost += pattern->costs->deletion[pattern->symbols[row]];
    return cost;
}

static bool query_is_valid(const struct inkd_query *query, int alphabet)
{
    if (query->length < 1 || query->length > INKD_MAX_QUERY)
        return false;
    for (int32_t row = 0; row < query->length; row++)
        if (query->symbols[row] >= alphabet)
            return false;
    return query->max_cost >= 0 && query->max_cost <= INKD_MAX_COST;
}

int pattern_init(struct pattern *pattern, const struct inkd_costs *costs, const struct inkd_query *query)
{
    *pattern = (struct pattern){.costs = costs, .length = query->length};
    if (!query_is_valid(query, costs ? INKD_CODES : INKD_UNIT_SYMBOLS))
        return INKD_INVALID;
    size_t length = (size_t)query->length;
    if (!(pattern->symbols = malloc(length)))
        return INKD_NO_MEMORY;
    memcpy(pattern->symbols, query->symbols, length);

    int32_t left_step = cheapest_left_step(pattern);
    if (left_step == 0)
        return INKD_INVALID;
    pattern->max_cost = (int32_t)lesser(query->max_cost, empty_match_cost(pattern) - 1);
    pattern->radius = (int32_t)greater(1, query->length / 2);
    pattern->reach = query->length + (int32_t)greater(0, pattern->max_cost) / left_step;

    if (!costs)
        return myers_init(&pattern->backward, query->symbols, query->length, true) ? INKD_OK : INKD_NO_MEMORY;
    pattern->backward_column = malloc((length + 1) * sizeof *pattern->backward_column);
    return pattern->backward_column ? INKD_OK : INKD_NO_MEMORY;
}

void pattern_free(struct pattern *pattern)
{
    free(pattern->symbols);
    free(pattern->backward_column);
    myers_free(&pattern->backward);
}

/* The cost of one more query symbol before any text has been used. */
static int32_t skip_row(const struct inkd_costs *costs, int32_t above, uint8_t symbol)
{
    return costs->warp ? UNREACHABLE : above + costs->deletion[symbol];
}

void pattern_first_column(const struct pattern *pattern, void *column, bool wide, int lanes, int lane)
{
    int32_t cost = 0;
    cell_set(column, wide, (size_t)lane, cost);
    for (int32_t row = 1; row <= pattern->length; row++) {
        cost = skip_row(pattern->costs, cost, pattern->symbols[row - 1]);
        cell_set(column, wide, (size_t)row * lanes + lane, cost);
    }
}

static int32_t least(int32_t a, int32_t b) { return a < b ? a : b; }

/* The rows of the backward column that are within the budget lie in [first, last]. */
struct band {
    int32_t first, last, budget;
};

/* Takes in one more text symbol, leftwards. Row r stands for the query's last r symbols. */
static void step_backward(struct pattern *pattern, uint8_t code, struct band *band)
{
    const struct inkd_costs *costs = pattern->costs;
    const int32_t length = pattern->length, stretch = costs->stretch, insertion = costs->insertion[code];
    const uint8_t *symbols = pattern->symbols;
    const bool warp = costs->warp;
    int32_t *column = pattern->backward_column;
    int32_t row = band->first, diagonal = UNREACHABLE, up = UNREACHABLE;
    if (row == 0) {
        diagonal = column[0];
        up = column[row++] = warp ? UNREACHABLE : diagonal + insertion;
    }
    const int32_t needed = band->last + 1, budget = band->budget;
    for (; row <= length && (row <= needed || up <= budget); row++) {
        uint8_t symbol = symbols[length - row];
        int32_t left = column[row], substitute = costs->substitute[symbol][code];
        if (warp)
            up = least(substitute + least(diagonal, left + stretch), up + (substitute + stretch));
        else
            up = least(least(diagonal + substitute, left + insertion), up + costs->deletion[symbol]);
        column[row] = up;
        diagonal = left;
    }
    for (band->last = row - 1; band->last > band->first && column[band->last] > band->budget;)
        band->last--;
    while (band->first < band->last && column[band->first] > band->budget)
        band->first++;
}

static int64_t weighted_start(struct pattern *pattern, const uint8_t *text, int64_t length, int64_t end,
                              int32_t cost)
{
    const struct inkd_costs *costs = pattern->costs;
    int32_t *column = pattern->backward_column;
    column[0] = edge_charge(costs, text, length, end);
    for (int32_t row = 1; row <= pattern->length; row++)
        column[row] = skip_row(costs, column[row - 1], pattern->symbols[pattern->length - row]);

    struct band band = {.last = pattern->length, .budget = cost};
    int64_t start = end;
    do
        step_backward(pattern, text[--start] & CODE_MASK, &band);
    while (start > 0 && column[pattern->length] + edge_charge(costs, text, length, start) > cost);
    return start;
}

int64_t pattern_find_start(struct pattern *pattern, const uint8_t *text, int64_t length, int64_t end,
                           int32_t cost)
{
    if (pattern->costs)
        return weighted_start(pattern, text, length, end, cost);
    myers_restart(&pattern->backward);
    int64_t start = end - 1;
    while (myers_step(&pattern->backward, text[start], true, true) > cost && start > 0)
        start--;
    return start;
}
