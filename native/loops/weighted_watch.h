/* A query in each lane against one text. Queries are aligned at the top, and the rows below
 * a short one compute values that nothing reads. */

#define PARTS (VECTOR / CELLS)

/* The row last computed, and the last rows met so far. Index 0 is the column before the tile. */
struct SIZED(watch_front) {
    VEC cells[PARTS][1 + TILE], last[PARTS][TILE];
    VEC left_steps[TILE];
    const uint8_t *tables[TILE];
};

INLINE void SIZED(watch_row)(struct SIZED(watch_front) *front, enum recurrence kind, bool first_row, int width,
                             const struct watch_columns *columns, int32_t row)
{
    size_t at = (size_t)(row - 1) * VECTOR;
    struct keys keys = keys_of(load8(columns->codes + at));
    uint8_t substitutes[TILE][VECTOR];
    UNROLLED for (int c = 0; c < width; c++)
        store8(substitutes[c], lookup64(front->tables[c], keys));
    UNROLLED for (int part = 0; part < PARTS; part++) {
        int lane = part * CELLS;
        CELL *stored = (CELL *)columns->cells + at + VECTOR + lane;
        VEC hidden = LOAD((CELL *)columns->hidden + at + lane);
        VEC *cells = front->cells[part];
        VEC diagonal = cells[0];
        cells[0] = LOAD(stored);
        UNROLLED for (int c = 0; c < width; c++) {
            struct SIZED(steps) steps = {
                .substitute = LOAD_BYTES(substitutes[c] + lane),
                .up = LOAD_BYTES(columns->deletions + at + lane),
                .left = front->left_steps[c],
            };
            VEC up = cells[c + 1];
            cells[c + 1] = SIZED(cell)(kind, first_row, diagonal, up, cells[c], steps);
            diagonal = up;
            front->last[part][c] &= cells[c + 1] | hidden;
        }
        STORE(stored, cells[width]);
    }
}

INLINE void SIZED(watch_tile)(enum recurrence kind, int width, const struct watch_columns *columns,
                              const struct watch_text *text, int column, struct last_row *last_row)
{
    struct SIZED(watch_front) front;
    UNROLLED for (int c = 0; c < width; c++) {
        uint8_t code = text->codes[column + c];
        front.tables[c] = text->by_text_code[code];
        front.left_steps[c] = SPLAT(kind == WARP ? text->costs->stretch : text->costs->insertion[code]);
    }
    UNROLLED for (int part = 0; part < PARTS; part++) {
        CELL *stored = (CELL *)columns->cells + part * CELLS;
        VEC *cells = front.cells[part];
        cells[0] = LOAD(stored);
        UNROLLED for (int c = 0; c < width; c++) {
            cells[c + 1] = SIZED(top_cell)(kind, SPLAT(text->charges[column + c]), cells[c],
                                           front.left_steps[c]);
            front.last[part][c] = ~SPLAT(0);
        }
        STORE(stored, cells[width]);
    }
    SIZED(watch_row)(&front, kind, true, width, columns, 1);
    for (int32_t row = 2; row <= columns->rows; row++)
        SIZED(watch_row)(&front, kind, false, width, columns, row);
    UNROLLED for (int part = 0; part < PARTS; part++) {
        CELL *lowest = (CELL *)last_row->lowest + part * CELLS;
        UNROLLED for (int c = 0; c < width; c++) {
            VEC cost = ADD(front.last[part][c], SPLAT(text->charges[column + c]));
            STORE((CELL *)last_row->costs + (column + c) * VECTOR + part * CELLS, cost);
            STORE(lowest, MIN(LOAD(lowest), cost));
        }
    }
}

INLINE void SIZED(watch_block)(enum recurrence kind, struct watch_columns columns,
                               const struct watch_text *text,
                               struct last_row *last_row)
{
    int column = 0;
    for (; column + TILE <= text->count; column += TILE)
        SIZED(watch_tile)(kind, TILE, &columns, text, column, last_row);
    for (; column < text->count; column++)
        SIZED(watch_tile)(kind, 1, &columns, text, column, last_row);
}

static TARGET void SIZED(watch_weighted)(struct watch_columns *columns, const struct watch_text *text,
                                         struct last_row *last_row)
{
    for (int lane = 0; lane < VECTOR; lane += CELLS)
        STORE((CELL *)last_row->lowest + lane, ~SPLAT(0));
    if (text->costs->warp)
        SIZED(watch_block)(WARP, *columns, text, last_row);
    else
        SIZED(watch_block)(EDIT, *columns, text, last_row);
}
