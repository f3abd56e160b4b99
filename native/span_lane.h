/* For loops that give each vector lane a whole span at a time. */
#pragma once

#include "common.h"

struct span_lane {
    int64_t span;
    const uint8_t *next, *stop; /* NULL while the lane has no span */
};

static inline bool spans_are_valid(const struct inkd_text *text)
{
    for (const int64_t *span = text->spans; span < text->spans + 2 * text->span_count; span += 2)
        if (span[0] < 0 || span[1] < span[0] || span[1] > text->length)
            return false;
    return true;
}

/* True once for each span, when the lane has read all of it. */
static inline bool lane_finishes(struct span_lane *lane)
{
    if (!lane->next || lane->next < lane->stop)
        return false;
    lane->next = NULL;
    return true;
}

/* Gives an idle lane the next span that is not empty. `begun` counts those given or passed over. */
static inline bool lane_begins(struct span_lane *lane, const struct inkd_text *text, int64_t *begun)
{
    while (!lane->next && *begun < text->span_count) {
        const int64_t *span = text->spans + 2 * (*begun)++;
        if (span[0] < span[1]) {
            *lane = (struct span_lane){*begun - 1, text->symbols + span[0], text->symbols + span[1]};
            return true;
        }
    }
    return false;
}

/* Takes `count` bytes. At least two more can be read, which beyond the span are the pair `padding`.
 * `spare` has room for them all. */
static inline const uint8_t *lane_read(struct span_lane *lane, int count, const uint8_t padding[2], uint8_t *spare)
{
    const uint8_t *source = lane->next;
    const int64_t left = lane->stop - source;
    lane->next += lesser(count, left);
    if (left >= count + 2) {
        for (int line = 0; line < count; line += CACHE_LINE)
            __builtin_prefetch(source + lesser(2 * count + line, left));
        return source;
    }
    for (int at = 0; at < count + 2; at += 2)
        memcpy(spare + at, padding, 2);
    return memcpy(spare, source, (size_t)left);
}
