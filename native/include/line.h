/* A line of ink as the network takes it: equal steps along the pen's path, freed of size, skew and slant.
 *
 * Lengths are in units of the ink's vertical spread, which is about half the height of an `x`. Dots and
 * bars that were added late leave the path, and show in a picture of the ink above and below each step.
 * The shipped network was trained on these numbers, so they cannot change without it.
 */
#ifndef INKD_LINE_H
#define INKD_LINE_H

#include <stdbool.h>
#include <stdint.h>

#define INKD_LINE_FEATURES 24

/* The points of all strokes in writing order. Stroke i runs from offsets[i] to offsets[i + 1]. */
struct inkd_line {
    double *x, *y;
    const int64_t *offsets;
    int64_t strokes;
    double unit; /* in millimetres, once the line is upright */
};

struct inkd_line_step {
    float features[INKD_LINE_FEATURES];
    double x;
    int32_t stroke; /* that the pen is on or heading for */
    bool lifted;
};

struct inkd_line_path {
    struct inkd_line_step *steps;
    int64_t count;
};

/* Makes the points level, unslanted and in units. Returns a status of kernel.h; it refuses a line
 * without strokes, a stroke without points, and positions that are not finite or beyond all reason. */
int inkd_line_upright(struct inkd_line *line);
/* Makes the line upright and walks it. `spans` gets each stroke's least and greatest x. */
int inkd_line_walk(struct inkd_line *line, double *spans, struct inkd_line_path *path);
void inkd_line_path_free(struct inkd_line_path *path);

#endif
