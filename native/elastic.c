#include <math.h>

#include "spotting.h"

#define POINTS INKD_PIECE_POINTS
#define BAND INKD_PIECE_BAND
#define LANES 8

/* Several of the query's pieces side by side, so that the compiler warps them all at once. */
struct block {
    float x[POINTS][LANES], y[POINTS][LANES], move[2][LANES], move_weight[LANES];
};

struct elastic {
    const struct block *blocks;
    int count;
};

static inline uint32_t length_of(const struct inkd_piece *piece)
{
    return piece->length[0] | (uint32_t)piece->length[1] << 8;
}

static inline float scale_of(const struct inkd_piece *piece) { return (float)length_of(piece) / 256; }
static inline float nearer(float a, float b) { return a < b ? a : b; }
static inline float distance(float x, float y) { return sqrtf(x * x + y * y); }

static void warp(const struct block *block, const struct inkd_piece *piece, float *restrict costs)
{
    /* Row and column 0 stand before the first points. */
    float sums[POINTS + 1][POINTS + 1][LANES];
    const float scale = scale_of(piece);
    for (int i = 0; i <= POINTS; i++) {
        for (int j = (int)greater(0, i - BAND - 1); j <= lesser(POINTS, i + BAND + 1); j++) {
            if (!i || !j || abs(i - j) > BAND) {
                for (int lane = 0; lane < LANES; lane++)
                    sums[i][j][lane] = i || j ? INFINITY : 0;
                continue;
            }
            const float x = piece->x[j - 1] * scale, y = piece->y[j - 1] * scale;
            /* Unrolled, it would not be vectorised. */
#pragma GCC unroll 1
            for (int lane = 0; lane < LANES; lane++) {
                float stretched = nearer(sums[i - 1][j][lane], sums[i][j - 1][lane]);
                sums[i][j][lane] = distance(block->x[i - 1][lane] - x, block->y[i - 1][lane] - y) +
                                   nearer(sums[i - 1][j - 1][lane], stretched);
            }
        }
    }
    for (int lane = 0; lane < LANES; lane++) {
        float moved = distance(block->move[0][lane] - piece->move[0], block->move[1][lane] - piece->move[1]);
        costs[lane] = sums[POINTS][POINTS][lane] / 2 + block->move_weight[lane] * moved;
    }
}

static void price(const void *method, const uint8_t *bytes, const uint8_t *before, struct prices *prices)
{
    (void)before;
    const struct elastic *query = method;
    const struct inkd_piece *piece = (const struct inkd_piece *)bytes;
    prices->insertion = length_of(piece);
    prices->edge = piece->edge & 3;
    for (int first = 0; first < query->count; first += LANES) {
        float costs[LANES];
        warp(&query->blocks[first / LANES], piece, costs);
        for (int lane = 0; lane < lesser(LANES, query->count - first); lane++)
            prices->substitute[first + lane] = (uint32_t)costs[lane];
    }
}

int inkd_elastic_search(const struct inkd_piece_query *query, const struct inkd_text *text,
                        int64_t limit, struct inkd_matches *hits)
{
    if (!fits(query))
        return INKD_INVALID;
    struct block *blocks = vector_alloc((size_t)round_up(query->count, LANES) / LANES * sizeof *blocks);
    if (!blocks)
        return INKD_NO_MEMORY;
    uint32_t deletions[INKD_MAX_PIECES];
    for (int row = 0; row < query->count; row++) {
        const struct inkd_piece *piece = (const struct inkd_piece *)query->pieces + row;
        struct block *block = &blocks[row / LANES];
        const int lane = row % LANES;
        for (int point = 0; point < POINTS; point++) {
            block->x[point][lane] = piece->x[point] * scale_of(piece);
            block->y[point][lane] = piece->y[point] * scale_of(piece);
        }
        block->move[0][lane] = piece->move[0];
        block->move[1][lane] = piece->move[1];
        block->move_weight[lane] = row > 0;
        deletions[row] = length_of(piece);
    }
    const struct elastic method = {blocks, query->count};
    const struct pricing pricing = {&method, deletions, sizeof(struct inkd_piece), price};
    int status = spot(&pricing, query, text, limit, hits);
    free(blocks);
    return status;
}
