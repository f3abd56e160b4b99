#include "matches.h"

void inkd_matches_free(struct inkd_matches *matches)
{
    free(matches->items);
    *matches = (struct inkd_matches){0};
}

void matches_clear(struct inkd_matches *matches)
{
    matches->count = 0;
    matches->out_of_memory = false;
}

int matches_status(const struct inkd_matches *matches)
{
    return matches->out_of_memory ? INKD_NO_MEMORY : INKD_OK;
}

void matches_append(struct inkd_matches *matches, struct inkd_match match)
{
    if (matches->count == matches->capacity) {
        int64_t capacity = greater(64, 2 * matches->capacity);
        struct inkd_match *items = realloc(matches->items, (size_t)capacity * sizeof *items);
        if (!items) {
            matches->out_of_memory = true;
            return;
        }
        matches->items = items;
        matches->capacity = capacity;
    }
    matches->items[matches->count++] = match;
}

static bool worse(const struct inkd_match *a, const struct inkd_match *b)
{
    if (a->cost != b->cost)
        return a->cost > b->cost;
    return a->source != b->source ? a->source > b->source : a->end > b->end;
}

void matches_keep_best(struct inkd_matches *matches, struct inkd_match match, int64_t limit)
{
    int64_t at = 0;
    if (matches->count < limit) {
        matches_append(matches, match);
        if (matches->out_of_memory)
            return;
        struct inkd_match *heap = matches->items;
        for (at = matches->count - 1; at > 0 && worse(&match, &heap[(at - 1) / 2]); at = (at - 1) / 2)
            heap[at] = heap[(at - 1) / 2];
    } else {
        struct inkd_match *heap = matches->items;
        if (worse(&match, &heap[0]))
            return;
        for (int64_t child = 1; child < limit; at = child, child = 2 * at + 1) {
            child += child + 1 < limit && worse(&heap[child + 1], &heap[child]);
            if (!worse(&heap[child], &match))
                break;
            heap[at] = heap[child];
        }
    }
    matches->items[at] = match;
}

static int by_cost_and_end(const void *first, const void *second)
{
    const struct inkd_match *a = first, *b = second;
    int64_t difference = a->cost != b->cost ? a->cost - b->cost : a->end - b->end;
    return (difference > 0) - (difference < 0);
}

int matches_keep_apart(struct inkd_matches *hits, struct inkd_matches *candidates, int64_t limit)
{
    struct inkd_match *ends = candidates->items;
    int64_t kept = 0;
    if (candidates->count)
        qsort(ends, (size_t)candidates->count, sizeof *ends, by_cost_and_end);
    for (int64_t next = 0; next < candidates->count && kept < limit; next++) {
        int64_t other = 0;
        while (other < kept && (ends[other].end <= ends[next].start || ends[next].end <= ends[other].start))
            other++;
        if (other == kept)
            matches_keep_best(hits, ends[kept++] = ends[next], limit);
    }
    candidates->count = 0;
    return (int)lesser(matches_status(candidates), matches_status(hits));
}
