/* Turns a run of text for each lane into a vector of symbols for each column. */

#if VECTOR >= 16

/* Each round rotates the bits of (row, column) by one, so four swap them. */
INLINE void transpose_sixteen(const uint8_t *const *sources, int column, uint8_t *to)
{
    vec8 rows[16], zipped[16];
    UNROLLED for (int row = 0; row < 16; row++)
        rows[row] = load_sixteens(sources + row, column);
    UNROLLED for (int round = 0; round < 4; round++) {
        UNROLLED for (int row = 0; row < 8; row++) {
            zipped[2 * row] = zip_low(rows[row], rows[row + 8]);
            zipped[2 * row + 1] = zip_high(rows[row], rows[row + 8]);
        }
        UNROLLED for (int row = 0; row < 16; row++)
            rows[row] = zipped[row];
    }
    UNROLLED for (int row = 0; row < 16; row++)
        store8(to + row * LANES, rows[row]);
}

static TARGET void transpose(struct block *block)
{
    for (int lane = 0; lane < LANES; lane += VECTOR)
        for (int column = 0; column < BLOCK; column += 16)
            transpose_sixteen(block->sources + lane, column, block->symbols + column * LANES + lane);
}

#else

static void transpose(struct block *block)
{
    for (int lane = 0; lane < LANES; lane++)
        for (int column = 0; column < BLOCK; column++)
            block->symbols[column * LANES + lane] = block->sources[lane][column];
}

#endif
