/* Lopresti's approximate ink matching: edit distance between rows of pieces of strokes.
 *
 *   D[i][j] = min(D[i-1][j] + delete, D[i][j-1] + insert, D[i-1][j-1] + substitute,
 *                 D[i-1][j-2] + split, D[i-2][j-1] + merge)
 *
 * A match takes the whole query and may start and end at any piece. It pays edge_charges[edge] for
 * starting at a piece or ending just before it; a span's own ends are free.
 *
 * Each end has a cheapest match, the shortest among equals. Taking these by cost and then end, a
 * match is a hit unless it is empty or overlaps an earlier hit. The searches find the first `limit`
 * hits by cost, span and end. Positions count pieces from the start of their span. Any bytes are
 * safe to search.
 */
#ifndef INKD_PIECES_H
#define INKD_PIECES_H

#include "kernel.h"

#define INKD_MAX_PIECES 4096
#define INKD_PIECE_POINTS 8
#define INKD_PIECE_BAND 2

struct inkd_piece_query {
    const uint8_t *pieces; /* as in the text; their edges do not count */
    int32_t count;
    uint16_t edge_charges[4];
};

struct inkd_piece {
    int8_t x[INKD_PIECE_POINTS], y[INKD_PIECE_POINTS]; /* from its centre, in 256ths of its length */
    int8_t move[2];                                    /* of its centre, from the piece before */
    uint8_t length[2];                                 /* low byte first */
    uint8_t edge;                                      /* the low two bits */
};

/* The text is a row of inkd_piece. Deleting or inserting one costs its length. Substituting costs
 * the second level of the match: the least sum of Euclidean distances along a warp of the two
 * pieces' points, which pairs none more than INKD_PIECE_BAND apart. To half of that is added the
 * distance between their moves, except for the query's first piece. There are no splits or merges. */
int inkd_elastic_search(const struct inkd_piece_query *query, const struct inkd_text *text,
                        int64_t limit, struct inkd_matches *hits);

/* Tables of two stroke types have the query's first. */
struct inkd_type_costs {
    uint16_t deletion[INKD_CODES], insertion[INKD_CODES];
    uint16_t substitute[INKD_CODES][INKD_CODES];
    uint16_t split[INKD_CODES][INKD_CODES]; /* one of the query's, and two of the text's joined */
    uint16_t merge[INKD_CODES][INKD_CODES]; /* two of the query's joined, and one of the text's */
    uint8_t joined[INKD_CODES][INKD_CODES]; /* the type that two make in a row; the low six bits */
};

/* A piece is the byte type | edge << 6. */
int inkd_vq_search(const struct inkd_type_costs *costs, const struct inkd_piece_query *query,
                   const struct inkd_text *text, int64_t limit, struct inkd_matches *hits);

#endif
