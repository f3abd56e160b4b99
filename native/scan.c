/* Scans: the spans, laid end to end, are shared out equally among the lanes.
 *
 * A lane works through its share one piece at a time, a piece being the part of one span. Where a
 * share begins or ends inside a span, the lane reads enough on either side to judge its own ends
 * exactly, so the hits do not depend on the number of lanes. */
#include "columns.h"
#include "matches.h"
#include "minima.h"
#include "starts.h"
#include "way.h"

/* There are more lanes than the processor's own prefetcher follows. */
#define PREFETCH_AHEAD (3 * BLOCK)

struct lane {
    int64_t position, stop; /* the part of the piece still to read; empty once the lane is done */
    int64_t span;
    int64_t from, to; /* the lane reports the ends in (from, to] */
    int64_t share;    /* symbols left to it after this piece */
    struct minima minima;
    uint8_t tail[BLOCK + 1]; /* the last symbols of a piece, so as never to read past them */
};

struct scan {
    const struct inkd_text *text;
    struct pattern pattern;
    struct columns *columns;
    struct inkd_matches *matches;
    int64_t limit;
    int32_t max_cost; /* falls as the best `limit` get better */
    struct lane lanes[MAX_LANES];
};

static int64_t span_start(const struct inkd_text *text, int64_t span) { return text->spans[2 * span]; }
static int64_t span_stop(const struct inkd_text *text, int64_t span) { return text->spans[2 * span + 1]; }

/* The number of symbols in all spans, or -1 if one lies outside the text. */
static int64_t total_length(const struct inkd_text *text)
{
    int64_t total = 0;
    for (int64_t span = 0; span < text->span_count; span++) {
        int64_t start = span_start(text, span), stop = span_stop(text, span);
        if (start < 0 || stop < start || stop > text->length)
            return -1;
        total += stop - start;
    }
    return total;
}

/* Moves (span, at) on to the next symbol, of which there must be one. */
static void skip_finished_spans(const struct inkd_text *text, int64_t *span, int64_t *at)
{
    while (*at == span_stop(text, *span))
        *at = span_start(text, ++*span);
}

static void begin_piece(struct scan *scan, int index)
{
    struct lane *lane = &scan->lanes[index];
    if (lane->share == 0)
        return;
    lane->from = lane->to;
    skip_finished_spans(scan->text, &lane->span, &lane->from);
    int64_t start = span_start(scan->text, lane->span), stop = span_stop(scan->text, lane->span);
    lane->to = lesser(stop, lane->from + lane->share);
    lane->share -= lane->to - lane->from;
    /* Restarting makes a start free, but this one is out of reach of every end that matters. */
    lane->position = greater(start, lane->from - scan->pattern.radius - scan->pattern.reach);
    lane->stop = lesser(stop, lane->to + scan->pattern.radius);
    minima_clear(&lane->minima);
    columns_restart(scan->columns, index);
}

static void share_out(struct scan *scan, int64_t total)
{
    const int lanes = scan->columns->lanes;
    int64_t share = greater(BLOCK, (total + lanes - 1) / lanes);
    int64_t span = 0, at = span_start(scan->text, 0);
    for (int index = 0; index < lanes && total > 0; index++) {
        struct lane *lane = &scan->lanes[index];
        lane->span = span;
        lane->to = at;
        lane->share = lesser(share, total);
        total -= lane->share;
        for (int64_t left = lane->share; left > 0;) {
            skip_finished_spans(scan->text, &span, &at);
            int64_t step = lesser(left, span_stop(scan->text, span) - at);
            at += step;
            left -= step;
        }
        begin_piece(scan, index);
    }
}

static void settle(struct scan *scan, struct lane *lane, int64_t next_end)
{
    struct candidate hit;
    if (!minima_settle(&lane->minima, next_end, &hit) || hit.end <= lane->from || hit.end > lane->to)
        return;
    struct inkd_match match = {.source = lane->span, .end = hit.end, .cost = hit.cost};
    if (scan->limit == 0) {
        matches_append(scan->matches, match);
        return;
    }
    matches_keep_best(scan->matches, match, scan->limit);
    if (scan->matches->count == scan->limit)
        scan->max_cost = (int32_t)scan->matches->items[0].cost;
}

/* Points the block at each lane's next symbols. False when all lanes are done. */
static bool load_block(struct scan *scan)
{
    struct block *block = &scan->columns->block;
    const int lanes = scan->columns->lanes;
    bool busy = false;
    for (int index = 0; index < lanes; index++) {
        struct lane *lane = &scan->lanes[index];
        const uint8_t *source = scan->text->symbols + lane->position;
        int64_t left = lane->stop - lane->position;
        busy |= left > 0;
        block->free_end[index] = 0;
        if (left > BLOCK) {
            __builtin_prefetch(source + lesser(PREFETCH_AHEAD, left));
        } else if (left > 0) {
            bool span_ends = lane->stop == span_stop(scan->text, lane->span);
            source = memcpy(lane->tail, source, (size_t)left + !span_ends);
            block->free_end[index] = span_ends ? (uint8_t)left : 0;
        } else {
            source = lane->tail;
        }
        block->sources[index] = source;
        block->symbols[BLOCK * lanes + index] = source[BLOCK];
    }
    return busy;
}

static void offer_ends(struct scan *scan, int index, int count)
{
    const struct block *block = &scan->columns->block;
    const size_t lanes = (size_t)scan->columns->lanes;
    struct lane *lane = &scan->lanes[index];
    for (int column = 0; column < count; column++) {
        int32_t cost = block->base[index] + cell_get(block->last_row.costs, block->wide,
                                                     column * lanes + index);
        if (cost > scan->max_cost)
            continue;
        int64_t end = lane->position + column + 1;
        settle(scan, lane, end);
        minima_offer(&lane->minima, (struct candidate){end, cost});
    }
}

static void collect_block(struct scan *scan)
{
    const struct block *block = &scan->columns->block;
    for (int index = 0, lanes = scan->columns->lanes; index < lanes; index++) {
        struct lane *lane = &scan->lanes[index];
        int count = (int)lesser(BLOCK, lane->stop - lane->position);
        if (count == 0)
            continue;
        if (block->base[index] + cell_get(block->last_row.lowest, block->wide, (size_t)index) <= scan->max_cost)
            offer_ends(scan, index, count);
        lane->position += count;
        if (lane->position == lane->stop) {
            settle(scan, lane, INT64_MAX);
            begin_piece(scan, index);
        } else if (lane->minima.pending) {
            settle(scan, lane, lane->position + 1);
        }
    }
}

static void find_unit_starts(struct scan *scan)
{
    for (int64_t index = 0; index < scan->matches->count; index++) {
        struct inkd_match *match = &scan->matches->items[index];
        int64_t start = span_start(scan->text, match->source), stop = span_stop(scan->text, match->source);
        match->start = start + pattern_find_start(&scan->pattern, scan->text->symbols + start, stop - start,
                                                  match->end - start, (int32_t)match->cost);
    }
}

static int run(struct scan *scan, const struct inkd_path *path, int64_t total)
{
    scan->max_cost = scan->pattern.max_cost;
    if (total == 0 || scan->max_cost < 0)
        return INKD_OK;
    if (!(scan->columns = columns_new(path, &scan->pattern)))
        return INKD_NO_MEMORY;
    for (int index = 0; index < scan->columns->lanes; index++)
        if (!minima_init(&scan->lanes[index].minima, scan->pattern.radius))
            return INKD_NO_MEMORY;
    share_out(scan, total);
    while (!scan->matches->out_of_memory && load_block(scan)) {
        columns_advance(scan->columns, scan->max_cost);
        collect_block(scan);
        inkd_give_way();
    }
    if (scan->matches->out_of_memory)
        return INKD_NO_MEMORY;
    if (scan->pattern.costs)
        return starts_find_weighted(path, &scan->pattern, scan->text, scan->matches);
    find_unit_starts(scan);
    return INKD_OK;
}

int inkd_scan(const struct inkd_path *path, const struct inkd_costs *costs, const struct inkd_query *query,
              const struct inkd_text *text, int64_t limit, struct inkd_matches *matches)
{
    matches_clear(matches);
    int64_t total = total_length(text);
    if (total < 0 || limit < 0)
        return INKD_INVALID;
    struct scan *scan = calloc(1, sizeof *scan);
    if (!scan)
        return INKD_NO_MEMORY;
    scan->text = text;
    scan->matches = matches;
    scan->limit = limit;
    int status = pattern_init(&scan->pattern, costs, query);
    if (status == INKD_OK)
        status = run(scan, path, total);
    for (int index = 0; index < MAX_LANES; index++)
        minima_free(&scan->lanes[index].minima);
    columns_free(scan->columns);
    pattern_free(&scan->pattern);
    free(scan);
    return status;
}
