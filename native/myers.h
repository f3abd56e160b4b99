/* One unit-cost column in 64-bit words, after Myers (1999), whose names the step borrows.
 * It serves where there is a single text: in banks, and to find where a match starts. */
#pragma once

#include "common.h"

struct myers_word {
    uint64_t pv, mv; /* the rows that cost one more, and one less, than the row above */
};

struct myers {
    int32_t length, words;
    int32_t cost; /* of the last row */
    uint64_t *eq; /* by symbol, then word: the rows that hold the symbol */
    struct myers_word *column;
};

bool myers_init(struct myers *myers, const uint8_t *query, int32_t length, bool reversed);
void myers_free(struct myers *myers);
void myers_restart(struct myers *myers);

/* The last row's cost after one more symbol. If `anchored`, skipped text is charged for.
 * The column only moves on if `commit` is set. */
static inline int32_t myers_step(struct myers *myers, uint8_t symbol, bool anchored, bool commit)
{
    const int32_t words = myers->words;
    const uint64_t *eq = myers->eq + (size_t)(symbol % INKD_UNIT_SYMBOLS) * words;
    uint64_t ph = 0, mh = 0, ph_in = anchored, mh_in = 0;
    for (int32_t word = 0; word < words; word++) {
        uint64_t pv = myers->column[word].pv, mv = myers->column[word].mv;
        uint64_t xv = eq[word] | mv;
        uint64_t xh = (((eq[word] & pv) + pv + mh_in) ^ pv) | eq[word];
        ph = mv | ~(xh | pv);
        mh = pv & xh;
        uint64_t ph_above = ph << 1 | ph_in, mh_above = mh << 1 | mh_in;
        if (commit)
            myers->column[word] = (struct myers_word){mh_above | ~(xv | ph_above), ph_above & xv};
        ph_in = ph >> 63;
        mh_in = mh >> 63;
    }
    int last_row = (myers->length - 1) % 64;
    int32_t cost = myers->cost + (int32_t)(ph >> last_row & 1) - (int32_t)(mh >> last_row & 1);
    if (commit)
        myers->cost = cost;
    return cost;
}
