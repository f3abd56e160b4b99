/* Viterbi search for a typed phrase in lattices of readings.
 *
 * A lattice is a row of slots, and a slot is one or more arcs. An arc's first byte is its cost,
 * plus 128 if it ends the slot. Its symbol follows: one byte for ASCII, else three, highest first,
 * which hold the code point plus 2^23. A path takes one arc of each slot. Three symbols are special:
 *   NOTHING  no letter was written here
 *   CERTAIN  as a slot's first arc: no edit may touch the slot, and no letter be missing beside it
 *   ' '      a word ends here
 *
 * A phrase is a row of steps, whose first and last are spaces. A step takes the arc of its symbol,
 * or any slot for `replace`, or none for `omit`. Between steps a slot is passed by its NOTHING arc,
 * by its space arc plus `join`, or for `insert`; after a space step, also by its space arc alone.
 * The surer a slot, the dearer its edits: `replace` and `insert` also pay the cost of its second
 * arc, or `unrivalled` if it has none. A match covers what lies between its first and last steps.
 *
 * Each end has a cheapest match, the shortest among equals. Taking these by cost and then end,
 * a match is a hit unless it is empty or overlaps an earlier hit.
 */
#ifndef INKD_LATTICE_H
#define INKD_LATTICE_H

#include "kernel.h"

#define INKD_MAX_STEPS 256
#define INKD_NOTHING 0
#define INKD_CERTAIN 2

/* A cost above INKD_MAX_COST forbids what it prices. */
struct inkd_step {
    uint32_t symbol;
    uint16_t replace, omit;
};

struct inkd_phrase {
    const struct inkd_step *steps;
    int32_t length;
    uint16_t insert, join, max_cost, unrivalled;
    const struct inkd_path *path; /* if given, its vectors rule out spans first; the hits are the same */
};

/* Finds the first `limit` hits by cost, span and end. Their positions count slots from the start of
 * their span. Any bytes are safe to search; a slot that a span cuts short ends it. */
int inkd_lattice_search(const struct inkd_phrase *phrase, const struct inkd_text *text,
                        int64_t limit, struct inkd_matches *hits);

#endif
