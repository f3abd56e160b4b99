/* AVX-512 with VBMI: 64 byte lanes, and one permutation looks up 64 codes. */
#include "path.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define VECTOR 64
#define TARGET __attribute__((target("avx512f,avx512bw,avx512vbmi")))
#include "loops/vector.h"

struct keys {
    vec8 codes;
};

INLINE vec8 add8(vec8 a, vec8 b) { return (vec8)_mm512_adds_epu8((__m512i)a, (__m512i)b); }
INLINE vec16 add16(vec16 a, vec16 b) { return (vec16)_mm512_adds_epu16((__m512i)a, (__m512i)b); }
INLINE vec8 min8(vec8 a, vec8 b) { return (vec8)_mm512_min_epu8((__m512i)a, (__m512i)b); }
INLINE vec16 min16(vec16 a, vec16 b) { return (vec16)_mm512_min_epu16((__m512i)a, (__m512i)b); }
INLINE bool any_within8(vec8 a, vec8 limit) { return _mm512_cmple_epu8_mask((__m512i)a, (__m512i)limit); }
INLINE bool any_within16(vec16 a, vec16 limit) { return _mm512_cmple_epu16_mask((__m512i)a, (__m512i)limit); }
INLINE vec8 zip_low(vec8 a, vec8 b) { return (vec8)_mm512_unpacklo_epi8((__m512i)a, (__m512i)b); }
INLINE vec8 zip_high(vec8 a, vec8 b) { return (vec8)_mm512_unpackhi_epi8((__m512i)a, (__m512i)b); }
INLINE __m128i sixteen(const uint8_t *from) { return _mm_loadu_si128((const __m128i *)from); }

INLINE vec16 widen(const uint8_t *from)
{
    return (vec16)_mm512_cvtepu8_epi16(_mm256_loadu_si256((const __m256i *)from));
}

INLINE vec8 load_sixteens(const uint8_t *const *sources, int offset)
{
    __m512i vector = _mm512_castsi128_si512(sixteen(sources[0] + offset));
    vector = _mm512_inserti32x4(vector, sixteen(sources[16] + offset), 1);
    vector = _mm512_inserti32x4(vector, sixteen(sources[32] + offset), 2);
    return (vec8)_mm512_inserti32x4(vector, sixteen(sources[48] + offset), 3);
}

INLINE vec8 lookup16(const uint8_t *table, vec8 indices)
{
    return (vec8)_mm512_shuffle_epi8(_mm512_broadcast_i32x4(sixteen(table)), (__m512i)indices);
}

INLINE struct keys keys_of(vec8 codes) { return (struct keys){codes}; }

INLINE vec8 lookup64(const uint8_t *table, struct keys keys)
{
    return (vec8)_mm512_permutexvar_epi8((__m512i)keys.codes, (__m512i)load8(table));
}

#include "loops/all.h"

static bool supported(void)
{
    return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi");
}

const struct inkd_path path_avx512 = {.name = "avx512", .supported = supported, PATH_LOOPS};
#endif
