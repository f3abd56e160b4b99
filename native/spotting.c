#include "spotting.h"

/* A path's cost in the high half and its length in the low, so that one comparison settles both. */
typedef uint64_t cell;
#define COST(cost) ((cell)(cost) << 32)

struct search {
    const struct pricing *pricing;
    const struct inkd_piece_query *query;
    struct prices prices;
    cell *columns;
    cell ceiling; /* paths that reach it cannot be among the best */
    struct inkd_matches ends;
};

static inline cell least(cell a, cell b) { return a < b ? a : b; }

/* Lets matches start at this column. */
static void open_column(const struct search *search, cell *column, uint32_t charge)
{
    cell path = COST(charge);
    for (int row = 0; path < column[row]; row++) {
        column[row] = path;
        if (row == search->query->count)
            break;
        path += COST(search->pricing->deletions[row]);
    }
}

static void advance(const struct search *search, const cell *older, const cell *old, cell *column)
{
    const struct prices prices = search->prices;
    const uint32_t *deletions = search->pricing->deletions;
    const cell insertion = COST(prices.insertion) + 1;
    cell above = column[0] = old[0] + insertion;
    for (int row = 0, rows = search->query->count; row < rows; row++) {
        cell best = least(old[row + 1] + insertion, old[row] + COST(prices.substitute[row]) + 1);
        best = least(best, older[row] + COST(prices.split[row]) + 2);
        if (row)
            best = least(best, old[row - 1] + COST(prices.merge[row]) + 1);
        column[row + 1] = above = least(best, above + COST(deletions[row]));
    }
}

static void note_end(struct search *search, int64_t span, int64_t end, cell path)
{
    int64_t length = (uint32_t)path;
    if (path < search->ceiling && length)
        matches_append(&search->ends, (struct inkd_match){span, end - length, end, (int64_t)(path >> 32)});
}

static void find_ends(struct search *search, int64_t span, const uint8_t *piece, int64_t count)
{
    const struct pricing *pricing = search->pricing;
    const int rows = search->query->count;
    cell *older = search->columns, *old = older + rows + 1, *column = old + rows + 1;
    for (int row = 0; row <= rows; row++)
        older[row] = old[row] = COST(BARRED);
    for (int64_t at = 0; at < count; at++, piece += pricing->piece_size) {
        pricing->price(pricing->method, piece, at ? piece - pricing->piece_size : NULL, &search->prices);
        const uint32_t charge = at ? search->query->edge_charges[search->prices.edge] : 0;
        open_column(search, old, charge);
        note_end(search, span, at, old[rows] + COST(charge));
        advance(search, older, old, column);
        cell *spare = older;
        older = old, old = column, column = spare;
    }
    open_column(search, old, 0);
    note_end(search, span, count, old[rows]);
}

int spot(const struct pricing *pricing, const struct inkd_piece_query *query, const struct inkd_text *text,
         int64_t limit, struct inkd_matches *hits)
{
    const size_t rows = (size_t)query->count;
    uint32_t *prices = malloc(3 * rows * sizeof *prices);
    cell *columns = malloc(3 * (rows + 1) * sizeof *columns);
    struct search search = {.pricing = pricing, .query = query, .columns = columns, .ceiling = COST(BARRED)};
    int status = limit < 0 ? INKD_INVALID : prices && columns ? INKD_OK : INKD_NO_MEMORY;
    matches_clear(hits);
    if (status == INKD_OK) {
        search.prices = (struct prices){prices, prices + rows, prices + 2 * rows, 0, 0};
        for (size_t at = 0; at < 3 * rows; at++)
            prices[at] = BARRED;
    }
    for (int64_t span = 0; span < text->span_count && limit && status == INKD_OK; span++) {
        int64_t start = text->spans[2 * span], stop = text->spans[2 * span + 1];
        if (start < 0 || stop < start || stop > text->length) {
            status = INKD_INVALID;
        } else if (start < stop) {
            find_ends(&search, span, text->symbols + start, (stop - start) / pricing->piece_size);
            status = matches_keep_apart(hits, &search.ends, limit);
            /* Later spans lose ties, so from now on only cheaper paths matter. */
            if (hits->count == limit)
                search.ceiling = COST(hits->items[0].cost);
        }
    }
    inkd_matches_free(&search.ends);
    free(columns);
    free(prices);
    return status;
}
