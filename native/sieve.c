#include "sieve.h"

#include "columns.h"
#include "matches.h"
#include "shape.h"
#include "span_lane.h"
#include "way.h"

#define LIFT (INKD_LIFT_LEVEL * INKD_DIRECTIONS)
#define DIRECTION (INKD_DIRECTIONS - 1)

struct sieve {
    struct span_lane lanes[MAX_LANES];
    int32_t lowest[MAX_LANES];
    alignas(CACHE_LINE) uint8_t halved[MAX_LANES][BLOCK];
    uint8_t spare[2 * BLOCK + 2];
    struct columns *columns;
    struct inkd_matches *kept;
    int64_t limit;
    int32_t max_cost; /* falls as the best `limit` get better */
};

/* The mean direction at the first's level, or the lift if only one is; and the wider of their edges. */
static inline uint8_t merged(uint8_t a, uint8_t b)
{
    const bool a_lifts = (a & LIFT) == LIFT, b_lifts = (b & LIFT) == LIFT;
    const uint8_t turn = (uint8_t)(b - a + INKD_DIRECTIONS / 2) & DIRECTION;
    const uint8_t half = (uint8_t)(turn + (turn < INKD_DIRECTIONS / 2)) >> 1;
    const uint8_t mean = (a & LIFT) | ((uint8_t)(a + half - INKD_DIRECTIONS / 4) & DIRECTION);
    const uint8_t lift = a_lifts ? a : b, code = a_lifts == b_lifts ? mean : lift, wider = a < b ? a : b;
    return (code & CODE_MASK) | (wider & ~CODE_MASK);
}

#ifdef __x86_64__
__attribute__((target_clones("arch=x86-64-v4", "avx2", "default")))
#endif
static void halve_block(const uint8_t *restrict codes, uint8_t *restrict halved)
{
    for (int at = 0; at < BLOCK; at++)
        halved[at] = merged(codes[2 * at], codes[2 * at + 1]);
}

static void keep(struct sieve *sieve, int64_t span, int32_t cost)
{
    if (cost > sieve->max_cost)
        return;
    matches_keep_best(sieve->kept, (struct inkd_match){.source = span, .cost = cost}, sieve->limit);
    if (sieve->kept->count == sieve->limit)
        sieve->max_cost = (int32_t)sieve->kept->items[0].cost;
}

/* False when all lanes are done. */
static bool load_block(struct sieve *sieve, const struct inkd_text *text, int64_t *begun)
{
    static const uint8_t padding[2] = {LIFT, LIFT};
    struct block *block = &sieve->columns->block;
    bool busy = false;
    for (int index = 0, lanes = sieve->columns->lanes; index < lanes; index++) {
        struct span_lane *lane = &sieve->lanes[index];
        if (lane_finishes(lane))
            keep(sieve, lane->span, sieve->lowest[index]);
        if (lane_begins(lane, text, begun)) {
            columns_restart(sieve->columns, index);
            sieve->lowest[index] = INT32_MAX;
        }
        block->sources[index] = sieve->halved[index];
        if (!lane->next)
            continue;
        const uint8_t *codes = lane_read(lane, 2 * BLOCK, padding, sieve->spare);
        halve_block(codes, sieve->halved[index]);
        /* Of the symbol after the block, only the edge counts. */
        block->symbols[BLOCK * lanes + index] = (uint8_t)lesser(codes[2 * BLOCK], codes[2 * BLOCK + 1]);
        busy = true;
    }
    return busy;
}

static int run(struct sieve *sieve, const struct inkd_path *path, const struct pattern *pattern,
               const struct inkd_text *text)
{
    if (pattern->max_cost < 0)
        return INKD_OK;
    if (!(sieve->columns = columns_new(path, pattern)))
        return INKD_NO_MEMORY;
    const struct block *block = &sieve->columns->block;
    sieve->max_cost = pattern->max_cost;
    for (int64_t begun = 0; load_block(sieve, text, &begun); inkd_give_way()) {
        columns_advance(sieve->columns, sieve->max_cost);
        for (int index = 0; index < sieve->columns->lanes; index++) {
            int32_t cost = cell_get(block->last_row.lowest, block->wide, (size_t)index);
            sieve->lowest[index] = (int32_t)lesser(sieve->lowest[index], cost);
        }
    }
    columns_free(sieve->columns);
    return matches_status(sieve->kept);
}

int inkd_sieve(const struct inkd_path *path, const struct inkd_costs *costs, const struct inkd_query *query,
               const struct inkd_text *text, int64_t limit, struct inkd_matches *spans)
{
    matches_clear(spans);
    if (!costs || query->length < 2 || query->length > INKD_MAX_QUERY || limit < 0 || !spans_are_valid(text))
        return INKD_INVALID;
    uint8_t codes[INKD_MAX_QUERY / 2];
    const struct inkd_query halved = {codes, query->length / 2, query->max_cost};
    for (int32_t at = 0; at < halved.length; at++)
        codes[at] = merged(query->symbols[2 * at], query->symbols[2 * at + 1]);
    struct pattern pattern;
    int status = pattern_init(&pattern, costs, &halved);
    struct sieve *sieve = vector_alloc(sizeof *sieve);
    if (!sieve) {
        status = INKD_NO_MEMORY;
    } else if (status == INKD_OK && limit) {
        sieve->kept = spans;
        sieve->limit = limit;
        status = run(sieve, path, &pattern, text);
    }
    free(sieve);
    pattern_free(&pattern);
    return status;
}
