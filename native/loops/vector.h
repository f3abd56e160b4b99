/* Vector types for a path that has defined VECTOR (bytes in one) and TARGET (its attribute).
 *
 * C's operators work on them lane by lane. The path then supplies what operators cannot say:
 *   add8, add16        saturating sums
 *   min8, min16
 *   widen              the 16-bit vector of the bytes at an address
 *   any_within8, 16    whether any lane is at most its limit
 *   lookup16           table[index], for indices below 16
 *   keys_of, lookup64  the same below 64, the indices being prepared once for many tables
 *   load_sixteens, zip_low, zip_high  to transpose, if VECTOR is 16 or more
 * and includes loops/all.h.
 */
#include "../path.h"

#define LANES (STREAMS * VECTOR)
#define INLINE static inline __attribute__((always_inline)) TARGET
#define UNROLLED _Pragma("GCC unroll 16")

typedef uint8_t vec8 __attribute__((vector_size(VECTOR)));
typedef int8_t signed8 __attribute__((vector_size(VECTOR)));
typedef uint16_t vec16 __attribute__((vector_size(VECTOR < 2 ? 2 : VECTOR)));

INLINE vec8 load8(const uint8_t *from)
{
    vec8 vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

INLINE vec16 load16(const uint16_t *from)
{
    vec16 vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

INLINE void store8(uint8_t *to, vec8 vector) { memcpy(to, &vector, sizeof vector); }
INLINE void store16(uint16_t *to, vec16 vector) { memcpy(to, &vector, sizeof vector); }
INLINE vec8 splat8(uint8_t value) { return (vec8){0} + value; }
INLINE vec16 splat16(uint16_t value) { return (vec16){0} + value; }
