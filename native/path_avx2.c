/* AVX2: 32 byte lanes. */
#include "path.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define VECTOR 32
#define TARGET __attribute__((target("avx2")))
#include "loops/vector.h"

/* A shuffle spans 16 entries, and gives 0 where an index has its top bit set. So each quarter of
 * a table has its own indices, with that bit set for the codes of the other quarters. */
struct keys {
    vec8 quarters[4];
};

INLINE vec8 add8(vec8 a, vec8 b) { return (vec8)_mm256_adds_epu8((__m256i)a, (__m256i)b); }
INLINE vec16 add16(vec16 a, vec16 b) { return (vec16)_mm256_adds_epu16((__m256i)a, (__m256i)b); }
INLINE vec8 min8(vec8 a, vec8 b) { return (vec8)_mm256_min_epu8((__m256i)a, (__m256i)b); }
INLINE vec16 min16(vec16 a, vec16 b) { return (vec16)_mm256_min_epu16((__m256i)a, (__m256i)b); }
INLINE bool any_within8(vec8 cells, vec8 limit) { return _mm256_movemask_epi8((__m256i)(cells <= limit)); }
INLINE bool any_within16(vec16 cells, vec16 limit) { return _mm256_movemask_epi8((__m256i)(cells <= limit)); }
INLINE vec8 zip_low(vec8 a, vec8 b) { return (vec8)_mm256_unpacklo_epi8((__m256i)a, (__m256i)b); }
INLINE vec8 zip_high(vec8 a, vec8 b) { return (vec8)_mm256_unpackhi_epi8((__m256i)a, (__m256i)b); }
INLINE __m128i sixteen(const uint8_t *from) { return _mm_loadu_si128((const __m128i *)from); }
INLINE vec16 widen(const uint8_t *from) { return (vec16)_mm256_cvtepu8_epi16(sixteen(from)); }

INLINE vec8 load_sixteens(const uint8_t *const *sources, int offset)
{
    return (vec8)_mm256_set_m128i(sixteen(sources[16] + offset), sixteen(sources[0] + offset));
}

INLINE vec8 lookup16(const uint8_t *table, vec8 indices)
{
    return (vec8)_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(sixteen(table)), (__m256i)indices);
}

INLINE struct keys keys_of(vec8 codes)
{
    struct keys keys;
    UNROLLED for (int quarter = 0; quarter < 4; quarter++)
        keys.quarters[quarter] = add8(codes ^ (uint8_t)(16 * quarter), splat8(0x70));
    return keys;
}

INLINE vec8 lookup64(const uint8_t *table, struct keys keys)
{
    return (lookup16(table, keys.quarters[0]) | lookup16(table + 16, keys.quarters[1])) |
           (lookup16(table + 32, keys.quarters[2]) | lookup16(table + 48, keys.quarters[3]));
}

#include "loops/all.h"

static bool supported(void) { return __builtin_cpu_supports("avx2"); }

const struct inkd_path path_avx2 = {.name = "avx2", .supported = supported, PATH_LOOPS};
#endif
