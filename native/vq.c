#include "spotting.h"

struct vq {
    const struct inkd_type_costs *costs;
    int count;
    uint8_t types[INKD_MAX_PIECES];
    uint8_t pairs[INKD_MAX_PIECES]; /* each joined to the one before */
};

static inline uint8_t joined(const struct inkd_type_costs *costs, uint8_t first, uint8_t second)
{
    return costs->joined[first & CODE_MASK][second & CODE_MASK] & CODE_MASK;
}

static void price(const void *method, const uint8_t *piece, const uint8_t *before, struct prices *prices)
{
    const struct vq *query = method;
    const struct inkd_type_costs *costs = query->costs;
    const int type = *piece & CODE_MASK, pair = before ? joined(costs, *before, *piece) : 0;
    prices->insertion = costs->insertion[type];
    prices->edge = *piece >> EDGE_SHIFT;
    for (int row = 0, rows = query->count; row < rows; row++) {
        prices->substitute[row] = costs->substitute[query->types[row]][type];
        prices->split[row] = before ? costs->split[query->types[row]][pair] : BARRED;
        prices->merge[row] = costs->merge[query->pairs[row]][type];
    }
}

int inkd_vq_search(const struct inkd_type_costs *costs, const struct inkd_piece_query *query,
                   const struct inkd_text *text, int64_t limit, struct inkd_matches *hits)
{
    if (!fits(query))
        return INKD_INVALID;
    struct vq method = {.costs = costs, .count = query->count};
    uint32_t deletions[INKD_MAX_PIECES];
    for (int row = 0; row < query->count; row++) {
        method.types[row] = query->pieces[row] & CODE_MASK;
        method.pairs[row] = row ? joined(costs, query->pieces[row - 1], query->pieces[row]) : 0;
        deletions[row] = costs->deletion[method.types[row]];
    }
    return spot(&(struct pricing){&method, deletions, 1, price}, query, text, limit, hits);
}
