/* Unit cost with a text in each byte lane. The step is that of myers.h, except that a carry
 * is 0 or -1, as comparisons give it, and is therefore subtracted. */

struct carries {
    vec8 ph, mh;
};

INLINE vec8 top_bit_set(vec8 bits) { return (vec8)((signed8)bits < 0); }

INLINE void unit_step(vec8 eq, vec8 *pv, vec8 *mv, struct carries *carries)
{
    vec8 xv = eq | *mv;
    vec8 xh = (((eq & *pv) + *pv - carries->mh) ^ *pv) | eq;
    vec8 ph = *mv | ~(xh | *pv);
    vec8 mh = *pv & xh;
    vec8 ph_above = ph + ph - carries->ph, mh_above = mh + mh - carries->mh;
    *carries = (struct carries){top_bit_set(ph), top_bit_set(mh)};
    *pv = mh_above | ~(xv | ph_above);
    *mv = ph_above & xv;
}

static TARGET void scan_unit(struct unit_columns *columns, struct block *block)
{
    const struct unit_columns own = *columns; /* a copy that stores of bytes cannot alias */
    uint8_t *costs = (uint8_t *)block->last_row.costs;
    vec8 cost[STREAMS], lowest[STREAMS];
    UNROLLED for (int s = 0; s < STREAMS; s++) {
        cost[s] = splat8(BLOCK);
        lowest[s] = splat8(UINT8_MAX);
    }
    /* Two columns in a pass, as the weighted scan does with four, spills registers and is slower. */
    for (int column = 0; column < BLOCK; column++) {
        vec8 symbols[STREAMS];
        struct carries carries[STREAMS];
        UNROLLED for (int s = 0; s < STREAMS; s++) {
            symbols[s] = load8(block->symbols + column * LANES + s * VECTOR) & (INKD_UNIT_SYMBOLS - 1);
            carries[s] = (struct carries){splat8(0), splat8(0)};
        }
        for (int32_t word = 0; word < own.words; word++)
            UNROLLED for (int s = 0; s < STREAMS; s++) {
                uint8_t *deltas = own.deltas + (size_t)word * 2 * LANES + s * VECTOR;
                vec8 pv = load8(deltas), mv = load8(deltas + LANES);
                unit_step(lookup16(own.eq[word], symbols[s]), &pv, &mv, &carries[s]);
                store8(deltas, pv);
                store8(deltas + LANES, mv);
            }
        UNROLLED for (int s = 0; s < STREAMS; s++) {
            cost[s] += carries[s].mh - carries[s].ph;
            lowest[s] = min8(lowest[s], cost[s]);
            store8(costs + column * LANES + s * VECTOR, cost[s]);
        }
    }
    UNROLLED for (int s = 0; s < STREAMS; s++)
        store8((uint8_t *)block->last_row.lowest + s * VECTOR, lowest[s]);
}
