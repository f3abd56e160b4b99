/* Small things that the whole kernel uses. */
#pragma once

#include <stdlib.h>
#include <string.h>

#include "kernel.h"

#define CODE_MASK (INKD_CODES - 1)
#define EDGE_SHIFT 6
#define CACHE_LINE 64

static inline int64_t lesser(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t greater(int64_t a, int64_t b) { return a > b ? a : b; }
static inline int64_t round_up(int64_t n, int64_t step) { return (n + step - 1) / step * step; }

/* Zeroed memory in which no vector straddles a cache line. */
static inline void *vector_alloc(size_t size)
{
    size = (size_t)round_up((int64_t)size, CACHE_LINE);
    void *memory = aligned_alloc(CACHE_LINE, size);
    return memory ? memset(memory, 0, size) : NULL;
}

/* Cells saturate, so bytes are exact as long as 255 is too much anyway. */
static inline bool needs_wide_cells(int32_t max_cost) { return max_cost >= UINT8_MAX; }

static inline int32_t cell_get(const void *cells, bool wide, size_t index)
{
    return wide ? ((const uint16_t *)cells)[index] : ((const uint8_t *)cells)[index];
}

static inline void cell_set(void *cells, bool wide, size_t index, int32_t value)
{
    if (wide)
        ((uint16_t *)cells)[index] = (uint16_t)lesser(value, UINT16_MAX);
    else
        ((uint8_t *)cells)[index] = (uint8_t)lesser(value, UINT8_MAX);
}
