/* The scan's own loop runs the reversed query leftwards from each end, until the cost is met. */
#include "starts.h"

#include "columns.h"

struct tracer {
    const struct inkd_costs *costs;
    const struct inkd_text *text;
    struct inkd_costs without_charges;
    struct pattern reversed;
    struct columns *columns;
    uint8_t symbols[MAX_LANES][BLOCK];
};

/* Walks match->start leftwards over the block. True once it is the start. */
static bool arrive(const struct tracer *tracer, int lane, struct inkd_match *match)
{
    const struct block *block = &tracer->columns->block;
    const int64_t *span = tracer->text->spans + 2 * match->source;
    const uint8_t *text = tracer->text->symbols + span[0];
    const int64_t length = span[1] - span[0];
    int64_t budget = match->cost - edge_charge(tracer->costs, text, length, match->end - span[0]);
    for (size_t column = 0; column < BLOCK; column++) {
        int64_t start = --match->start - span[0];
        int32_t cost = cell_get(block->last_row.costs, block->wide, column * tracer->columns->lanes + lane);
        if (start == 0 || cost + edge_charge(tracer->costs, text, length, start) <= budget)
            return true;
    }
    return false;
}

static void trace_batch(struct tracer *tracer, struct inkd_match *matches, int count)
{
    bool found[MAX_LANES] = {false};
    for (int lane = 0; lane < count; lane++) {
        matches[lane].start = matches[lane].end;
        columns_restart(tracer->columns, lane);
    }
    for (int left = count; left > 0;) {
        for (int lane = 0; lane < count; lane++)
            for (int64_t back = 0, start = matches[lane].start; back < lesser(BLOCK, start); back++)
                tracer->symbols[lane][back] = tracer->text->symbols[start - 1 - back];
        columns_advance(tracer->columns, tracer->reversed.max_cost);
        for (int lane = 0; lane < count; lane++)
            if (!found[lane])
                left -= found[lane] = arrive(tracer, lane, &matches[lane]);
    }
}

static int tracer_init(struct tracer *tracer, const struct inkd_path *path, const struct pattern *pattern,
                       int32_t max_cost)
{
    tracer->costs = pattern->costs;
    tracer->without_charges = *pattern->costs;
    memset(tracer->without_charges.edge_charges, 0, sizeof tracer->without_charges.edge_charges);
    struct inkd_query query = {pattern->symbols, pattern->length, max_cost};
    int status = pattern_init(&tracer->reversed, &tracer->without_charges, &query);
    if (status != INKD_OK)
        return status;
    for (int32_t row = 0; row < pattern->length; row++)
        tracer->reversed.symbols[row] = pattern->symbols[pattern->length - 1 - row];
    if (!(tracer->columns = columns_new(path, &tracer->reversed)))
        return INKD_NO_MEMORY;
    tracer->columns->weighted.anchored = true;
    for (int lane = 0; lane < MAX_LANES; lane++)
        tracer->columns->block.sources[lane] = tracer->symbols[lane];
    return INKD_OK;
}

int starts_find_weighted(const struct inkd_path *path, const struct pattern *pattern,
                         const struct inkd_text *text, struct inkd_matches *matches)
{
    int64_t max_cost = 0, lanes = path_scan_lanes(path);
    for (int64_t index = 0; index < matches->count; index++)
        max_cost = greater(max_cost, matches->items[index].cost);
    struct tracer tracer = {.text = text};
    int status = tracer_init(&tracer, path, pattern, (int32_t)max_cost);
    for (int64_t first = 0; status == INKD_OK && first < matches->count; first += lanes)
        trace_batch(&tracer, matches->items + first, (int)lesser(lanes, matches->count - first));
    columns_free(tracer.columns);
    pattern_free(&tracer.reversed);
    return status;
}
