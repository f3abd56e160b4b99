/* NEON, which every 64-bit ARM has: 16 byte lanes, and one `tbl` looks up 64 codes. */
#include "path.h"

#if defined(__aarch64__)
#include <arm_neon.h>

#define VECTOR 16
#define TARGET
#include "loops/vector.h"

struct keys {
    vec8 codes;
};

INLINE vec8 add8(vec8 a, vec8 b) { return vqaddq_u8(a, b); }
INLINE vec16 add16(vec16 a, vec16 b) { return vqaddq_u16(a, b); }
INLINE vec8 min8(vec8 a, vec8 b) { return vminq_u8(a, b); }
INLINE vec16 min16(vec16 a, vec16 b) { return vminq_u16(a, b); }
INLINE bool any_within8(vec8 cells, vec8 limit) { return vmaxvq_u8(vcleq_u8(cells, limit)); }
INLINE bool any_within16(vec16 cells, vec16 limit) { return vmaxvq_u16(vcleq_u16(cells, limit)); }
INLINE vec8 zip_low(vec8 a, vec8 b) { return vzip1q_u8(a, b); }
INLINE vec8 zip_high(vec8 a, vec8 b) { return vzip2q_u8(a, b); }
INLINE vec16 widen(const uint8_t *from) { return vmovl_u8(vld1_u8(from)); }
INLINE vec8 load_sixteens(const uint8_t *const *sources, int offset) { return load8(sources[0] + offset); }
INLINE vec8 lookup16(const uint8_t *table, vec8 indices) { return vqtbl1q_u8(load8(table), indices); }
INLINE struct keys keys_of(vec8 codes) { return (struct keys){codes}; }
INLINE vec8 lookup64(const uint8_t *table, struct keys keys) { return vqtbl4q_u8(vld1q_u8_x4(table),
                                                                                 keys.codes); }

#include "loops/all.h"

const struct inkd_path path_neon = {.name = "neon", PATH_LOOPS};
#endif
