/* What the shape_*.c files share. docs/search.md says how their constants were chosen. */
#ifndef INKD_SHAPE_INTERNAL_H
#define INKD_SHAPE_INTERNAL_H

#include <math.h>
#include <stddef.h>

#include "include/shape.h"

#define TURN 6.2831853f

enum {
    STEPS_PER_SIZE = 6, /* steps in the height of a typical pen swing */
    UNITS_PER_STEP = 100,
    MAX_SAMPLES = 144,
    FEATURES = 7,
    MAX_COLUMNS = 64,
    ROWS = 6,
    CHANNELS = 10, /* eight directions, dots, and one spare that keeps rows aligned */
    CELLS = 64,
    MAX_VERTICES = 16384,
};

/* The pen's path, at equal distances along it. */
struct route {
    int length;
    float features[FEATURES][MAX_SAMPLES];
};

struct inkd_shape {
    struct route bodies;  /* without dots and bars */
    struct route written; /* with them, in the order of writing */
    bool has_marks;
    int columns;
    float picture[MAX_COLUMNS][CELLS]; /* how much ink runs which way, by column and row */
    float log_aspect;
    float height; /* in millimetres, as a standard deviation */
};

/* Room to describe a shape in. */
struct outline {
    int count;
    float x[MAX_VERTICES], y[MAX_VERTICES];
    uint8_t role[MAX_VERTICES];
    bool lifted[MAX_VERTICES]; /* the pen came here through the air */
    int chosen[MAX_VERTICES];
    float along[MAX_VERTICES];
};

/* Describes `ink` at the resolution of `like`, or without one at a resolution that suits it. */
void inkd_shape_describe(const struct inkd_traced *ink, const struct inkd_shape *like,
                         struct outline *outline, struct inkd_shape *shape);
/* Beyond `ceiling` the distance is only estimated. */
float inkd_shape_distance(const struct inkd_shape *query, const struct inkd_shape *other, float ceiling);

/* Unlike fminf and fmaxf these ignore NaN's rules, and so become single instructions. */
static inline float lesser(float a, float b) { return a < b ? a : b; }
static inline float greater(float a, float b) { return a > b ? a : b; }
static inline float clamped(float value, float low, float high) { return lesser(greater(value, low), high); }
static inline float norm(float x, float y) { return sqrtf(x * x + y * y); }

struct box {
    float x0, y0, x1, y1;
};

static inline struct box box_of(const struct inkd_trace *trace) {
    return (struct box){trace->x0, trace->y0, trace->x1, trace->y1};
}

/* Vertical space counts half: dots and the parts of a character sit above one another. */
static inline float box_gap(struct box a, struct box b) {
    return greater(0, greater(a.x0 - b.x1, b.x0 - a.x1)) + 0.5f * greater(0, greater(a.y0 - b.y1, b.y0 - a.y1));
}

#endif
