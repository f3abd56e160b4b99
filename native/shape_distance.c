/* How far apart two shapes are: by the route that the pen took, and by the picture that it left. */
#include <string.h>

#include "shape_internal.h"

enum { LANES = 8 };
typedef float lanes __attribute__((vector_size(LANES * sizeof(float))));

#ifdef __x86_64__
#define WIDEST __attribute__((target_clones("avx2", "default")))
#else
#define WIDEST
#endif

/* Dynamic time warping near the diagonal of a square table, one row at a time. */
struct warping {
    int length, band;
    float stretch;
    float totals[MAX_SAMPLES + 1];
};

static void begin(struct warping *warping, int length, int band, float stretch) {
    warping->length = length, warping->band = band, warping->stretch = stretch;
    warping->totals[0] = 0;
    for (int j = 1; j <= length; j++) warping->totals[j] = INFINITY;
}

static int band_start(const struct warping *warping, int row) { return row > warping->band ? row - warping->band : 0; }

static int band_stop(const struct warping *warping, int row) {
    return row + warping->band < warping->length ? row + warping->band + 1 : warping->length;
}

static inline void advance(struct warping *warping, int row, const float *costs) {
    int start = band_start(warping, row), stop = band_stop(warping, row);
    float *totals = warping->totals, diagonal = totals[start], left = INFINITY, stretch = warping->stretch;
    totals[start] = INFINITY;
    for (int j = start; j < stop; j++) {
        float up = totals[j + 1];
        /* Only one addition and one comparison wait for the cell to the left. */
        totals[j + 1] = left = lesser(lesser(diagonal, up + stretch) + costs[j], left + (stretch + costs[j]));
        diagonal = up;
    }
}

WIDEST static float route_distance(const struct route *a, const struct route *b) {
    struct warping warping;
    begin(&warping, a->length, 3 + a->length * 15 / 100, 0.1f);
    for (int i = 0; i < a->length; i++) {
        float costs[MAX_SAMPLES];
        /* Whole vectors, even where they reach past the band. */
        for (int j = band_start(&warping, i) / LANES * LANES, stop = band_stop(&warping, i); j < stop; j += LANES) {
            lanes sum = {0}, theirs;
            for (int f = 0; f < FEATURES; f++) {
                memcpy(&theirs, &b->features[f][j], sizeof theirs);
                sum += (theirs - a->features[f][i]) * (theirs - a->features[f][i]);
            }
            memcpy(&costs[j], &sum, sizeof sum);
#pragma GCC unroll 1
            for (int lane = 0; lane < LANES; lane++) costs[j + lane] = lesser(sqrtf(costs[j + lane]), 1.5f);
        }
        advance(&warping, i, costs);
    }
    return warping.totals[a->length] / (float)a->length;
}

static inline float column_distance(const float *a, const float *b) {
    lanes sums = {0}, ours, theirs;
    for (int k = 0; k < CELLS; k += LANES) {
        memcpy(&ours, a + k, sizeof ours);
        memcpy(&theirs, b + k, sizeof theirs);
        sums += (ours - theirs) * (ours - theirs);
    }
    return ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
}

WIDEST static float picture_distance(const struct inkd_shape *a, const struct inkd_shape *b) {
    struct warping warping;
    begin(&warping, a->columns, 2 + a->columns / 12, 0.03f);
    for (int i = 0; i < a->columns; i++) {
        float costs[MAX_COLUMNS];
        for (int j = band_start(&warping, i), stop = band_stop(&warping, i); j < stop; j++)
            costs[j] = column_distance(a->picture[i], b->picture[j]);
        advance(&warping, i, costs);
    }
    return sqrtf(warping.totals[a->columns] / (float)a->columns);
}

float inkd_shape_distance(const struct inkd_shape *query, const struct inkd_shape *other, float ceiling) {
    float picture = picture_distance(query, other);
    float distance = 1.5f * picture + 0.2f * fabsf(query->log_aspect - other->log_aspect);
    /* Routes cost most, and are seldom much closer than pictures. */
    if (distance + 0.6f * picture > ceiling) return distance + picture;
    /* Leaving marks out forgives a late bar; leaving them in forgives a stroke mistaken for one. */
    float route = route_distance(&query->bodies, &other->bodies);
    if (query->has_marks || other->has_marks) route = lesser(route, route_distance(&query->written, &other->written));
    return distance + route;
}
