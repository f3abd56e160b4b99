/* The features of each step: how the pen moves there, and what ink stands above and below it. */
#include "line_internal.h"

#define ROWS 12
#define ROW_HEIGHT 0.6

enum { MOVEMENT = 0, LIFTED = 8, GAP, DOTS, BARS, PICTURE };
_Static_assert(PICTURE + ROWS == INKD_LINE_FEATURES, "the picture ends the features");

/* `x` and `ones` are room to work in. */
static void describe_movement(const struct sample *samples, struct inkd_line_path *path, double *x, double *ones)
{
    const int64_t count = path->count;
    for (int64_t i = 0; i < count; i++)
        x[i] = samples[i].x, ones[i] = 1;
    const struct window around = hann(WIDEST_WINDOW);
    double cos_before = 0, sin_before = 0;
    for (int64_t i = 0; i < count; i++) {
        const struct sample *here = &samples[i], *next = &samples[lesser(i + 1, count - 1)];
        double dx = (next->x - here->x) / STEP, dy = (next->y - here->y) / STEP;
        double length = norm(dx, dy) + 0.02, c = dx / length, s = dy / length;
        double turn = cos_before * s - sin_before * c, bend = 1 - cos_before * c - sin_before * s;
        double ahead = here->x - blurred(&around, x, count, i) / blurred(&around, ones, count, i);
        const double movement[LIFTED] = {dx, dy, c, s, 1.5 * turn, bend, here->y, ahead};
        struct inkd_line_step *step = &path->steps[i];
        for (int feature = 0; feature < LIFTED; feature++)
            step->features[MOVEMENT + feature] = (float)clamped(movement[feature], -4, 4);
        step->features[LIFTED] = here->lifted;
        step->features[GAP] = here->lifted ? (float)(2 * tanh(here->gap / 4)) : 0;
        step->x = here->x, step->stroke = here->stroke, step->lifted = here->lifted;
        cos_before = c, sin_before = s;
    }
}

static float squashed(double value) { return value == 0 ? 0 : (float)tanh(value); }

static bool describe_surroundings(const struct sample *samples, int64_t count, struct inkd_line_path *path)
{
    double left = INFINITY, right = -INFINITY;
    for (int64_t i = 0; i < count; i++)
        left = fmin(left, samples[i].x), right = fmax(right, samples[i].x);
    const int64_t columns = (int64_t)((right - left) / STEP) + 1;
    double *dots = calloc((size_t)(columns + 2) * (2 + ROWS), sizeof *dots);
    float(*seen)[INKD_LINE_FEATURES - DOTS] = malloc((size_t)columns * sizeof *seen);
    if (!dots || !seen) {
        free(dots);
        free(seen);
        return false;
    }
    double *bars = dots + columns, *ink = bars + columns + ROWS; /* with an empty column on either side */
    for (int64_t i = 0; i < count; i++) {
        if (samples[i].lifted)
            continue;
        int64_t column = (int64_t)((samples[i].x - left) / STEP);
        double row = clamped(samples[i].y / ROW_HEIGHT + (ROWS - 1) / 2.0, 0, ROWS - 1.001);
        double *cell = ink + column * ROWS + (int)row, lower = row - (int)row;
        cell[0] += 1 - lower, cell[1] += lower;
        (samples[i].narrow ? dots : bars)[column] += i >= path->count;
    }
    const struct window nearby = hann(9);
    for (int64_t column = 0; column < columns; column++) {
        seen[column][0] = 2 * squashed(blurred(&nearby, dots, columns, column) / 3);
        seen[column][BARS - DOTS] = 2 * squashed(blurred(&nearby, bars, columns, column) / 3);
        for (int row = 0; row < ROWS; row++) {
            const double *cell = ink + column * ROWS + row;
            seen[column][PICTURE - DOTS + row] = squashed(0.4 * (cell[-ROWS] + cell[ROWS]) + 0.8 * cell[0]);
        }
    }
    for (int64_t i = 0; i < path->count; i++)
        memcpy(path->steps[i].features + DOTS, seen[(int64_t)((samples[i].x - left) / STEP)], sizeof *seen);
    free(dots);
    free(seen);
    return true;
}

bool line_describe(const struct sample *samples, int64_t count, struct inkd_line_path *path)
{
    double *room = malloc(2 * (size_t)path->count * sizeof *room);
    if (!room)
        return false;
    describe_movement(samples, path, room, room + path->count);
    free(room);
    return describe_surroundings(samples, count, path);
}
