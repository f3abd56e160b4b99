/* Takes the columns of lattice_bounds.h over a block. Slots differ in length, so each lane takes two
 * bytes at a time, and keeps the column that it works out only where they end a slot. */
#include "../lattice_bounds.h"

struct lane_slots {
    vec8 symbol, cost, last;  /* of the arc in hand */
    vec8 space, edits, pass; /* of its slot, if it is the last */
};

INLINE vec8 choose(vec8 flags, vec8 set, vec8 clear) { return (flags & set) | (~flags & clear); }

/* Adds the arc to a price, which starts afresh after the slot's last. */
INLINE vec8 lowered(uint8_t *prices, vec8 excluded, const struct lane_slots *slots)
{
    vec8 price = min8(load8(prices), slots->cost | excluded);
    store8(prices, price | slots->last);
    return price;
}

INLINE vec8 price_of(uint8_t symbol, uint8_t *prices, const struct lane_slots *slots)
{
    return lowered(prices, (vec8)(slots->symbol != splat8(symbol)), slots);
}

INLINE struct lane_slots take_arcs(struct bound_columns *columns, int lane, vec8 bytes, vec8 symbol)
{
    vec8 halfway = load8(columns->halfway + lane), first = load8(columns->first + lane);
    vec8 head = choose(halfway, load8(columns->head + lane), bytes);
    vec8 unfinished = ~halfway & (vec8)((signed8)symbol < 0);
    struct lane_slots slots = {
        .symbol = symbol,
        .cost = (head & (LAST_ARC - 1)) >> columns->shift | unfinished,
        .last = ~unfinished & (vec8)((signed8)head < 0),
    };
    store8(columns->head + lane, bytes);
    store8(columns->halfway + lane, unfinished);
    store8(columns->first + lane, slots.last | (first & unfinished));
    slots.space = price_of(' ', columns->rows[0].prices + lane, &slots);
    slots.edits = choose(first, splat8(columns->unrivalled), lowered(columns->rival + lane, first, &slots));
    slots.pass = min8(min8(price_of(INKD_NOTHING, columns->nothing + lane, &slots),
                           add8(slots.space, splat8(columns->join))),
                      add8(slots.edits, splat8(columns->insert)));
    return slots;
}

INLINE void bound_slots(struct bound_columns *columns, int lane, const struct lane_slots *slots)
{
    struct bound_row *row = columns->rows, *const end = row + columns->length - 1;
    vec8 diagonal = load8(row->paths + lane);
    vec8 above = min8(min8(slots->space, splat8(row->omit)), add8(diagonal, slots->pass));
    store8(row->paths + lane, choose(slots->last, above, diagonal));
    while (++row < end) {
        vec8 price = price_of(row->symbol, row->prices + lane, slots);
        vec8 taken = add8(diagonal, min8(price, add8(slots->edits, splat8(row->replace))));
        diagonal = load8(row->paths + lane);
        vec8 passed = add8(diagonal, row->symbol == ' ' ? min8(slots->pass, slots->space) : slots->pass);
        above = min8(min8(taken, passed), add8(above, splat8(row->omit)));
        store8(row->paths + lane, choose(slots->last, above, diagonal));
    }
    vec8 ended = add8(diagonal, min8(slots->space, splat8(end->omit)));
    store8(columns->lowest + lane, min8(load8(columns->lowest + lane), ended));
}

static TARGET void bound_lattices(struct bound_columns *columns, const struct block *block)
{
    for (const uint8_t *bytes = block->symbols; bytes < block->symbols + BLOCK * LANES; bytes += 2 * LANES)
        UNROLLED for (int lane = 0; lane < LANES; lane += VECTOR) {
            struct lane_slots slots = take_arcs(columns, lane, load8(bytes + lane), load8(bytes + LANES + lane));
            bound_slots(columns, lane, &slots);
        }
}
