#include "lattice.h"

#include "lattice_bounds.h"
#include "matches.h"
#include "span_lane.h"
#include "way.h"

#define ASCII 128

/* A path's cost in the high half and its length in the low, so that one comparison settles both. */
typedef uint64_t cell;
#define COST(cost) ((cell)(cost) << 32)
#define NEVER COST(INKD_MAX_COST + 1)

struct slot {
    const uint8_t *arcs, *stop;
    bool certain;
};

struct search {
    const struct inkd_phrase *phrase;
    cell ceiling;                /* paths that reach it are dropped */
    cell column[INKD_MAX_STEPS]; /* the best path that has taken each step */
    int depth;                   /* from here on the column holds NEVER */
    cell prices[ASCII];          /* the current slot's arcs, and NEVER for the other symbols */
    struct inkd_matches ends;
};

static inline cell least(cell a, cell b) { return a < b ? a : b; }
static inline int arc_size(const uint8_t *arc) { return arc[1] & WIDE ? 4 : 2; }
static inline cell arc_cost(const uint8_t *arc) { return COST(arc[0] & ~LAST_ARC); }

static inline bool is_certain(const uint8_t *arcs, const uint8_t *end)
{
    return end - arcs >= 2 && arcs[1] == INKD_CERTAIN;
}

/* Moves on to the next slot and notes its prices. Returns false if there is no whole one. */
static inline bool next_slot(struct slot *slot, const uint8_t *end, cell *prices)
{
    for (const uint8_t *arc = slot->arcs; arc < slot->stop; arc += arc_size(arc))
        prices[arc[1] % ASCII] = NEVER;
    slot->arcs = slot->stop;
    slot->certain = is_certain(slot->arcs, end);
    while (end - slot->stop >= 2 && end - slot->stop >= arc_size(slot->stop)) {
        const uint8_t *arc = slot->stop;
        slot->stop += arc_size(arc);
        if (arc[1] < ASCII)
            prices[arc[1]] = arc_cost(arc);
        if (arc[0] & LAST_ARC)
            return true;
    }
    return false;
}

static cell wide_price(const struct slot *slot, uint32_t symbol)
{
    for (const uint8_t *arc = slot->arcs; arc < slot->stop; arc += arc_size(arc))
        if (arc[1] & WIDE && (uint32_t)((arc[1] ^ WIDE) << 16 | arc[2] << 8 | arc[3]) == symbol)
            return arc_cost(arc);
    return NEVER;
}

static inline cell rival_cost(const struct slot *slot, const struct inkd_phrase *phrase)
{
    const bool alone = slot->arcs[0] & LAST_ARC;
    const cell second = arc_cost(slot->arcs + (alone ? 0 : arc_size(slot->arcs)));
    return alone ? COST(phrase->unrivalled) : second;
}

static inline cell omission(const struct inkd_step *step, bool beside_certain)
{
    return beside_certain && step->symbol != ' ' ? NEVER : COST(step->omit);
}

static void start_column(struct search *search, bool before_certain)
{
    const struct inkd_phrase *phrase = search->phrase;
    cell path = 0;
    for (int row = 0; row < phrase->length; row++)
        search->column[row] = path = least(path + omission(&phrase->steps[row], before_certain), NEVER);
    search->depth = phrase->length - 1;
    for (int symbol = 0; symbol < ASCII; symbol++)
        search->prices[symbol] = NEVER;
}

/* Takes the column over one slot, working only as deep as paths stay under the ceiling. */
static inline void advance(struct search *search, const struct slot *slot, bool beside_certain)
{
    const struct inkd_phrase *phrase = search->phrase;
    const cell *prices = search->prices, ceiling = search->ceiling, space = prices[' '];
    const cell edits = slot->certain ? NEVER : rival_cost(slot, phrase);
    const cell joined = slot->certain ? NEVER : space + COST(phrase->join);
    const cell pass = least(least(prices[INKD_NOTHING], joined), edits + COST(phrase->insert));
    cell *column = search->column, diagonal = column[0];
    cell above = column[0] = least(least(space, COST(phrase->steps[0].omit)), diagonal + pass + 1);
    int depth = 1;
    for (int row = 1, deepest = search->depth; row < phrase->length - 1; row++) {
        if (row > deepest && above >= ceiling)
            break;
        const struct inkd_step *step = &phrase->steps[row];
        cell price = step->symbol < ASCII ? prices[step->symbol] : wide_price(slot, step->symbol);
        cell taken = diagonal + least(price, edits + COST(step->replace));
        diagonal = column[row];
        cell passed = diagonal + (step->symbol == ' ' ? least(pass, space) : pass);
        above = least(least(taken, passed) + 1, above + omission(step, beside_certain));
        column[row] = above < ceiling ? above : NEVER;
        depth = above < ceiling ? row + 1 : depth;
    }
    search->depth = depth;
}

static void note_end(struct search *search, int64_t span, int64_t end, cell path)
{
    int64_t length = (uint32_t)path;
    if (path < search->ceiling && length)
        matches_append(&search->ends, (struct inkd_match){span, end - length, end, (int64_t)(path >> 32)});
}

static void find_ends(struct search *search, int64_t span, const uint8_t *arcs, const uint8_t *end)
{
    const struct inkd_phrase *phrase = search->phrase;
    const cell *spelled = &search->column[phrase->length - 2];
    const cell unended = COST(phrase->steps[phrase->length - 1].omit);
    struct slot slot = {arcs, arcs, false};
    int64_t position = 0;
    start_column(search, is_certain(arcs, end));
    for (; next_slot(&slot, end, search->prices); position++) {
        if (*spelled < search->ceiling)
            note_end(search, span, position, *spelled + least(search->prices[' '], unended));
        advance(search, &slot, slot.certain || is_certain(slot.stop, end));
    }
    note_end(search, span, position, *spelled + unended);
}

static int by_cost_and_span(const void *first, const void *second)
{
    const struct inkd_match *a = first, *b = second;
    int64_t difference = a->cost != b->cost ? a->cost - b->cost : a->source - b->source;
    return (difference > 0) - (difference < 0);
}

/* Each span that may hold a hit with a bound on its cost, lowest first. Returns how many, or a status. */
static int64_t order_spans(const struct inkd_phrase *phrase, const struct inkd_text *text,
                           struct inkd_match *bounds)
{
    /* Bounds save time only in real vectors. */
    if (!phrase->path || phrase->path->vector_bytes == 1) {
        for (int64_t span = 0; span < text->span_count; span++)
            bounds[span] = (struct inkd_match){.source = span};
        return text->span_count;
    }
    const int64_t bounded = lattice_bounds(phrase, text, bounds);
    if (bounded < 0)
        return bounded;
    size_t count = 0;
    for (int64_t index = 0; index < bounded; index++)
        if (bounds[index].cost <= phrase->max_cost)
            bounds[count++] = bounds[index];
    qsort(bounds, count, sizeof *bounds, by_cost_and_span);
    return (int64_t)count;
}

int inkd_lattice_search(const struct inkd_phrase *phrase, const struct inkd_text *text,
                        int64_t limit, struct inkd_matches *hits)
{
    matches_clear(hits);
    if (phrase->length < 3 || phrase->length > INKD_MAX_STEPS || phrase->max_cost > INKD_MAX_COST ||
        limit < 0 || !spans_are_valid(text))
        return INKD_INVALID;
    if (limit == 0 || text->span_count <= 0)
        return INKD_OK;
    struct inkd_match *bounds = calloc((size_t)text->span_count, sizeof *bounds);
    const int64_t count = bounds ? order_spans(phrase, text, bounds) : INKD_NO_MEMORY;
    struct search search = {.phrase = phrase, .ceiling = COST(phrase->max_cost + 1)};
    int status = (int)lesser(count, INKD_OK);
    for (int64_t index = 0; index < count && status == INKD_OK; index++) {
        const int64_t span = bounds[index].source, start = text->spans[2 * span], stop = text->spans[2 * span + 1];
        /* The worst hit so far is the one to beat. An earlier span wins a tie with it. */
        if (hits->count == limit)
            search.ceiling = COST(hits->items[0].cost + (span < hits->items[0].source));
        if (start < stop && COST(bounds[index].cost) < search.ceiling) {
            find_ends(&search, span, text->symbols + start, text->symbols + stop);
            status = matches_keep_apart(hits, &search.ends, limit);
            inkd_give_way();
        }
    }
    inkd_matches_free(&search.ends);
    free(bounds);
    return status;
}
