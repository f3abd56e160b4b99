/* One query against a text in each lane, TILE columns at a time, with Ukkonen's cut-off. */

/* What the symbols of a tile cost, apart from the query. Arrays are by column, then lane. */
struct SIZED(tile) {
    struct keys keys[TILE][STREAMS];
    CELL charges[TILE][LANES], insertions[TILE][LANES];
    int profiled; /* how many ranks the profile holds so far */
};

INLINE void SIZED(store_as_cells)(CELL *to, vec8 bytes)
{
    UNROLLED for (int lane = 0; lane < VECTOR; lane += CELLS)
        STORE(to + lane, LOAD_BYTES((const uint8_t *)&bytes + lane));
}

INLINE void SIZED(tile_init)(struct SIZED(tile) *tile, enum recurrence kind, const struct inkd_costs *costs,
                             const struct block *block,
                      int column)
{
    uint8_t edge_charges[16] = {0};
    memcpy(edge_charges, costs->edge_charges, sizeof costs->edge_charges);
    tile->profiled = 0;
    UNROLLED for (int c = 0; c < TILE; c++)
        UNROLLED for (int s = 0; s < STREAMS; s++) {
            const uint8_t *symbols = block->symbols + (column + c) * LANES + s * VECTOR;
            vec8 charged = (vec8)(load8(block->free_end + s * VECTOR) != splat8((uint8_t)(column + c + 1)));
            vec8 charge = lookup16(edge_charges, load8(symbols + LANES) >> EDGE_SHIFT);
            SIZED(store_as_cells)(tile->charges[c] + s * VECTOR, charge & charged);
            tile->keys[c][s] = keys_of(load8(symbols) & CODE_MASK);
            if (kind == EDIT)
                SIZED(store_as_cells)(tile->insertions[c] + s * VECTOR, lookup64(costs->insertion,
                                                                                 tile->keys[c][s]));
        }
}

/* A code's costs are looked up when a row first needs them, and reused by the later rows. */
INLINE const CELL *SIZED(tile_profile)(struct SIZED(tile) *tile, struct weighted_columns *columns, int32_t row)
{
    int rank = columns->ranks[row - 1];
    CELL *profile = (CELL *)columns->profile + rank * TILE * LANES;
    if (rank == tile->profiled) {
        const uint8_t *table = columns->costs->substitute[columns->query[row - 1]];
        UNROLLED for (int c = 0; c < TILE; c++)
            UNROLLED for (int s = 0; s < STREAMS; s++)
                SIZED(store_as_cells)(profile + c * LANES + s * VECTOR, lookup64(table, tile->keys[c][s]));
        tile->profiled++;
    }
    return profile;
}

/* The row last computed, in STREAMS vectors from `lane` on. Index 0 is the column before the tile. */
struct SIZED(front) {
    VEC cells[STREAMS][1 + TILE];
    VEC gap; /* a step up or left, unless EDIT */
    CELL *column;
    int lane;
};

INLINE void SIZED(scan_top)(struct SIZED(front) *front, enum recurrence kind, bool anchored,
                            const struct SIZED(tile) *tile)
{
    UNROLLED for (int s = 0; s < STREAMS; s++) {
        int lane = front->lane + s * CELLS;
        VEC *cells = front->cells[s];
        cells[0] = LOAD(front->column + lane);
        UNROLLED for (int c = 0; c < TILE; c++) {
            VEC insertion = kind != EDIT ? front->gap : LOAD(tile->insertions[c] + lane);
            VEC charge = anchored ? ~SPLAT(0) : LOAD(tile->charges[c] + lane);
            cells[c + 1] = SIZED(top_cell)(kind, charge, cells[c], insertion);
        }
        STORE(front->column + lane, cells[TILE]);
    }
}

INLINE void SIZED(scan_row)(struct SIZED(front) *front, enum recurrence kind, bool first_row,
                            const struct SIZED(tile) *tile, const struct weighted_columns *columns,
                            int32_t row, const CELL *profile)
{
    profile += front->lane;
    VEC up_step = kind != EDIT ? front->gap : SPLAT(columns->costs->deletion[columns->query[row - 1]]);
    UNROLLED for (int s = 0; s < STREAMS; s++) {
        int lane = front->lane + s * CELLS;
        CELL *stored = front->column + (size_t)row * LANES + lane;
        VEC *cells = front->cells[s];
        VEC diagonal = cells[0];
        cells[0] = LOAD(stored);
        UNROLLED for (int c = 0; c < TILE; c++) {
            struct SIZED(steps) steps = {
                .substitute = LOAD(profile + c * LANES + s * CELLS),
                .up = up_step,
                .left = kind != EDIT ? front->gap : LOAD(tile->insertions[c] + lane),
            };
            VEC up = cells[c + 1];
            cells[c + 1] = SIZED(cell)(kind, first_row, diagonal, up, cells[c], steps);
            diagonal = up;
        }
        STORE(stored, cells[TILE]);
    }
}

/* Nearly all the work. The costs are looked up first, so that the loop keeps the front in registers. */
INLINE int32_t SIZED(scan_needed_rows)(struct SIZED(front) *front, enum recurrence kind, struct SIZED(tile) *tile,
                                       struct weighted_columns *columns, int32_t needed)
{
    while (columns->first_rows[tile->profiled] <= needed)
        SIZED(tile_profile)(tile, columns, columns->first_rows[tile->profiled]);
    const uint8_t *ranks = columns->ranks;
    const CELL *profiles = (const CELL *)columns->profile;
    SIZED(scan_top)(front, kind, columns->anchored, tile);
    SIZED(scan_row)(front, kind, true, tile, columns, 1, profiles);
    _Pragma("GCC unroll 2") for (int32_t row = 2; row <= needed; row++)
        SIZED(scan_row)(front, kind, false, tile, columns, row, profiles + (size_t)ranks[row - 1] * TILE * LANES);
    return needed;
}

INLINE VEC SIZED(front_lowest)(const struct SIZED(front) *front)
{
    VEC lowest = front->cells[0][1];
    UNROLLED for (int s = 0; s < STREAMS; s++)
        UNROLLED for (int c = 1; c <= TILE; c++)
            lowest = MIN(lowest, front->cells[s][c]);
    return lowest;
}

INLINE VEC SIZED(stored_lowest)(const struct SIZED(front) *front, int32_t row)
{
    const CELL *stored = front->column + (size_t)row * LANES + front->lane;
    VEC lowest = LOAD(stored);
    UNROLLED for (int s = 1; s < STREAMS; s++)
        lowest = MIN(lowest, LOAD(stored + s * CELLS));
    return lowest;
}

INLINE void SIZED(scan_report)(const struct SIZED(front) *front, bool reached, const struct SIZED(tile) *tile,
                               struct last_row *last_row, int column)
{
    UNROLLED for (int s = 0; s < STREAMS; s++) {
        int lane = front->lane + s * CELLS;
        VEC lowest = LOAD((CELL *)last_row->lowest + lane);
        UNROLLED for (int c = 0; c < TILE; c++) {
            VEC cost = reached ? ADD(front->cells[s][c + 1], LOAD(tile->charges[c] + lane)) : ~SPLAT(0);
            STORE((CELL *)last_row->costs + (column + c) * LANES + lane, cost);
            lowest = MIN(lowest, cost);
        }
        STORE((CELL *)last_row->lowest + lane, lowest);
    }
}

/* Rows that the cut-off skips keep old values. Those are over max_cost, which is all that matters. */
INLINE void SIZED(scan_block)(enum recurrence kind, struct weighted_columns *columns, struct block *block,
                              VEC max_cost)
{
    const int32_t length = columns->length;
    for (int lane = 0; lane < LANES; lane += CELLS)
        STORE((CELL *)block->last_row.lowest + lane, ~SPLAT(0));
    for (int column = 0; column < BLOCK; column += TILE) {
        struct SIZED(tile) tile;
        SIZED(tile_init)(&tile, kind, columns->costs, block, column);
        for (int pass = 0; pass < VECTOR / CELLS; pass++) {
            struct SIZED(front) front;
            front.gap = SPLAT(kind == WARP ? columns->costs->stretch : columns->costs->insertion[0]);
            front.column = columns->cells;
            front.lane = pass * STREAMS * CELLS;
            const int32_t needed = (int32_t)lesser(length, columns->last_active[pass] + 1);
            int32_t row = SIZED(scan_needed_rows)(&front, kind, &tile, columns, needed);
            while (row < length && SIZED(any_within)(SIZED(front_lowest)(&front), max_cost)) {
                row++;
                SIZED(scan_row)(&front, kind, false, &tile, columns, row, SIZED(tile_profile)(&tile, columns, row));
            }
            SIZED(scan_report)(&front, row == length, &tile, &block->last_row, column);
            while (row > 0 && !SIZED(any_within)(SIZED(stored_lowest)(&front, row), max_cost))
                row--;
            columns->last_active[pass] = row;
        }
    }
}

static TARGET void SIZED(scan_weighted)(struct weighted_columns *columns, struct block *block, int32_t max_cost)
{
    if (columns->recurrence == WARP)
        SIZED(scan_block)(WARP, columns, block, SPLAT((CELL)max_cost));
    else if (columns->recurrence == EVEN_EDIT)
        SIZED(scan_block)(EVEN_EDIT, columns, block, SPLAT((CELL)max_cost));
    else
        SIZED(scan_block)(EDIT, columns, block, SPLAT((CELL)max_cost));
}
