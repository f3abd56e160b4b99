#include "path.h"

static const struct inkd_path *const paths[] = {
#if defined(__x86_64__)
    &path_avx512,
    &path_avx2,
#elif defined(__aarch64__)
    &path_neon,
#endif
    &path_scalar,
};

const struct inkd_path *inkd_path_at(int index)
{
    return index >= 0 && (size_t)index < sizeof paths / sizeof *paths ? paths[index] : NULL;
}

const char *inkd_path_name(const struct inkd_path *path) { return path->name; }

bool inkd_path_supported(const struct inkd_path *path) { return !path->supported || path->supported(); }
