/* What the line_*.c files share. */
#pragma once

#include <math.h>

#include "common.h"
#include "include/line.h"

#define STEP 0.5
#define WIDEST_WINDOW 19

/* A step along the ink. The late dots and bars follow the path. */
struct sample {
    double x, y;
    double gap; /* the clear distance before its stroke */
    int32_t stroke;
    bool lifted, narrow;
};

/* Fills in the features of the first path->count samples. False when out of memory. */
bool line_describe(const struct sample *samples, int64_t count, struct inkd_line_path *path);

struct window {
    int half;
    double weights[WIDEST_WINDOW];
};

static inline struct window hann(int width)
{
    struct window window = {.half = width / 2};
    for (int i = 0; i < width; i++)
        window.weights[i] = 0.5 - 0.5 * cos(6.283185307179586 * i / (width - 1));
    return window;
}

/* The weighted sum around `at`. There is nothing beyond the ends. */
static inline double blurred(const struct window *window, const double *values, int64_t count, int64_t at)
{
    double sum = 0;
    for (int64_t i = greater(0, at - window->half); i < lesser(count, at + window->half + 1); i++)
        sum += window->weights[i - at + window->half] * values[i];
    return sum;
}

static inline double clamped(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

static inline double norm(double x, double y) { return sqrt(x * x + y * y); }

struct range {
    double low, high;
};

static inline struct range range_of(const double *values, int64_t count)
{
    struct range range = {values[0], values[0]};
    for (int64_t i = 1; i < count; i++) {
        range.low = values[i] < range.low ? values[i] : range.low;
        range.high = values[i] > range.high ? values[i] : range.high;
    }
    return range;
}
