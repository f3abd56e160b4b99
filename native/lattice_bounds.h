/* A cost below which a span holds no match of a phrase, found for a span in each vector lane.
 *
 * It is the search of lattice.c in saturating bytes and without CERTAIN, and it knows a symbol by its
 * lowest byte only. Each of these can only make a match cheaper. */
#pragma once

#include "lattice.h"
#include "path.h"

#define LAST_ARC 0x80
#define WIDE 0x80

/* Arrays are by lane. A flag is all ones or zero. */
struct bound_row {
    alignas(CACHE_LINE) uint8_t paths[MAX_LANES];
    uint8_t prices[MAX_LANES]; /* of the step's symbol, among the slot's arcs so far */
    uint8_t symbol, replace, omit;
};

struct bound_columns {
    alignas(CACHE_LINE) uint8_t lowest[MAX_LANES];
    uint8_t nothing[MAX_LANES], rival[MAX_LANES]; /* like a row's prices */
    uint8_t first[MAX_LANES];                     /* flag: the next arc opens a slot */
    uint8_t halfway[MAX_LANES];                   /* flag: the next two bytes end a wide arc */
    uint8_t head[MAX_LANES];                      /* the first of the last two bytes */
    uint8_t insert, join, unrivalled;
    int shift; /* the bits that every cost has lost, to fit a byte */
    int32_t length;
    struct bound_row rows[];
};

/* Lists a bound for each span that is not empty. Returns how many, or a status. */
int64_t lattice_bounds(const struct inkd_phrase *phrase, const struct inkd_text *text, struct inkd_match *bounds);
