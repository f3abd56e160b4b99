/* What each instruction set provides: the inner loops, and nothing that decides what a hit is. */
#pragma once

#include <stdalign.h>

#include "common.h"

#define BLOCK 64 /* columns in one call of an inner loop */
#define TILE 4   /* columns in one pass down the rows, kept in registers */
#define STREAMS 2 /* independent vectors of a scan, which hide each other's latency */
#define MAX_VECTOR 64
#define MAX_LANES (STREAMS * MAX_VECTOR)

/* The costs of the last row over one block. They are cells: bytes or, if wide, 16 bits. */
struct last_row {
    alignas(CACHE_LINE) uint16_t costs[BLOCK * MAX_LANES]; /* by column, then lane */
    uint16_t lowest[MAX_LANES];
};

/* The next BLOCK symbols of each lane of a scan. */
struct block {
    const uint8_t *sources[MAX_LANES];
    uint8_t free_end[MAX_LANES]; /* after how many symbols the lane's span ends, or 0 */
    /* By column, then lane. The extra column supplies the edge at which the last one ends. */
    alignas(CACHE_LINE) uint8_t symbols[(BLOCK + 1) * MAX_LANES];
    struct last_row last_row;
    bool wide;
    int32_t base[MAX_LANES]; /* to add to a lane's costs */
};

/* Myers's columns in 8-bit words, so that one byte shuffle looks up the matches of all lanes.
 * Costs come out relative to the block's start, plus BLOCK to keep them positive. */
struct unit_columns {
    int32_t words;
    uint8_t (*eq)[INKD_UNIT_SYMBOLS]; /* by word */
    uint8_t *deltas;                  /* by word, then pv or mv, then lane */
};

/* EVEN_EDIT is an edit in which every insertion and deletion costs the same, which saves a sum. */
enum recurrence { WARP, EDIT, EVEN_EDIT };

/* One query against a text in each lane. */
struct weighted_columns {
    const struct inkd_costs *costs;
    enum recurrence recurrence;
    bool anchored; /* a match may start only where its lane restarted */
    const uint8_t *query;
    int32_t length;
    uint8_t *ranks; /* of each row's code, in order of first appearance */
    int32_t first_rows[INKD_CODES + 1]; /* by rank; INT32_MAX after the last */
    void *cells;    /* by row from 0 to length, then lane */
    int32_t last_active[STREAMS]; /* for each pass: every row below is over max_cost */
    /* Substitution costs of the tile in hand, as cells: by rank, then column, then lane. */
    alignas(CACHE_LINE) uint16_t profile[INKD_CODES * TILE * MAX_LANES];
};

/* A query in each lane of one vector, against one text. All arrays are by row, then lane. */
struct watch_columns {
    int32_t rows;
    uint8_t *codes, *deletions;
    void *hidden; /* cells: 0 in a query's last row and all ones elsewhere */
    void *cells;  /* from row 0 */
};

struct watch_text {
    const struct inkd_costs *costs;
    uint8_t (*by_text_code)[INKD_CODES]; /* the substitution table, transposed */
    int count;
    uint8_t codes[BLOCK];
    uint8_t charges[BLOCK]; /* of the edge after each symbol */
};

struct bound_columns;

struct inkd_path {
    const char *name;
    bool (*supported)(void);
    int vector_bytes;
    void (*transpose)(struct block *block);
    void (*scan_unit)(struct unit_columns *columns, struct block *block);
    void (*bound_lattices)(struct bound_columns *columns, const struct block *block);
    /* For byte cells, and for wide ones. */
    void (*scan_weighted[2])(struct weighted_columns *columns, struct block *block, int32_t max_cost);
    void (*watch_weighted[2])(struct watch_columns *columns, const struct watch_text *text,
                              struct last_row *last_row);
};

extern const struct inkd_path path_scalar, path_avx2, path_avx512, path_neon;

static inline int path_scan_lanes(const struct inkd_path *path) { return STREAMS * path->vector_bytes; }
