/* Banks: watches that keep their columns as the text arrives.
 *
 * The cost of an end depends on the edge of the symbol after it, so the columns run one symbol
 * behind the text. A peek takes that last step on a copy, with the end free. */
#include "group.h"
#include "matches.h"
#include "minima.h"

struct watch {
    struct pattern pattern;
    struct minima minima;
    int64_t origin; /* where its span starts */
    int32_t peeked; /* the cost of ending here, during a peek */
    struct myers unit;
    struct group *group;
    int lane;
};

struct inkd_bank {
    const struct inkd_path *path;
    const struct inkd_costs *costs; /* NULL or own_costs */
    struct inkd_costs own_costs;
    uint8_t by_text_code[INKD_CODES][INKD_CODES];
    struct watch **watches; /* by slot; NULL where free */
    int slot_count;
    struct group *groups;
    /* The text from `forgotten` to `position`: enough to trace any unsettled hit to its start. */
    uint8_t *history;
    int64_t forgotten, position, history_capacity, memory_needed;
    struct last_row last_row;
};

struct inkd_bank *inkd_bank_new(const struct inkd_path *path, const struct inkd_costs *costs)
{
    struct inkd_bank *bank = vector_alloc(sizeof *bank);
    if (!bank)
        return NULL;
    bank->path = path;
    if (costs) {
        bank->own_costs = *costs;
        bank->costs = &bank->own_costs;
        for (int query = 0; query < INKD_CODES; query++)
            for (int text = 0; text < INKD_CODES; text++)
                bank->by_text_code[text][query] = costs->substitute[query][text];
    }
    return bank;
}

static void watch_free(struct inkd_bank *bank, struct watch *watch)
{
    if (watch->group)
        group_leave(&bank->groups, watch->group, watch->lane);
    myers_free(&watch->unit);
    minima_free(&watch->minima);
    pattern_free(&watch->pattern);
    free(watch);
}

void inkd_bank_free(struct inkd_bank *bank)
{
    if (!bank)
        return;
    for (int slot = 0; slot < bank->slot_count; slot++)
        inkd_bank_remove(bank, slot);
    free(bank->watches);
    free(bank->history);
    free(bank);
}

static int free_slot(struct inkd_bank *bank)
{
    for (int slot = 0; slot < bank->slot_count; slot++)
        if (!bank->watches[slot])
            return slot;
    struct watch **watches = realloc(bank->watches, (size_t)(bank->slot_count + 1) * sizeof *watches);
    if (!watches)
        return INKD_NO_MEMORY;
    bank->watches = watches;
    watches[bank->slot_count] = NULL;
    return bank->slot_count++;
}

static int watch_init(struct inkd_bank *bank, struct watch *watch, int slot, const struct inkd_query *query)
{
    int status = pattern_init(&watch->pattern, bank->costs, query);
    if (status != INKD_OK)
        return status;
    watch->origin = bank->position;
    if (!minima_init(&watch->minima, watch->pattern.radius))
        return INKD_NO_MEMORY;
    if (!bank->costs)
        return myers_init(&watch->unit, query->symbols, query->length, false) ? INKD_OK : INKD_NO_MEMORY;
    watch->group = group_join(&bank->groups, bank->path, &watch->pattern, slot, &watch->lane);
    return watch->group ? INKD_OK : INKD_NO_MEMORY;
}

int inkd_bank_add(struct inkd_bank *bank, const struct inkd_query *query)
{
    int slot = free_slot(bank);
    struct watch *watch = slot < 0 ? NULL : calloc(1, sizeof *watch);
    if (!watch)
        return INKD_NO_MEMORY;
    int status = watch_init(bank, watch, slot, query);
    if (status != INKD_OK) {
        watch_free(bank, watch);
        return status;
    }
    bank->watches[slot] = watch;
    bank->memory_needed = greater(bank->memory_needed, watch->pattern.reach + watch->pattern.radius + 1);
    return slot;
}

int inkd_bank_remove(struct inkd_bank *bank, int slot)
{
    if (slot < 0 || slot >= bank->slot_count || !bank->watches[slot])
        return INKD_INVALID;
    watch_free(bank, bank->watches[slot]);
    bank->watches[slot] = NULL;
    return INKD_OK;
}

void inkd_bank_reset(struct inkd_bank *bank)
{
    bank->forgotten = bank->position = 0;
    for (int slot = 0; slot < bank->slot_count; slot++)
        if (bank->watches[slot]) {
            bank->watches[slot]->origin = 0;
            minima_clear(&bank->watches[slot]->minima);
        }
}

static const uint8_t *text_at(const struct inkd_bank *bank, int64_t position)
{
    return bank->history + (position - bank->forgotten);
}

static bool remember(struct inkd_bank *bank, const uint8_t *symbols, int64_t count)
{
    int64_t keep = greater(1, bank->memory_needed);
    if (bank->position - bank->forgotten > 2 * keep) {
        memmove(bank->history, text_at(bank, bank->position - keep), (size_t)keep);
        bank->forgotten = bank->position - keep;
    }
    int64_t held = bank->position - bank->forgotten;
    if (held + count > bank->history_capacity) {
        uint8_t *history = realloc(bank->history, (size_t)(2 * keep + count));
        if (!history)
            return false;
        bank->history = history;
        bank->history_capacity = 2 * keep + count;
    }
    memcpy(bank->history + held, symbols, (size_t)count);
    bank->position += count;
    return true;
}

static void report(struct inkd_bank *bank, int slot, struct candidate hit, struct inkd_matches *hits)
{
    struct watch *watch = bank->watches[slot];
    int64_t first = greater(watch->origin, bank->forgotten);
    int64_t start = first + pattern_find_start(&watch->pattern, text_at(bank, first), bank->position - first,
                                               hit.end - first, hit.cost);
    matches_append(hits, (struct inkd_match){slot, start, hit.end, hit.cost});
}

static void settle(struct inkd_bank *bank, int slot, int64_t next_end, struct inkd_matches *hits)
{
    struct candidate hit;
    if (minima_settle(&bank->watches[slot]->minima, next_end, &hit))
        report(bank, slot, hit, hits);
}

static void offer(struct inkd_bank *bank, int slot, struct candidate candidate, struct inkd_matches *hits)
{
    struct watch *watch = bank->watches[slot];
    if (candidate.cost > watch->pattern.max_cost || candidate.end <= watch->origin)
        return;
    if (candidate.end == bank->position) {
        watch->peeked = candidate.cost;
        return;
    }
    if (!hits)
        return;
    settle(bank, slot, candidate.end, hits);
    minima_offer(&watch->minima, candidate);
}

static void advance_unit(struct inkd_bank *bank, int64_t from, int count, struct inkd_matches *hits)
{
    const uint8_t *symbols = text_at(bank, from);
    const bool commit = from + count < bank->position;
    for (int slot = 0; slot < bank->slot_count; slot++) {
        struct watch *watch = bank->watches[slot];
        for (int column = 0; watch && column < count; column++) {
            int32_t cost = myers_step(&watch->unit, symbols[column], false, commit);
            if (cost <= watch->pattern.max_cost)
                offer(bank, slot, (struct candidate){from + column + 1, cost}, hits);
        }
    }
}

static void advance_weighted(struct inkd_bank *bank, int64_t from, int count, struct inkd_matches *hits)
{
    const uint8_t *symbols = text_at(bank, from);
    const bool commit = from + count < bank->position;
    const size_t lanes = (size_t)bank->path->vector_bytes;
    struct watch_text text = {.costs = bank->costs, .by_text_code = bank->by_text_code, .count = count};
    for (int column = 0; column < count; column++) {
        text.codes[column] = symbols[column] & CODE_MASK;
        text.charges[column] = commit ? bank->costs->edge_charges[symbols[column + 1] >> EDGE_SHIFT] : 0;
    }
    for (struct group *group = bank->groups; group; group = group->next) {
        group_advance(group, &text, commit, &bank->last_row);
        for (size_t lane = 0; lane < lanes; lane++) {
            if ((commit && !hits) || cell_get(bank->last_row.lowest, group->wide, lane) > group->max_costs[lane])
                continue;
            for (int column = 0; column < count; column++) {
                int32_t cost = cell_get(bank->last_row.costs, group->wide, column * lanes + lane);
                offer(bank, group->slots[lane], (struct candidate){from + column + 1, cost}, hits);
            }
        }
    }
}

/* Steps every column over the symbols [from, to). Stepping over the very last one is a peek. */
static void advance(struct inkd_bank *bank, int64_t from, int64_t to, struct inkd_matches *hits)
{
    for (; from < to; from += BLOCK)
        (bank->costs ? advance_weighted : advance_unit)(bank, from, (int)lesser(BLOCK, to - from), hits);
}

static void restart(struct inkd_bank *bank, struct watch *watch)
{
    struct group *group = watch->group;
    if (group)
        pattern_first_column(&watch->pattern, group->columns.cells, group->wide, bank->path->vector_bytes,
                             watch->lane);
    else
        myers_restart(&watch->unit);
}

int inkd_bank_feed(struct inkd_bank *bank, const uint8_t *symbols, int64_t count, struct inkd_matches *hits)
{
    if (hits)
        matches_clear(hits);
    if (count <= 0)
        return count == 0 ? INKD_OK : INKD_INVALID;
    int64_t first = bank->position;
    if (!remember(bank, symbols, count))
        return INKD_NO_MEMORY;
    advance(bank, greater(0, first - 1), first, hits);
    for (int slot = 0; slot < bank->slot_count; slot++)
        if (bank->watches[slot] && bank->watches[slot]->origin == first)
            restart(bank, bank->watches[slot]);
    advance(bank, first, bank->position - 1, hits);
    if (!hits)
        return INKD_OK;
    for (int slot = 0; slot < bank->slot_count; slot++)
        if (bank->watches[slot])
            settle(bank, slot, bank->position, hits);
    return matches_status(hits);
}

static void peek_costs(struct inkd_bank *bank, struct inkd_matches *hits)
{
    matches_clear(hits);
    for (int slot = 0; slot < bank->slot_count; slot++)
        if (bank->watches[slot])
            bank->watches[slot]->peeked = -1;
    advance(bank, greater(0, bank->position - 1), bank->position, hits);
}

int inkd_bank_peek(struct inkd_bank *bank, struct inkd_matches *hits)
{
    peek_costs(bank, hits);
    for (int slot = 0; slot < bank->slot_count; slot++) {
        const struct watch *watch = bank->watches[slot];
        if (watch && watch->peeked >= 0 && minima_would_lead(&watch->minima, watch->peeked))
            report(bank, slot, (struct candidate){bank->position, watch->peeked}, hits);
        else if (watch && watch->minima.pending)
            report(bank, slot, minima_first(&watch->minima), hits);
    }
    return matches_status(hits);
}

static bool is_closer(const struct watch *watch, const struct watch *other)
{
    return (int64_t)watch->peeked * other->pattern.max_cost < (int64_t)other->peeked * watch->pattern.max_cost;
}

int inkd_bank_closest(struct inkd_bank *bank, int limit, struct inkd_matches *hits)
{
    peek_costs(bank, hits);
    for (int found = 0; found < limit; found++) {
        int best = -1;
        for (int slot = 0; slot < bank->slot_count; slot++) {
            const struct watch *watch = bank->watches[slot];
            if (watch && watch->peeked >= 0 && (best < 0 || is_closer(watch, bank->watches[best])))
                best = slot;
        }
        if (best < 0)
            break;
        report(bank, best, (struct candidate){bank->position, bank->watches[best]->peeked}, hits);
        bank->watches[best]->peeked = -1;
    }
    return matches_status(hits);
}
