/* The recogniser's walk along a line, which must refuse what it cannot take. */
#include <math.h>

#include "input.h"
#include "line.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const double scales[] = {0.01, 0.02, 0.002, 0, 5e-324, 1e-160, 1e-7, 10, 1e7, 1e300, NAN};
    struct input *in = &(struct input){.data = data, .size = size};
    int strokes = byte(in) % 12, kinds = 1 + byte(in) % (sizeof scales / sizeof *scales);
    int64_t *offsets = array(in, (size_t)(strokes + 1) * sizeof *offsets);
    offsets[0] = 0;
    for (int stroke = 0; stroke < strokes; stroke++) {
        uint8_t length = byte(in);
        offsets[stroke + 1] = offsets[stroke] + (length == 255 ? 0 : 1 + length % 30);
    }
    size_t bytes = (size_t)offsets[strokes] * sizeof(double);
    struct inkd_line line = {array(in, bytes), array(in, bytes), offsets, strokes, 0};
    double x = 0, y = 0;
    for (int stroke = 0; stroke < strokes; stroke++) {
        double across = scales[byte(in) % kinds], down = scales[byte(in) % kinds];
        for (int64_t at = offsets[stroke]; at < offsets[stroke + 1]; at++) {
            line.x[at] = x += (int8_t)byte(in) * across;
            line.y[at] = y += (int8_t)byte(in) * down;
        }
    }
    struct inkd_line_path path = {0};
    if (inkd_line_walk(&line, array(in, 2 * (size_t)strokes * sizeof(double)), &path) == INKD_OK)
        for (int64_t at = 0; at < path.count; at++)
            assert(0 <= path.steps[at].stroke && path.steps[at].stroke < strokes && isfinite(path.steps[at].x));
    inkd_line_path_free(&path);
    return finish(in);
}
