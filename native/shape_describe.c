/* A run of traces to a shape: straighten it, then sample its route and draw its picture. */
#include <stdlib.h>
#include <string.h>

#include "shape_internal.h"

enum { DOT_CHANNEL = 8, NEIGHBOURS = 4 };

static const struct inkd_trace *next_written(const struct inkd_traced *ink, const struct inkd_trace *after) {
    const struct inkd_trace *next = NULL;
    for (const struct inkd_trace *trace = ink->traces; trace < ink->traces + ink->count; trace++)
        if ((!after || trace->stroke > after->stroke) && (!next || trace->stroke < next->stroke)) next = trace;
    return next;
}

/* Ink beyond MAX_VERTICES, some hundred words, is left out. */
static void gather(const struct inkd_traced *ink, struct outline *outline) {
    int count = 0;
    for (const struct inkd_trace *trace = next_written(ink, NULL); trace; trace = next_written(ink, trace)) {
        if (count + trace->step_count + 1 > MAX_VERTICES) break;
        const int8_t *step = ink->steps + 2 * (size_t)trace->first_step;
        float x = trace->x - ink->traces->x, y = trace->y - ink->traces->y;
        for (int i = 0; i <= trace->step_count; i++, count++) {
            if (i) x += *step++ * trace->unit, y += *step++ * trace->unit;
            outline->x[count] = x;
            outline->y[count] = y;
            outline->role[count] = (uint8_t)trace->role;
            outline->lifted[count] = !i;
        }
    }
    outline->count = count;
}

/* Shears until the steep parts of the bodies stand upright. */
static void remove_slant(struct outline *outline) {
    float slant = 0;
    for (int round = 0; round < 3; round++) {
        float lean = 0, weight = 1e-9f;
        for (int i = 1; i < outline->count; i++) {
            if (outline->lifted[i] || outline->role[i] != INKD_BODY) continue;
            float dy = outline->y[i] - outline->y[i - 1], dx = outline->x[i] - outline->x[i - 1] - slant * dy;
            float length = norm(dx, dy) + 1e-9f, steep = dy / length;
            steep *= steep, steep *= steep, steep *= steep;
            lean += steep * dx * dy / length;
            weight += steep * dy * dy / length + 0.02f * length;
        }
        slant += lean / weight;
    }
    for (int i = 0; i < outline->count; i++) outline->x[i] -= slant * outline->y[i];
}

/* Centres and levels the ink, and makes its height 1. Returns its width, halfway to that of `like`. */
static float standardise(struct outline *outline, const struct inkd_shape *like, struct inkd_shape *shape) {
    double mass = 1e-12, mean_x = 0, mean_y = 0, xx = 0, yy = 0, xy = 0;
    for (int i = 1; i < outline->count; i++) {
        if (outline->lifted[i]) continue;
        float dx = outline->x[i] - outline->x[i - 1], dy = outline->y[i] - outline->y[i - 1];
        double length = norm(dx, dy), x = outline->x[i] - dx / 2, y = outline->y[i] - dy / 2;
        mass += length, mean_x += length * x, mean_y += length * y;
        xx += length * x * x, yy += length * y * y, xy += length * x * y;
    }
    mean_x /= mass, mean_y /= mass;
    xx = fmax(xx / mass - mean_x * mean_x, 1e-12);
    yy = fmax(yy / mass - mean_y * mean_y, 1e-12);
    xy = xy / mass - mean_x * mean_y;
    /* Only wide ink shows its baseline; in a square character the same moment is part of the shape. */
    double skew = 0.7 * xy / (xx + 4 * yy);
    yy = fmax(yy + skew * skew * xx - 2 * skew * xy, 0);
    /* The floors keep the tremor of a lone dash or stem from being blown up into a shape. */
    double width = sqrt(xx + 0.02 * yy), height = sqrt(yy + 0.004 * xx);
    shape->height = (float)height;
    shape->log_aspect = (float)log(width / height);
    float aspect = expf(like ? (like->log_aspect + shape->log_aspect) / 2 : shape->log_aspect);
    float x_scale = (float)(aspect / width), y_scale = (float)(1 / height);
    for (int i = 0; i < outline->count; i++) {
        float x = outline->x[i] - (float)mean_x;
        outline->y[i] = (outline->y[i] - (float)mean_y - (float)skew * x) * y_scale;
        outline->x[i] = x * x_scale;
    }
    return aspect;
}

/* Lists the vertices on a route and the distance to each. Travel in the air counts half. */
static int lay_route(struct outline *outline, bool with_marks) {
    int count = 0;
    for (int i = 0; i < outline->count; i++) {
        if (!with_marks && outline->role[i] != INKD_BODY) continue;
        int last = count ? outline->chosen[count - 1] : i;
        float length = norm(outline->x[i] - outline->x[last], outline->y[i] - outline->y[last]);
        outline->along[count] = count ? outline->along[count - 1] + length * (outline->lifted[i] ? 0.5f : 1) : 0;
        outline->chosen[count++] = i;
    }
    return count;
}

static void sample_route(struct outline *outline, bool with_marks, float aspect, const struct route *like,
                         struct route *route) {
    int count = lay_route(outline, with_marks);
    if (count < 2) count = lay_route(outline, true);
    const float *along = outline->along;
    int length = route->length = like ? like->length : (int)clamped(along[count - 1] / 0.45f, 24, MAX_SAMPLES);
    float x[MAX_SAMPLES + 1], y[MAX_SAMPLES + 1], lifted[MAX_SAMPLES + 1];
    for (int k = 0, next = 1; k <= length; k++) {
        float wanted = along[count - 1] * (float)k / (float)length;
        while (next < count - 1 && along[next] < wanted) next++;
        float share = clamped((wanted - along[next - 1]) / (along[next] - along[next - 1] + 1e-9f), 0, 1);
        int from = outline->chosen[next - 1], to = outline->chosen[next];
        x[k] = outline->x[from] + share * (outline->x[to] - outline->x[from]);
        y[k] = outline->y[from] + share * (outline->y[to] - outline->y[from]);
        lifted[k] = outline->lifted[to];
    }
    memset(route->features, 0, sizeof route->features);
    float x_weight = 0.3f / sqrtf(aspect);
    for (int k = 0; k < length; k++) {
        float dx = x[k + 1] - x[k], dy = y[k + 1] - y[k], step = norm(dx, dy) + 1e-6f;
        float here_x = x[k] + dx / 2, here_y = y[k] + dy / 2, around_x = 0, around_y = 0;
        int first = k > NEIGHBOURS ? k - NEIGHBOURS : 0, last = k + NEIGHBOURS < length ? k + 1 + NEIGHBOURS : length;
        for (int i = first; i <= last; i++) around_x += x[i], around_y += y[i];
        float features[FEATURES] = {
            dx / step,
            dy / step,
            x_weight * here_x,
            0.6f * here_y,
            0.1f * (lifted[k] + lifted[k + 1]),
            0.5f * (here_x - around_x / (float)(last - first + 1)),
            0.3f * (here_y - around_y / (float)(last - first + 1)),
        };
        for (int f = 0; f < FEATURES; f++) route->features[f][k] = features[f];
    }
}

/* Shares `amount` between the four cells around a point. `grid` has a margin column either side. */
static void deposit(float grid[][CELLS], int columns, float x, float y, int channel, float amount) {
    float across = clamped((x / 1.9f + 1) / 2 * (float)columns + 0.5f, 1, (float)columns);
    float down = clamped((y / 2.2f + 1) / 2 * ROWS - 0.5f, 0, ROWS - 1.001f);
    int column = (int)across, row = (int)down;
    float right = across - (float)column, below = down - (float)row;
    for (int i = 0; i < 2; i++) {
        float *cell = &grid[column + i][row * CHANNELS + channel], share = amount * (i ? right : 1 - right);
        cell[0] += share * (1 - below);
        cell[CHANNELS] += share * below;
    }
}

static void draw_picture(const struct outline *outline, float aspect, struct inkd_shape *shape) {
    int columns = shape->columns;
    float grid[MAX_COLUMNS + 2][CELLS];
    memset(grid, 0, (size_t)(columns + 2) * sizeof *grid);
    for (int i = 0; i < outline->count; i++) {
        float x = outline->x[i], y = outline->y[i];
        if (outline->lifted[i]) {
            if (outline->role[i] == INKD_DOT) deposit(grid, columns, x / aspect, y, DOT_CHANNEL, 1);
            continue;
        }
        float dx = x - outline->x[i - 1], dy = y - outline->y[i - 1], length = norm(dx, dy);
        float octant = atan2f(dy, dx) * 8 / TURN + 8, beyond = octant - (float)(int)octant;
        x = (x - dx / 2) / aspect, y -= dy / 2;
        deposit(grid, columns, x, y, (int)octant % 8, length * (1 - beyond));
        deposit(grid, columns, x, y, ((int)octant + 1) % 8, length * beyond);
    }
    float totals[CELLS] = {0}, total = 1e-9f;
    for (int column = 0; column < columns; column++) {
        float padded[CELLS + 2 * CHANNELS] = {0}, *cells = padded + CHANNELS, *blurred = shape->picture[column];
        for (int k = 0; k < CELLS; k++) cells[k] = grid[column + 1][k] + 0.5f * (grid[column][k] + grid[column + 2][k]);
        memset(blurred, 0, sizeof *shape->picture);
        for (int k = 0; k < ROWS * CHANNELS; k++)
            totals[k] += blurred[k] = cells[k] + 0.25f * (cells[k - CHANNELS] + cells[k + CHANNELS]);
    }
    for (int k = 0; k < CELLS; k++) total += totals[k];
    /* Square roots, so that a retraced line weighs little more than a single one. */
    float scale = (float)columns / total;
    for (int column = 0; column < columns; column++)
        for (int k = 0; k < CELLS; k++) shape->picture[column][k] = sqrtf(shape->picture[column][k] * scale);
}

void inkd_shape_describe(const struct inkd_traced *ink, const struct inkd_shape *like,
                         struct outline *outline, struct inkd_shape *shape) {
    gather(ink, outline);
    remove_slant(outline);
    float aspect = standardise(outline, like, shape);
    shape->has_marks = false;
    for (int32_t i = 0; i < ink->count; i++) shape->has_marks |= ink->traces[i].role != INKD_BODY;
    sample_route(outline, false, aspect, like ? &like->bodies : NULL, &shape->bodies);
    if (!like || like->has_marks || shape->has_marks)
        sample_route(outline, true, aspect, like ? &like->written : NULL, &shape->written);
    shape->columns = like ? like->columns : (int)clamped(5 * aspect, 12, MAX_COLUMNS);
    draw_picture(outline, aspect, shape);
}

struct inkd_shape *inkd_shape_new(const struct inkd_traced *ink) {
    struct outline *outline = malloc(sizeof *outline);
    struct inkd_shape *shape = outline ? malloc(sizeof *shape) : NULL;
    if (shape) inkd_shape_describe(ink, NULL, outline, shape);
    free(outline);
    return shape;
}

void inkd_shape_free(struct inkd_shape *shape) { free(shape); }
