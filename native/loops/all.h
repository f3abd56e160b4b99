/* The inner loops, compiled once for each path from the primitives listed in vector.h. */
#include "transpose.h"
#include "unit.h"
#include "lattice.h"

#define PASTE(name, bits) name##bits
#define WITH_BITS(name, bits) PASTE(name, bits)
#define SIZED(name) WITH_BITS(name, BITS)

#define BITS 8
#define CELL uint8_t
#define LOAD_BYTES load8
#include "weighted.h"
#undef BITS
#undef CELL
#undef LOAD_BYTES

#define BITS 16
#define CELL uint16_t
#define LOAD_BYTES widen
#include "weighted.h"

#define PATH_LOOPS                                                           \
    .vector_bytes = VECTOR, .transpose = transpose, .scan_unit = scan_unit,  \
    .bound_lattices = bound_lattices,                                        \
    .scan_weighted = {scan_weighted8, scan_weighted16},                      \
    .watch_weighted = {watch_weighted8, watch_weighted16}
