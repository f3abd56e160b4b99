/* Holds every path of this processor to a plain dynamic program, on seeded random cases.
 * Usage: driver CASES. Prints each path that passed; a difference ends it with status 1.
 * Every array is allocated at its exact size, so that a sanitizer sees any step outside it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

#define FAR (1 << 29)
#define MAX_HITS 20000
#define WATCHES 6

struct list {
    int count;
    struct inkd_match items[MAX_HITS];
};

static uint64_t state;
static int seed;

static int below(int bound)
{
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (int)((state >> 33) % (uint64_t)bound);
}

static void require(bool holds, const struct inkd_path *path, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "case %d on %s: %s\n", seed, inkd_path_name(path), what);
    exit(1);
}

/* A cost, and the latest start that gives it. */
struct cell {
    int cost, start;
};

static struct cell plus(struct cell cell, int cost) { return (struct cell){cell.cost + cost, cell.start}; }

static struct cell best(struct cell a, struct cell b)
{
    return a.cost < b.cost || (a.cost == b.cost && a.start > b.start) ? a : b;
}

static int charge(const struct inkd_costs *costs, const uint8_t *text, int start, int stop, int at)
{
    return !costs || at == start || at == stop ? 0 : costs->edge_charges[text[at] >> 6];
}

/* Fills ends[start..stop] and returns the cost of the empty match. */
static int last_row(const struct inkd_costs *costs, const struct inkd_query *query, const uint8_t *text,
                    int start, int stop, struct cell *ends)
{
    const bool warp = costs && costs->warp;
    const struct cell far = {FAR, 0};
    struct cell *column = malloc((size_t)(query->length + 1) * sizeof *column);
    column[0] = (struct cell){0, start};
    for (int row = 1; row <= query->length; row++)
        column[row] = warp ? far : plus(column[row - 1], costs ? costs->deletion[query->symbols[row - 1]] : 1);
    int empty = column[query->length].cost;
    for (int end = start + 1; end <= stop; end++) {
        int code = text[end - 1] % (costs ? 64 : 16), insertion = costs ? costs->insertion[code] : 1;
        struct cell diagonal = column[0], fresh = {charge(costs, text, start, stop, end), end};
        column[0] = warp ? fresh : best(fresh, plus(diagonal, insertion));
        for (int row = 1; row <= query->length; row++) {
            int symbol = query->symbols[row - 1];
            int substitute = costs ? costs->substitute[symbol][code] : symbol != code;
            struct cell left = column[row], up = warp && row == 1 ? far : column[row - 1];
            if (warp)
                column[row] = plus(best(diagonal, plus(best(up, left), costs->stretch)), substitute);
            else
                column[row] = best(plus(diagonal, substitute),
                                   best(plus(up, costs ? costs->deletion[symbol] : 1), plus(left, insertion)));
            diagonal = left;
        }
        ends[end] = plus(column[query->length], fresh.cost);
    }
    free(column);
    return empty;
}

static void expect_hits(const struct inkd_costs *costs, const struct inkd_query *query, const uint8_t *text,
                        int start, int stop, int source, struct list *hits)
{
    struct cell *ends = malloc((size_t)(stop + 1) * sizeof *ends);
    int empty = last_row(costs, query, text, start, stop, ends);
    int radius = query->length < 2 ? 1 : query->length / 2;
    for (int end = start + 1; end <= stop; end++) {
        int cost = ends[end].cost;
        bool hit = cost <= query->max_cost && cost < empty;
        for (int away = 1; hit && away <= radius; away++)
            hit = (end - away <= start || cost < ends[end - away].cost) &&
                  (end + away > stop || cost <= ends[end + away].cost);
        if (hit)
            hits->items[hits->count++] = (struct inkd_match){source, ends[end].start, end, cost};
    }
    free(ends);
}

static int by_rank(const void *first, const void *second)
{
    const struct inkd_match *a = first, *b = second;
    return (int)(a->cost != b->cost ? a->cost - b->cost : a->source != b->source ? a->source - b->source :
                 a->end - b->end);
}

static void sort(struct list *list) { qsort(list->items, (size_t)list->count, sizeof *list->items, by_rank); }

static void extend(struct list *list, const struct inkd_matches *matches)
{
    for (int64_t index = 0; index < matches->count && list->count < MAX_HITS; index++)
        list->items[list->count++] = matches->items[index];
}

static bool is_head_of(struct list *found, const struct list *expected, int count)
{
    sort(found);
    return found->count == count && !memcmp(found->items, expected->items,
                                            (size_t)count * sizeof *found->items);
}

static void random_costs(struct inkd_costs *costs, bool warp)
{
    int scale = (int[]){2, 6, 30, 255}[below(4)];
    *costs = (struct inkd_costs){.warp = warp, .stretch = (uint8_t)(1 + below(scale))};
    for (int edge = 0; edge < 4; edge++)
        costs->edge_charges[edge] = (uint8_t)below(3 * scale);
    bool even_gaps = !below(3);
    for (int code = 0; code < 64; code++) {
        costs->deletion[code] = even_gaps ? costs->stretch : (uint8_t)below(scale + 1);
        costs->insertion[code] = even_gaps ? costs->stretch : (uint8_t)(1 + below(scale));
        for (int other = 0; other < 64; other++)
            costs->substitute[code][other] = (uint8_t)(code == other ? 0 : below(scale + 1));
    }
}

/* A query, of which damaged copies are planted in the text. */
static struct inkd_query random_query(const struct inkd_costs *costs, int alphabet, uint8_t *text, int length)
{
    int rows = 1 + below((int[]){4, 20, 70, 200}[below(4)]);
    uint8_t *symbols = malloc((size_t)rows);
    for (int row = 0; row < rows; row++)
        symbols[row] = (uint8_t)below(alphabet);
    for (int copies = below(5); copies > 0; copies--)
        for (int row = 0, at = below(length); row < rows && at < length; row += below(8) ? 1 : below(3), at++)
            if (below(10))
                text[at] = (text[at] & 0xc0) | symbols[row];
    int bounds[] = {rows / 2, rows, 255, 700, INKD_MAX_COST};
    int max_cost = below(8) ? below(1 + bounds[below(costs ? 5 : 2)]) : 254 + below(2);
    return (struct inkd_query){symbols, rows, max_cost};
}

static struct list expected, found;
static struct inkd_matches matches;
static long hits_checked;

static void check_scan(const struct inkd_costs *costs, const struct inkd_query *query, const uint8_t *symbols,
                       int length)
{
    int count = below(2) ? 1 : 1 + below(300);
    int64_t *spans = malloc((size_t)count * 2 * sizeof *spans);
    expected.count = 0;
    for (int span = 0, at = 0; span < count; span++) {
        int stop = span == count - 1 ? length : at + below(1 + 2 * length / count);
        stop = stop < length ? stop : length;
        spans[2 * span] = at;
        spans[2 * span + 1] = stop;
        expect_hits(costs, query, symbols, at, stop, span, &expected);
        at = stop + (stop < length && !below(3));
    }
    sort(&expected);
    hits_checked += expected.count;
    struct inkd_text text = {symbols, length, spans, count};
    int limits[] = {0, 1 + below(12)};
    const struct inkd_path *path;
    for (int index = 0; (path = inkd_path_at(index)); index++)
        for (int turn = 0; turn < 2 && inkd_path_supported(path); turn++) {
            int limit = limits[turn];
            require(inkd_scan(path, costs, query, &text, limit, &matches) == INKD_OK, path, "the scan failed");
            found.count = 0;
            extend(&found, &matches);
            require(is_head_of(&found, &expected, limit && limit < expected.count ? limit : expected.count),
                    path,
                    limit ? "the best hits differ" : "the hits differ");
        }
    free(spans);
}

/* Feeds in random chunks with a peek after each, adding watch w at origins[w]. */
static void feed_page(const struct inkd_path *path, struct inkd_bank *bank, const struct inkd_query *queries,
                      const int *origins, const uint8_t *text, int length)
{
    int largest_chunk = (int[]){1, 7, 300}[below(3)];
    found.count = 0;
    for (int at = 0, added = 0; at < length;) {
        for (; added < WATCHES && origins[added] == at; added++)
            require(added == 0 || inkd_bank_add(bank, &queries[added]) == added, path, "a slot differs");
        int room = (added < WATCHES ? origins[added] : length) - at, chunk = 1 + below(largest_chunk);
        chunk = chunk < room ? chunk : room;
        require(inkd_bank_feed(bank, text + at, chunk, &matches) == INKD_OK, path, "the feed failed");
        extend(&found, &matches);
        at += chunk;
        if (at == length || !below(20))
            require(inkd_bank_peek(bank, &matches) == INKD_OK, path, "the peek failed");
    }
    extend(&found, &matches);
}

static void check_bank(const struct inkd_costs *costs, const struct inkd_query *queries, const uint8_t *text,
                       int length)
{
    int origins[WATCHES] = {0};
    expected.count = 0;
    for (int slot = 0; slot < WATCHES; slot++) {
        if (slot > 0)
            origins[slot] = origins[slot - 1] + below(2) * below(1 + (length - 1) / WATCHES);
        expect_hits(costs, &queries[slot], text, origins[slot], length, slot, &expected);
    }
    sort(&expected);
    hits_checked += expected.count;
    const struct inkd_path *path;
    for (int index = 0; (path = inkd_path_at(index)); index++) {
        if (!inkd_path_supported(path))
            continue;
        /* An earlier page and a departed watch must leave nothing behind. */
        struct inkd_bank *bank = inkd_bank_new(path, costs);
        inkd_bank_add(bank, &queries[0]);
        inkd_bank_add(bank, &queries[0]);
        inkd_bank_feed(bank, text, length / 4, &matches);
        require(inkd_bank_remove(bank, 1) == INKD_OK, path, "the removal failed");
        inkd_bank_reset(bank);
        feed_page(path, bank, queries, origins, text, length);
        require(is_head_of(&found, &expected, expected.count), path, "the bank's hits differ");
        inkd_bank_free(bank);
    }
}

static void check_case(void)
{
    state = (uint64_t)seed;
    struct inkd_costs table;
    random_costs(&table, seed % 3 == 2);
    const struct inkd_costs *costs = seed % 3 ? &table : NULL;
    int alphabet = 1 + below(below(2) ? 4 : costs ? 64 : 16);
    int length = 1 + below((int[]){70, 1000, 15000}[below(3)]), page = length < 900 ? length : 900;
    uint8_t *text = malloc((size_t)length);
    for (int at = 0; at < length; at++)
        text[at] = (uint8_t)(below(alphabet) | below(4) << 6);
    struct inkd_query queries[WATCHES];
    for (int slot = 0; slot < WATCHES; slot++)
        queries[slot] = random_query(costs, alphabet, text, slot < WATCHES - 1 ? page : length);
    check_scan(costs, &queries[WATCHES - 1], text, length);
    check_bank(costs, queries, text, page);
    for (int slot = 0; slot < WATCHES; slot++)
        free((void *)queries[slot].symbols);
    free(text);
}

int main(int argc, char **argv)
{
    for (int cases = argc > 1 ? atoi(argv[1]) : 0; seed < cases; seed++)
        check_case();
    inkd_matches_free(&matches);
    const struct inkd_path *path;
    for (int index = 0; (path = inkd_path_at(index)); index++)
        if (inkd_path_supported(path))
            printf("%s %ld\n", inkd_path_name(path), hits_checked);
    return 0;
}
