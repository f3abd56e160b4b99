/* Approximate substring matching: over stored text (scans) and as text arrives (banks).
 *
 * Each end position in a span has a cost, that of the cheapest match of the whole query that
 * ends there. An end is a hit if its cost is at most max_cost, lower than that of the r ends
 * before it and no higher than that of the r ends after it, where r = max(1, length / 2). Its
 * start is the latest one that gives this cost. An edit match must also cost less than deleting
 * the whole query, so no match is empty.
 *
 * At unit cost, "abcd" in "xxabdxx" with max_cost 1 has one hit: [2, 5), cost 1.
 *
 * There is no global state. A bank belongs to one thread at a time.
 */
#ifndef INKD_KERNEL_H
#define INKD_KERNEL_H

#include <stdbool.h>
#include <stdint.h>

#define INKD_MAX_QUERY 32768
#define INKD_MAX_COST 65534
#define INKD_UNIT_SYMBOLS 16
#define INKD_CODES 64

enum inkd_status { INKD_OK = 0, INKD_NO_MEMORY = -1, INKD_INVALID = -2 };

/* The code for one instruction set. */
struct inkd_path;

/* The paths in this build, fastest first, and then NULL. */
const struct inkd_path *inkd_path_at(int index);
const char *inkd_path_name(const struct inkd_path *path);
bool inkd_path_supported(const struct inkd_path *path);

/* A weighted text's byte is code | edge << 6, where edge rates the boundary before the symbol.
 *   edit: D = min(diagonal + substitute, up + deletion, left + insertion)
 *   warp: D = substitute + min(diagonal, up + stretch, left + stretch)
 * A step to the left must cost at least 1, which bounds the length of a match. */
struct inkd_costs {
    bool warp;
    uint8_t stretch;
    uint8_t edge_charges[4]; /* to start at a symbol or end before it; a span's own ends are free */
    uint8_t deletion[INKD_CODES];               /* by query code */
    uint8_t insertion[INKD_CODES];              /* by text code */
    uint8_t substitute[INKD_CODES][INKD_CODES]; /* by query code, then text code */
};

struct inkd_query {
    const uint8_t *symbols;
    int32_t length;
    int32_t max_cost;
};

struct inkd_text {
    const uint8_t *symbols;
    int64_t length;
    const int64_t *spans; /* start and stop of each */
    int64_t span_count;
};

struct inkd_match {
    int64_t source; /* the span of a scan, or the slot of a bank */
    int64_t start, end, cost;
};

/* Start with zeroes. Each call replaces the contents, in no set order. */
struct inkd_matches {
    struct inkd_match *items;
    int64_t count, capacity;
    bool out_of_memory;
};

void inkd_matches_free(struct inkd_matches *matches);

/* Finds every hit, or with limit > 0 the first `limit` by cost, span and end.
 * Without costs every edit costs 1, and only the low four bits of the text count. */
int inkd_scan(const struct inkd_path *path, const struct inkd_costs *costs,
              const struct inkd_query *query, const struct inkd_text *text, int64_t limit,
              struct inkd_matches *matches);

/* Many queries, each keeping its column. A query's span begins where it was added or reset. */
struct inkd_bank;

/* Returns NULL when out of memory. `costs` is copied, and may be NULL as for inkd_scan. */
struct inkd_bank *inkd_bank_new(const struct inkd_path *path, const struct inkd_costs *costs);
void inkd_bank_free(struct inkd_bank *bank);
/* Returns the lowest free slot, or a negative status. */
int inkd_bank_add(struct inkd_bank *bank, const struct inkd_query *query);
int inkd_bank_remove(struct inkd_bank *bank, int slot);
void inkd_bank_reset(struct inkd_bank *bank);
/* Gives the hits that no later symbol can displace. With NULL for `hits` it only advances. */
int inkd_bank_feed(struct inkd_bank *bank, const uint8_t *symbols, int64_t count,
                   struct inkd_matches *hits);
/* Gives the remaining hits of a text that stops here, and changes nothing. */
int inkd_bank_peek(struct inkd_bank *bank, struct inkd_matches *hits);
/* Gives the matches that end exactly here for the `limit` queries that use least of their max_cost.
 * Finding a start costs far more than advancing, so this bounds the work of a loose max_cost. */
int inkd_bank_closest(struct inkd_bank *bank, int limit, struct inkd_matches *hits);

#endif
