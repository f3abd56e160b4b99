/* Strokes to traces and codes. Only earlier ink is consulted, so live ink traces as stored ink does. */
#include <stdlib.h>

#include "shape_internal.h"

enum {
    MEMORY = 64,
    SWINGS_PER_SIZE = 16, /* about one word's worth */
    STEPS_PER_CODE = 2,
    MAX_STEPS = 4096,
    MAX_LIFT_CODES = 3,
    LEVEL_REACH = 12, /* steps either side that set the middle level */
    EDGE_BODIES = 6,
    EDGE_INSIDE_STROKE = 3,
};

struct stroke {
    const float *x, *y;
    int64_t count;
    float length;
    struct box box;
};

static struct stroke measured(const struct inkd_points *points, int64_t index) {
    int64_t first = points->offsets[index];
    const float *x = points->x + first, *y = points->y + first;
    struct stroke stroke = {x, y, points->offsets[index + 1] - first, 0, {x[0], y[0], x[0], y[0]}};
    for (int64_t i = 1; i < stroke.count; i++) {
        struct box box = stroke.box;
        stroke.box = (struct box){lesser(box.x0, x[i]), lesser(box.y0, y[i]), greater(box.x1, x[i]),
                                  greater(box.y1, y[i])};
        stroke.length += norm(x[i] - x[i - 1], y[i] - y[i - 1]);
    }
    return stroke;
}

static bool is_flat(const struct stroke *stroke) {
    float width = stroke->box.x1 - stroke->box.x0, height = stroke->box.y1 - stroke->box.y0;
    return height < 0.5f * width && stroke->length < 1.5f * norm(width, height);
}

static void remember_swing(struct inkd_tracer *tracer, float height) {
    tracer->swings[tracer->swing_count++ % MEMORY] = height;
}

static void remember_swings(struct inkd_tracer *tracer, const struct stroke *stroke) {
    float width = stroke->box.x1 - stroke->box.x0, height = stroke->box.y1 - stroke->box.y0;
    float tremor = 0.1f * height, low = stroke->y[0], high = low;
    int heading = 0, turns = 0;
    for (int64_t i = 1; i < stroke->count && !(is_flat(stroke) && height < 0.2f * width); i++) {
        float y = stroke->y[i];
        int now = heading >= 0 && y < high - tremor ? -1 : heading <= 0 && y > low + tremor ? 1 : heading;
        if (now != heading) {
            if (heading) {
                remember_swing(tracer, high - low);
                turns++;
            }
            *(now < 0 ? &low : &high) = y;
            heading = now;
        }
        low = lesser(low, y);
        high = greater(high, y);
    }
    remember_swing(tracer, turns ? high - low : greater(height, 0.3f * width));
}

static int ascending(const void *a, const void *b) {
    float left = *(const float *)a, right = *(const float *)b;
    return (left > right) - (left < right);
}

/* The mean of the taller recent swings, less the very tallest: dots and flourishes say little. */
static float writing_size(struct inkd_tracer *tracer, const struct stroke *stroke) {
    uint32_t before = tracer->swing_count;
    remember_swings(tracer, stroke);
    uint32_t count = (uint32_t)clamped((float)(tracer->swing_count - before), SWINGS_PER_SIZE, MEMORY);
    if (count > tracer->swing_count) count = tracer->swing_count;
    float swings[MEMORY], sum = 0;
    for (uint32_t i = 0; i < count; i++) swings[i] = tracer->swings[(tracer->swing_count - 1 - i) % MEMORY];
    qsort(swings, count, sizeof *swings, ascending);
    uint32_t first = count / 2, stop = count - count / 8;
    for (uint32_t i = first; i < stop; i++) sum += swings[i];
    return greater(sum / (float)(stop - first), 1e-3f);
}

static struct box earlier_body(const struct inkd_tracer *tracer, uint32_t age) {
    const float *box = tracer->bodies[(tracer->body_count - 1 - age) % MEMORY];
    return (struct box){box[0], box[1], box[2], box[3]};
}

static enum inkd_role role_of(const struct inkd_tracer *tracer, const struct stroke *stroke, float size) {
    struct box box = stroke->box;
    float width = box.x1 - box.x0, middle = (box.y0 + box.y1) / 2;
    if (norm(width, box.y1 - box.y0) < 0.4f * size) return INKD_DOT;
    for (uint32_t age = 0; is_flat(stroke) && age < tracer->body_count && age < MEMORY; age++) {
        struct box body = earlier_body(tracer, age);
        float height = body.y1 - body.y0;
        bool across = body.x0 < box.x1 - 0.2f * width && body.x1 > box.x0 + 0.2f * width;
        bool near_top = middle > body.y0 - 0.2f * size && middle < body.y0 + 0.7f * height;
        if (across && near_top && height > 0.25f * width) return INKD_BAR;
    }
    return INKD_BODY;
}

/* Each step aims from where the rounded steps before it arrived, so errors do not add up. */
static void walk(const struct stroke *stroke, const struct inkd_trace *trace, int8_t *steps) {
    const float *x = stroke->x, *y = stroke->y;
    float at_x = x[0], at_y = y[0], passed = 0;
    int64_t next = 1;
    for (int step = 0; step < trace->step_count; step++) {
        float wanted = stroke->length * (float)(step + 1) / trace->step_count, segment = 0;
        for (; next < stroke->count; next++) {
            segment = norm(x[next] - x[next - 1], y[next] - y[next - 1]);
            if (segment > 0 && passed + segment >= wanted) break;
            passed += segment;
        }
        float to_x = x[stroke->count - 1], to_y = y[stroke->count - 1];
        if (next < stroke->count) {
            float share = (wanted - passed) / segment;
            to_x = x[next - 1] + share * (x[next] - x[next - 1]);
            to_y = y[next - 1] + share * (y[next] - y[next - 1]);
        }
        steps[2 * step] = (int8_t)lrintf(clamped((to_x - at_x) / trace->unit, -127, 127));
        steps[2 * step + 1] = (int8_t)lrintf(clamped((to_y - at_y) / trace->unit, -127, 127));
        at_x += steps[2 * step] * trace->unit;
        at_y += steps[2 * step + 1] * trace->unit;
    }
}

static uint8_t code(int level, float dx, float dy, int edge) {
    int direction = ((int)lrintf(atan2f(dy, dx) * INKD_DIRECTIONS / TURN) + INKD_DIRECTIONS) % INKD_DIRECTIONS;
    return (uint8_t)(edge << 6 | (level * INKD_DIRECTIONS + direction));
}

/* 0 after a space as wide as between words, up to 2 where the stroke touches earlier ink. */
static int edge_before(const struct inkd_tracer *tracer, struct box box, float size) {
    float gap = INFINITY;
    for (uint32_t age = 0; age < tracer->body_count && age < EDGE_BODIES; age++)
        gap = lesser(gap, box_gap(box, earlier_body(tracer, age)));
    return gap > 0.5f * size ? 0 : gap > 0.15f * size ? 1 : 2;
}

static uint8_t *code_lift(const struct inkd_tracer *tracer, const struct inkd_trace *trace, int edge,
                          uint8_t *codes) {
    float dx = trace->x - tracer->x, dy = trace->y - tracer->y;
    long count = lrintf(clamped(norm(dx, dy) / (trace->unit * UNITS_PER_STEP * STEPS_PER_CODE), 1, MAX_LIFT_CODES));
    for (long i = 0; i < count; i++) *codes++ = code(INKD_LIFT_LEVEL, dx, dy, i ? EDGE_INSIDE_STROKE : edge);
    return codes;
}

static uint8_t *code_ink(const struct inkd_trace *trace, const int8_t *steps, int edge, uint8_t *codes) {
    int count = trace->step_count;
    float x[MAX_STEPS + 1], y[MAX_STEPS + 1];
    x[0] = y[0] = 0;
    for (int i = 0; i < count; i++) {
        x[i + 1] = x[i] + steps[2 * i];
        y[i + 1] = y[i] + steps[2 * i + 1];
    }
    for (int from = 0; from < count; from += STEPS_PER_CODE) {
        int to = from + STEPS_PER_CODE < count ? from + STEPS_PER_CODE : count;
        int first = from > LEVEL_REACH ? from - LEVEL_REACH : 0;
        int last = to + LEVEL_REACH < count ? to + LEVEL_REACH : count;
        float sum = 0;
        for (int i = first; i <= last; i++) sum += y[i];
        float depth = ((y[from] + y[to]) / 2 - sum / (float)(last - first + 1)) / (UNITS_PER_STEP * STEPS_PER_SIZE);
        int level = depth < -0.15f ? 0 : depth > 0.15f ? 2 : 1;
        *codes++ = code(level, x[to] - x[from], y[to] - y[from], from ? EDGE_INSIDE_STROKE : edge);
    }
    return codes;
}

static void remember_body(struct inkd_tracer *tracer, const struct stroke *stroke) {
    float *box = tracer->bodies[tracer->body_count++ % MEMORY];
    box[0] = stroke->box.x0, box[1] = stroke->box.y0, box[2] = stroke->box.x1, box[3] = stroke->box.y1;
    tracer->x = stroke->x[stroke->count - 1];
    tracer->y = stroke->y[stroke->count - 1];
}

void inkd_trace_strokes(struct inkd_tracer *tracer, const struct inkd_points *points,
                        struct inkd_trace *traces, int8_t *steps, uint8_t *codes) {
    for (int64_t index = 0; index < points->stroke_count; index++) {
        struct stroke stroke = measured(points, index);
        float size = writing_size(tracer, &stroke), step = size / STEPS_PER_SIZE;
        float most = lesser(MAX_STEPS, (float)(INKD_STEPS_BASE + INKD_STEPS_PER_POINT * stroke.count));
        float count = clamped(ceilf(stroke.length / step), 1, most);
        struct inkd_trace *trace = &traces[index];
        *trace = (struct inkd_trace){
            .x0 = stroke.box.x0, .y0 = stroke.box.y0, .x1 = stroke.box.x1, .y1 = stroke.box.y1,
            .x = stroke.x[0], .y = stroke.y[0],
            .unit = greater(step, stroke.length / count) / UNITS_PER_STEP,
            .first_step = tracer->steps, .middle_code = tracer->codes, .stroke = tracer->strokes++,
            .step_count = (uint16_t)count, .role = (uint16_t)role_of(tracer, &stroke, size),
        };
        walk(&stroke, trace, steps);
        if (trace->role == INKD_BODY) {
            int edge = edge_before(tracer, stroke.box, size);
            uint8_t *ink = tracer->body_count ? code_lift(tracer, trace, edge, codes) : codes;
            uint8_t *end = code_ink(trace, steps, edge, ink);
            trace->middle_code += (uint32_t)(ink - codes + (end - ink) / 2);
            tracer->codes += (uint32_t)(end - codes);
            codes = end;
            remember_body(tracer, &stroke);
        }
        tracer->steps += trace->step_count;
        steps += 2 * trace->step_count;
    }
}

void inkd_find_bodies(const struct inkd_trace *traces, int32_t count, int32_t *bodies) {
    enum { BEFORE = 2000, AFTER = 8, LATE = 16 };
    for (int32_t i = 0; i < count; i++) {
        const struct inkd_trace *mark = &traces[i];
        bodies[i] = mark->role == INKD_BODY ? i : -1;
        if (mark->role == INKD_BODY) continue;
        float size = mark->unit * UNITS_PER_STEP * STEPS_PER_SIZE, best = 2.5f * size;
        float x = (mark->x0 + mark->x1) / 2, y = (mark->y0 + mark->y1) / 2;
        for (int32_t j = i > BEFORE ? i - BEFORE : 0; j < count && j < i + AFTER; j++) {
            if (traces[j].role != INKD_BODY) continue;
            /* Between two lines, the body written just before is the likelier owner. */
            float delay = 0.03f * lesser((float)abs(i - j), LATE) + (j > i ? 0.2f : 0);
            float distance = box_gap((struct box){x, y, x, y}, box_of(&traces[j])) + size * delay;
            if (distance < best) best = distance, bodies[i] = j;
        }
    }
}
