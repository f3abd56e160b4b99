/* The first level of the searches in pieces.h, which differ only in their prices. */
#pragma once

#include "matches.h"
#include "pieces.h"

#define BARRED (1u << 30)

/* What one piece of the text costs against each of the query's. */
struct prices {
    uint32_t *substitute;
    uint32_t *split, *merge; /* of the pairs that end here; BARRED until they are set */
    uint32_t insertion;
    int edge;
};

struct pricing {
    const void *method;
    const uint32_t *deletions;
    int piece_size;
    /* `before` is the piece before it, or NULL. */
    void (*price)(const void *method, const uint8_t *piece, const uint8_t *before, struct prices *prices);
};

static inline bool fits(const struct inkd_piece_query *query)
{
    return query->count >= 1 && query->count <= INKD_MAX_PIECES;
}

int spot(const struct pricing *pricing, const struct inkd_piece_query *query, const struct inkd_text *text,
         int64_t limit, struct inkd_matches *hits);
