/* From strokes to the distance between two places, on any ink that `Stroke.of` lets in. */
#include <math.h>

#include "input.h"
#include "shape.h"

#define MOST_STROKES 24
#define MOST_POINTS 30
#define FARTHEST 2e10f

static float moved(struct input *in, float from, float scale)
{
    return fminf(fmaxf(from + (float)(int8_t)byte(in) * scale, -FARTHEST), FARTHEST);
}

static struct inkd_points points_of(struct input *in)
{
    static const float scales[] = {0.01f, 0.01f, 0.02f, 0.002f, 0.1f, 0, 1e-42f, 1e-20f, 1e-5f, 10, 1e5f, 1e9f};
    int count = 1 + byte(in) % MOST_STROKES, kinds = 1 + byte(in) % (sizeof scales / sizeof *scales);
    int64_t *offsets = array(in, (size_t)(count + 1) * sizeof *offsets);
    offsets[0] = 0;
    for (int stroke = 0; stroke < count; stroke++)
        offsets[stroke + 1] = offsets[stroke] + 1 + byte(in) % MOST_POINTS;
    float *x = array(in, (size_t)offsets[count] * sizeof *x), *y = array(in, (size_t)offsets[count] * sizeof *y);
    for (int stroke = 0; stroke < count; stroke++) {
        float across = scales[byte(in) % kinds], down = scales[byte(in) % kinds];
        bool at_origin = !stroke || byte(in) > 200;
        for (int64_t at = offsets[stroke]; at < offsets[stroke + 1]; at++, at_origin = false) {
            x[at] = moved(in, at_origin ? 0 : x[at - 1], across);
            y[at] = moved(in, at_origin ? 0 : y[at - 1], down);
        }
    }
    return (struct inkd_points){x, y, offsets, count};
}

static struct inkd_traced traced(struct input *in)
{
    struct inkd_points points = points_of(in);
    int32_t count = (int32_t)points.stroke_count;
    size_t most = (size_t)(INKD_STEPS_BASE * count + INKD_STEPS_PER_POINT * points.offsets[count]);
    struct inkd_trace written[MOST_STROKES], ordered[MOST_STROKES];
    int8_t *steps = array(in, 2 * most);
    struct inkd_tracer tracer = {0};
    inkd_trace_strokes(&tracer, &points, written, steps, array(in, most));

    int32_t bodies[MOST_STROKES], kept = 0;
    inkd_find_bodies(written, count, bodies);
    for (int32_t body = 0; body < count; body++) {
        assert(-1 <= bodies[body] && bodies[body] < count);
        if (bodies[body] == body)
            ordered[kept++] = written[body];
        for (int32_t other = 0; other < count; other++)
            if (other != body && bodies[other] == body)
                ordered[kept++] = written[other];
    }
    size_t trace_bytes = (size_t)kept * sizeof *ordered, step_bytes = 2 * tracer.steps;
    return (struct inkd_traced){memcpy(array(in, trace_bytes), ordered, trace_bytes), kept,
                                memcpy(array(in, step_bytes), steps, step_bytes)};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct input *in = &(struct input){.data = data, .size = size};
    uint8_t moves = byte(in), ceiling = byte(in);
    int64_t start = amount(in), end = start + amount(in);
    struct inkd_traced query = traced(in), page = traced(in);
    if (query.count && page.count) {
        struct inkd_shape *shape = inkd_shape_new(&query);
        struct inkd_place place = inkd_place_of_codes(&page, start, end);
        place.distance = ceiling % 2 ? INFINITY : (float)ceiling / 100;
        const struct inkd_traced *pages[] = {&page};
        bool fitted = moves & 4 ? inkd_places_fit(shape, pages, &place, 1, moves % 4)
                                : inkd_place_fit(shape, &page, &place, moves % 4, moves > 127);
        assert(fitted && 0 <= place.first && place.first < place.stop && place.stop <= page.count);
        assert(place.distance >= 0);
        inkd_shape_free(shape);
    }
    return finish(in);
}
