/* The reference path, for any processor: every vector has a single lane. */
#define VECTOR 1
#define TARGET
#include "loops/vector.h"

struct keys {
    uint8_t code;
};

INLINE vec8 add8(vec8 a, vec8 b) { return splat8((uint8_t)lesser(a[0] + b[0], UINT8_MAX)); }
INLINE vec16 add16(vec16 a, vec16 b) { return splat16((uint16_t)lesser(a[0] + b[0], UINT16_MAX)); }
INLINE vec8 min8(vec8 a, vec8 b) { return splat8((uint8_t)lesser(a[0], b[0])); }
INLINE vec16 min16(vec16 a, vec16 b) { return splat16((uint16_t)lesser(a[0], b[0])); }
INLINE bool any_within8(vec8 cells, vec8 limit) { return cells[0] <= limit[0]; }
INLINE bool any_within16(vec16 cells, vec16 limit) { return cells[0] <= limit[0]; }
INLINE vec16 widen(const uint8_t *from) { return splat16(*from); }
INLINE vec8 lookup16(const uint8_t *table, vec8 indices) { return splat8(table[indices[0]]); }
INLINE struct keys keys_of(vec8 codes) { return (struct keys){codes[0]}; }
INLINE vec8 lookup64(const uint8_t *table, struct keys keys) { return splat8(table[keys.code]); }

#include "loops/all.h"

const struct inkd_path path_scalar = {.name = "scalar", PATH_LOOPS};
