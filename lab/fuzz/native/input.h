/* Arguments from a fuzzer's bytes. Every array is allocated at its exact size, so ASan sees any overrun. */
#pragma once

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

struct input {
    const uint8_t *data;
    size_t size, at;
    void *arrays[256];
    int array_count;
};

/* Goes round at the end, with a twist, so that a short input fills a large table. */
static inline uint8_t byte(struct input *in)
{
    size_t at = in->at++;
    return in->size ? (uint8_t)(in->data[at % in->size] * (1 + 2 * (at / in->size))) : 0;
}

static inline uint16_t two_bytes(struct input *in)
{
    uint8_t low = byte(in);
    return (uint16_t)(low | byte(in) << 8);
}

/* Of any magnitude up to 65,535. */
static inline uint16_t amount(struct input *in)
{
    int shift = byte(in) % 16;
    return two_bytes(in) >> shift;
}

static inline void *array(struct input *in, size_t size)
{
    return in->arrays[in->array_count++] = malloc(size);
}

__attribute__((no_sanitize("coverage", "undefined"))) static inline void *filled(struct input *in, size_t size)
{
    uint8_t *bytes = array(in, size);
    for (size_t done = 0; done < size; done++, in->at++)
        bytes[done] = in->size ? (uint8_t)(in->data[in->at % in->size] * (1 + 2 * (in->at / in->size))) : 0;
    return bytes;
}

static inline int finish(struct input *in)
{
    while (in->array_count)
        free(in->arrays[--in->array_count]);
    return 0;
}

/* Spans may overlap or be empty. Now and then one lies outside the text, which must be refused. */
static inline struct inkd_text text_of(struct input *in, int most, int symbol_size)
{
    int64_t length = amount(in) % most, count = amount(in) % 80;
    int64_t *spans = array(in, 2 * (size_t)count * sizeof *spans);
    for (int64_t *span = spans; span < spans + 2 * count; span += 2) {
        span[0] = amount(in) % (length + 1);
        span[1] = length - amount(in) % (length - span[0] + 1);
        if (two_bytes(in) >= 65400)
            span[byte(in) % 2] = (int64_t[]){-1, length + 1, INT64_MIN, INT64_MAX}[byte(in) % 4];
        else
            span[0] *= symbol_size, span[1] *= symbol_size;
    }
    return (struct inkd_text){filled(in, (size_t)(length * symbol_size)), length * symbol_size, spans, count};
}

static inline void check_hits(const struct inkd_matches *hits, const struct inkd_text *text, int64_t limit)
{
    assert(!limit || hits->count <= limit);
    for (int64_t index = 0; index < hits->count; index++) {
        struct inkd_match hit = hits->items[index];
        assert(0 <= hit.source && hit.source < text->span_count);
        assert(0 <= hit.start && hit.start < hit.end && hit.end <= text->length && hit.cost >= 0);
    }
}

/* The same for any order of the hits. */
static inline uint64_t digest(const struct inkd_matches *hits)
{
    uint64_t sum = 0;
    for (int64_t index = 0; index < hits->count; index++) {
        struct inkd_match hit = hits->items[index];
        uint64_t mixed = (uint64_t)(((hit.source * 4099 + hit.start) * 4099 + hit.end) * 65537 + hit.cost + 1);
        sum += mixed * mixed * mixed;
    }
    return sum;
}
