/* The geometry behind the `auto` matcher.
 *
 * A tracer turns strokes into traces (equal steps along the ink, in units of the local writing
 * size) and into the codes that the kernel scans. A shape is a run of traces freed of position,
 * size, slant and skew; the distance between two shapes settles what the scan only suggests.
 */
#ifndef INKD_SHAPE_H
#define INKD_SHAPE_H

#include <stdbool.h>
#include <stdint.h>

/* A stroke of n points takes at most INKD_STEPS_BASE + n * INKD_STEPS_PER_POINT steps, and fewer
 * codes than that. */
#define INKD_STEPS_BASE 64
#define INKD_STEPS_PER_POINT 8
/* Codes are level * 16 + direction. Levels 0 to 2 are high, middle and low ink; 3 is a pen lift. */
#define INKD_DIRECTIONS 16
#define INKD_LIFT_LEVEL 3

/* Dots and bars are written at any moment, so they have no codes and belong to a body. */
enum inkd_role { INKD_BODY, INKD_DOT, INKD_BAR };

struct inkd_trace {
    float x0, y0, x1, y1; /* the stroke's box */
    float x, y;           /* where it starts */
    float unit;           /* of its steps, which are pairs of int8 */
    uint32_t first_step;
    uint32_t middle_code; /* the position of the code halfway along it */
    uint32_t stroke;
    uint16_t step_count;
    uint16_t role;
};

/* What a tracer remembers of the ink before. Start with zeroes. */
struct inkd_tracer {
    float swings[64];    /* the heights of the latest up and down movements */
    float bodies[64][4]; /* the boxes of the latest bodies */
    uint32_t swing_count, body_count;
    float x, y; /* where the latest body ended */
    uint32_t strokes, steps, codes;
};

/* Stroke i has the points from offsets[i] up to offsets[i + 1], and at least one. */
struct inkd_points {
    const float *x, *y;
    const int64_t *offsets;
    int64_t stroke_count;
};

/* Writes one trace a stroke. Its ids and positions go on from the tracer's counts. */
void inkd_trace_strokes(struct inkd_tracer *tracer, const struct inkd_points *points,
                        struct inkd_trace *traces, int8_t *steps, uint8_t *codes);

/* Gives each trace the index of its body: its own, a neighbour's, or -1 for a stray dot. */
void inkd_find_bodies(const struct inkd_trace *traces, int32_t count, int32_t *bodies);

/* Traces in writing order, except that each body is followed by its dots and bars. */
struct inkd_traced {
    const struct inkd_trace *traces;
    int32_t count;
    const int8_t *steps;
};

struct inkd_shape;

/* Returns NULL when out of memory. */
struct inkd_shape *inkd_shape_new(const struct inkd_traced *ink);
void inkd_shape_free(struct inkd_shape *shape);

struct inkd_place {
    int32_t first, stop; /* traces; both at a body, or `stop` at the end */
    float distance;
};

/* The bodies that lie mostly within the codes from `start` to `end`, or else the nearest one. */
struct inkd_place inkd_place_of_codes(const struct inkd_traced *ink, int64_t start, int64_t end);

/* Measures a place against the query, and moves its ends by up to `moves` bodies while that
 * brings it closer. Beyond the distance that the place comes with, distances are only estimated.
 * Returns false when out of memory. */
bool inkd_place_fit(const struct inkd_shape *query, const struct inkd_traced *ink,
                    struct inkd_place *place, int moves, bool keep_stop);

/* The same for each place, in the ink of the same index. */
bool inkd_places_fit(const struct inkd_shape *query, const struct inkd_traced *const *inks,
                     struct inkd_place *places, int32_t count, int moves);

#endif
