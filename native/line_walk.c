/* Puts a line's strokes in reading order, and takes equal steps along them and the lifts between them. */
#include "line_internal.h"

#define MOST_STEPS 20000
#define LONGEST_LIFT 6
#define WIDEST_DOT 1.2

struct stroke {
    int32_t number;
    struct range across;
    double gap;
    int64_t first, last; /* its points, once they are in order */
};

struct point {
    double x, y, along;
};

/* The strokes of the path, with late letters moved to their place, and then the late dots and bars.
 * Returns how many the path has. `marks` is room to work in. */
static int64_t put_in_order(const struct inkd_line *line, struct stroke *order, struct stroke *marks)
{
    int64_t bodies = 0, mark_count = 0;
    double front = -INFINITY;
    for (int32_t number = 0; number < line->strokes; number++) {
        int64_t first = line->offsets[number], size = line->offsets[number + 1] - first;
        struct range across = range_of(line->x + first, size), down = range_of(line->y + first, size);
        struct stroke stroke = {.number = number, .across = across};
        double middle = (across.low + across.high) / 2;
        if (down.high - down.low < 1.5 && down.high + down.low < 0.6 && middle < front - 2) {
            marks[mark_count++] = stroke;
            continue;
        }
        int64_t place = bodies++;
        for (; across.high < front - 2.5 && place && order[place - 1].across.low > middle; place--)
            order[place] = order[place - 1];
        order[place] = stroke;
        front = fmax(front, across.high);
    }
    memcpy(order + bodies, marks, (size_t)mark_count * sizeof *marks);
    return bodies;
}

static void measure_gaps(struct stroke *order, int64_t bodies)
{
    double left = INFINITY, right = -INFINITY;
    for (int64_t i = bodies - 1; i > 0; i--)
        order[i].gap = left = fmin(left, order[i].across.low);
    for (int64_t i = 1; i < bodies; i++)
        order[i].gap -= right = fmax(right, order[i - 1].across.high);
}

/* Returns the length of the ink, without the lifts. */
static double string_together(const struct inkd_line *line, struct stroke *order, struct point *points)
{
    double along = 0, inked = 0;
    int64_t count = 0;
    for (struct stroke *stroke = order; stroke < order + line->strokes; stroke++) {
        stroke->first = count;
        for (int64_t i = line->offsets[stroke->number]; i < line->offsets[stroke->number + 1]; i++, count++) {
            double x = line->x[i], y = line->y[i];
            along += (count ? norm(x - points[count - 1].x, y - points[count - 1].y) : 0) + 1e-9;
            points[count] = (struct point){x, y, along};
        }
        stroke->last = count - 1;
        inked += along - points[stroke->first].along;
    }
    return inked;
}

/* Steps from one point up to another, and returns the end of the samples. */
static struct sample *walk(const struct point *from, const struct point *to, double step, struct sample sample,
                           struct sample *samples)
{
    const double start = from->along, length = to->along - start;
    int64_t count = greater((int64_t)rint(length / step), 2);
    if (sample.lifted)
        count = lesser(count / 2 + 1, LONGEST_LIFT);
    for (int64_t i = 0; i < count; i++) {
        double at = start + length / (double)count * (double)i;
        while (from < to && from[1].along <= at)
            from++;
        sample.x = from->x, sample.y = from->y;
        if (from < to) {
            double share = (at - from->along) / (from[1].along - from->along);
            sample.x += share * (from[1].x - from->x), sample.y += share * (from[1].y - from->y);
        }
        *samples++ = sample;
    }
    return samples;
}

static bool trace(const struct inkd_line *line, struct stroke *order, struct point *points,
                  struct inkd_line_path *path)
{
    const int64_t strokes = line->strokes, bodies = put_in_order(line, order, order + strokes);
    measure_gaps(order, bodies);
    const double inked = string_together(line, order, points), step = fmax(STEP, inked / MOST_STEPS);
    size_t most = (size_t)(inked / step) + (size_t)strokes * (3 + LONGEST_LIFT);
    struct sample *samples = malloc(most * sizeof *samples), *end = samples;
    if (!samples)
        return false;
    for (int64_t i = 0; i < strokes; i++) {
        const struct stroke *stroke = &order[i];
        const struct point *first = points + stroke->first, *last = points + stroke->last;
        struct sample sample = {.gap = stroke->gap, .stroke = stroke->number, .lifted = true};
        sample.narrow = stroke->across.high - stroke->across.low < WIDEST_DOT;
        if (i > 0)
            end = walk(first - 1, first, step, sample, end);
        sample.lifted = false;
        end = walk(first, last, step, sample, end);
        if (i == strokes - 1) {
            sample.x = last->x, sample.y = last->y;
            *end++ = sample;
        }
        if (i == bodies - 1)
            path->count = end - samples;
    }
    path->steps = calloc((size_t)path->count, sizeof *path->steps);
    bool done = path->steps && line_describe(samples, end - samples, path);
    free(samples);
    return done;
}

int inkd_line_walk(struct inkd_line *line, double *spans, struct inkd_line_path *path)
{
    int status = inkd_line_upright(line);
    if (status != INKD_OK)
        return status;
    struct stroke *order = malloc(2 * (size_t)line->strokes * sizeof *order);
    struct point *points = malloc((size_t)line->offsets[line->strokes] * sizeof *points);
    bool done = order && points && trace(line, order, points, path);
    for (int64_t i = 0; done && i < line->strokes; i++) {
        spans[2 * order[i].number] = order[i].across.low;
        spans[2 * order[i].number + 1] = order[i].across.high;
    }
    free(order);
    free(points);
    return done ? INKD_OK : INKD_NO_MEMORY;
}

void inkd_line_path_free(struct inkd_line_path *path)
{
    free(path->steps);
    *path = (struct inkd_line_path){0};
}
