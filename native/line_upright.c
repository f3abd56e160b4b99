/* Frees a line of its position, skew, drift, size and slant. Points weigh as much as the ink up to them. */
#include "line_internal.h"

#define FARTHEST 1e15
#define MOST_UNITS_ACROSS 600
#define MOST_UNITS_DOWN 60
#define BIN_UNITS 5
#define DRIFT_BINS (MOST_UNITS_ACROSS / BIN_UNITS + 2)

static bool is_valid(const struct inkd_line *line)
{
    if (line->strokes < 1 || line->strokes > INT32_MAX || line->offsets[0] != 0)
        return false;
    for (int64_t stroke = 0; stroke < line->strokes; stroke++)
        if (line->offsets[stroke + 1] <= line->offsets[stroke])
            return false;
    for (int64_t i = 0; i < line->offsets[line->strokes]; i++)
        if (!(fabs(line->x[i]) < FARTHEST && fabs(line->y[i]) < FARTHEST))
            return false;
    return true;
}

/* Rounding makes the result the same wherever the line lies on its page. */
static void from_first(double *values, int64_t count)
{
    for (int64_t i = count - 1; i >= 0; i--)
        values[i] = rint((values[i] - values[0]) * 1e6) / 1e6;
}

static void weigh(const struct inkd_line *line, double *weights)
{
    double total = 0;
    for (int64_t stroke = 0, i = 0; stroke < line->strokes; stroke++)
        for (; i < line->offsets[stroke + 1]; i++) {
            bool first = i == line->offsets[stroke];
            weights[i] = 1e-6 + (first ? 0 : norm(line->x[i] - line->x[i - 1], line->y[i] - line->y[i - 1]));
            total += weights[i];
        }
    for (int64_t i = 0; i < line->offsets[line->strokes]; i++)
        weights[i] /= total;
}

static double moment(const double *weights, const double *a, const double *b, int64_t count)
{
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += weights[i] * a[i] * b[i];
    return sum;
}

static void centre(const double *weights, double *values, int64_t count)
{
    double mean = 0;
    for (int64_t i = 0; i < count; i++)
        mean += weights[i] * values[i];
    for (int64_t i = 0; i < count; i++)
        values[i] -= mean;
}

static void level(const double *weights, double *x, double *y, int64_t count)
{
    /* One or two letters say little about the line's direction. */
    double spread = moment(weights, x, x, count) + 12 * moment(weights, y, y, count) + 1e-9;
    double skew = atan(moment(weights, x, y, count) / spread), c = cos(skew), s = sin(skew);
    for (int64_t i = 0; i < count; i++) {
        double along = x[i] * c + y[i] * s;
        y[i] = y[i] * c - x[i] * s;
        x[i] = along;
    }
}

/* Takes the slowly wandering middle of the line out of y, and returns the unit. */
static double straighten(const double *weights, const double *x, double *y, int64_t count)
{
    struct range across = range_of(x, count), down = range_of(y, count);
    double least = fmax(fmax((across.high - across.low) / MOST_UNITS_ACROSS,
                             (down.high - down.low) / MOST_UNITS_DOWN), 1e-3);
    double bin_width = BIN_UNITS * fmax(sqrt(moment(weights, y, y, count)), least);
    int64_t bins = (int64_t)((across.high - across.low) / bin_width) + 1;
    double sums[DRIFT_BINS] = {0}, masses[DRIFT_BINS] = {0}, middles[DRIFT_BINS] = {0};
    for (int64_t i = 0; i < count; i++) {
        int64_t bin = (int64_t)((x[i] - across.low) / bin_width);
        sums[bin] += weights[i] * y[i];
        masses[bin] += weights[i];
    }
    struct window drift = hann(15);
    for (int64_t bin = 0; bin < bins; bin++)
        middles[bin] = blurred(&drift, sums, bins, bin) / (blurred(&drift, masses, bins, bin) + 1e-9);
    for (int64_t i = 0; i < count; i++) {
        double place = clamped((x[i] - across.low) / bin_width - 0.5, 0, (double)(bins - 1));
        int64_t bin = (int64_t)place;
        y[i] -= middles[bin] + (place - (double)bin) * (middles[bin + 1] - middles[bin]);
    }
    return fmax(sqrt(moment(weights, y, y, count)), least);
}

struct travel {
    double x, y;
};

static struct travel downstrokes(const struct inkd_line *line)
{
    struct travel sum = {0, 0};
    for (int64_t stroke = 0; stroke < line->strokes; stroke++)
        for (int64_t i = line->offsets[stroke] + 1; i < line->offsets[stroke + 1]; i++) {
            double dx = line->x[i] - line->x[i - 1], dy = line->y[i] - line->y[i - 1];
            if (dy > 0.6 * fabs(dx))
                sum = (struct travel){sum.x + dx, sum.y + dy};
        }
    return sum;
}

int inkd_line_upright(struct inkd_line *line)
{
    if (!is_valid(line))
        return INKD_INVALID;
    const int64_t count = line->offsets[line->strokes];
    double *x = line->x, *y = line->y, *weights = malloc((size_t)count * sizeof *weights);
    if (!weights)
        return INKD_NO_MEMORY;
    from_first(x, count);
    from_first(y, count);
    weigh(line, weights);
    centre(weights, x, count);
    centre(weights, y, count);
    level(weights, x, y, count);
    struct travel down = downstrokes(line);
    double unit = line->unit = straighten(weights, x, y, count), slant = down.x / (down.y + unit);
    for (int64_t i = 0; i < count; i++) {
        x[i] = (x[i] - slant * y[i]) / unit;
        y[i] /= unit;
    }
    free(weights);
    return INKD_OK;
}
