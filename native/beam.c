/* Prefix beam search, after Hannun, Maas, Jurafsky and Ng (2014). */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "beam.h"

#define BLANK 0
#define NEVER (-1e30f)
/* A frame offers only its likeliest symbols, and none with a lower log probability than this. */
#define MOST_OFFERS 10
#define LEAST_OFFER (-9.0f)
/* A prefix this far behind the best is dropped. */
#define MARGIN 11.0f

struct history {
    uint64_t folded; /* the latest symbol is the lowest byte */
    uint8_t choice;
};

/* A prefix's last symbol, and the index in the trail of the one before, or -1. */
struct step {
    int32_t before, frame;
    uint8_t symbol;
};

struct prefix {
    uint64_t hash;
    struct history history;
    struct step last;
    float in_blank, in_symbol; /* log probabilities of the paths that end so */
    float prior, score;
};

/* The position of a symbol in a short run, or -1. */
static int64_t find(const uint8_t *symbols, uint32_t from, uint32_t to, uint8_t symbol)
{
    const uint8_t *found = memchr(symbols + from, symbol, to - from);
    return found ? found - symbols : -1;
}

static struct history line_start(const struct inkd_language *language)
{
    return (struct history){language->fold[language->space], 0};
}

/* Adds a symbol to the history, and returns its cost in nats. */
static float advance(const struct inkd_language *language, struct history *history, uint8_t symbol)
{
    uint8_t folded = language->fold[symbol];
    int cost = 0;
    uint64_t earlier = history->folded;
    for (int64_t context = 0; context >= 0; earlier >>= 8) {
        const uint32_t *arcs = language->first_arc + context, *children = language->first_child + context;
        int64_t arc = find(language->arc_symbol, arcs[0], arcs[1], folded);
        cost = arc >= 0 ? language->arc_cost[arc] : cost + language->backoff[context];
        context = find(language->context_symbol, children[0], children[1], (uint8_t)earlier);
    }
    int choice = history->choice * language->symbols + symbol;
    *history = (struct history){history->folded << 8 | folded, language->choice_next[choice]};
    return (float)(cost + language->choice_cost[choice]) / INKD_COST_STEPS;
}

void inkd_language_costs(const struct inkd_language *language, const uint8_t *text, int32_t length,
                         float *costs)
{
    struct history history = line_start(language);
    for (int32_t i = 0; i < length; i++)
        costs[i] = advance(language, &history, text[i]);
}

static float log_add(float a, float b)
{
    float high = a > b ? a : b, apart = fabsf(a - b);
    return apart < 12 ? high + log1pf(expf(-apart)) : high;
}

static float total(const struct prefix *prefix) { return log_add(prefix->in_blank, prefix->in_symbol); }

static int by_score(const void *a, const void *b)
{
    float first = ((const struct prefix *)a)->score, second = ((const struct prefix *)b)->score;
    return (first < second) - (first > second);
}

/* Scores and sorts the prefixes. Returns how many are worth keeping. */
static int prune(struct prefix *prefixes, int count, int width)
{
    float best = NEVER;
    for (int i = 0; i < count; i++) {
        prefixes[i].score = total(&prefixes[i]) + prefixes[i].prior;
        best = fmaxf(best, prefixes[i].score);
    }
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (prefixes[i].score >= best - MARGIN)
            prefixes[kept++] = prefixes[i];
    qsort(prefixes, (size_t)kept, sizeof *prefixes, by_score);
    return kept < width ? kept : width;
}

static int offers_of(const float *frame, int symbols, uint8_t offers[MOST_OFFERS + 1])
{
    int count = 0;
    for (int symbol = BLANK + 1; symbol < symbols; symbol++) {
        if (!(frame[symbol] >= LEAST_OFFER))
            continue;
        int place = count;
        for (; place > 0 && frame[offers[place - 1]] < frame[symbol]; place--)
            offers[place] = offers[place - 1];
        offers[place] = (uint8_t)symbol;
        count += count < MOST_OFFERS;
    }
    return count;
}

static void charge(const struct inkd_language *language, const struct inkd_beam *beam,
                   struct prefix *prefix, uint8_t symbol)
{
    float cost = advance(language, &prefix->history, symbol);
    prefix->prior += beam->weight * (beam->bonus - fminf(cost, beam->most_cost));
}

/* Fills `next` with what the prefixes become in frame t, and returns how many that makes. */
static int grow(const struct inkd_language *language, const struct inkd_beam *beam, const float *frame,
                int32_t t, const struct prefix *now, int count, struct prefix *next)
{
    float best = NEVER;
    for (int i = 0; i < count; i++) {
        uint8_t last = now[i].last.symbol;
        /* More spaces after a space say nothing new, even across a blank. */
        float repeating = last == language->space ? total(&now[i]) : now[i].in_symbol;
        next[i] = now[i];
        next[i].in_blank = total(&now[i]) + frame[BLANK];
        next[i].in_symbol = repeating + frame[last];
        best = fmaxf(best, next[i].in_blank + next[i].prior);
    }

    uint8_t offers[MOST_OFFERS + 1];
    int offered = offers_of(frame, language->symbols, offers), grown = count;
    for (int i = 0; i < count; i++) {
        float whole = total(&now[i]);
        for (int k = 0; k < offered; k++) {
            uint8_t symbol = offers[k];
            if (symbol == language->space && now[i].last.symbol == symbol)
                continue;
            float path = (symbol == now[i].last.symbol ? now[i].in_blank : whole) + frame[symbol];
            struct step step = {t * beam->width + i, t, symbol};
            uint64_t hash = (now[i].hash ^ now[i].hash >> 29 ^ symbol) * 0x9e3779b97f4a7c15u;

            int same = 0;
            while (same < count && now[same].hash != hash)
                same++;
            if (same < count) {
                if (path > total(&next[same]))
                    next[same].last = step;
                next[same].in_symbol = log_add(next[same].in_symbol, path);
            } else if (path + now[i].prior + beam->weight * beam->bonus > best - MARGIN) {
                next[grown] = (struct prefix){hash, now[i].history, step, NEVER, path, now[i].prior, 0};
                charge(language, beam, &next[grown], symbol);
                best = fmaxf(best, path + next[grown++].prior);
            }
        }
    }
    return grown;
}

int32_t inkd_beam_search(const struct inkd_language *language, const struct inkd_beam *beam,
                         const float *log_probs, int32_t frames, int32_t most, uint8_t *texts,
                         float *scores)
{
    size_t room = (size_t)beam->width * (MOST_OFFERS + 1);
    struct prefix *both = malloc(2 * room * sizeof *both);
    struct step *trail = malloc(((size_t)frames * (size_t)beam->width + 1) * sizeof *trail);
    if (!both || !trail) {
        free(both);
        free(trail);
        return -1;
    }

    uint8_t space = (uint8_t)language->space;
    struct prefix *now = both;
    now[0] = (struct prefix){1, line_start(language), {-1, 0, space}, 0, NEVER, 0, 0};
    int count = 1;
    for (int32_t t = 0; t < frames; t++) {
        for (int i = 0; i < count; i++)
            trail[t * beam->width + i] = now[i].last;
        struct prefix *next = now == both ? both + room : both;
        const float *frame = log_probs + (size_t)t * (size_t)language->symbols;
        count = prune(next, grow(language, beam, frame, t, now, count, next), beam->width);
        now = next;
    }

    /* The line's end is also a word's. */
    for (int i = 0; i < count; i++)
        if (now[i].last.symbol != space)
            charge(language, beam, &now[i], space);
    count = prune(now, count, most);
    for (int i = 0; i < count; i++) {
        scores[i] = now[i].score;
        for (struct step step = now[i].last; step.before >= 0; step = trail[step.before])
            texts[(size_t)i * (size_t)frames + (size_t)step.frame] = step.symbol;
    }
    free(both);
    free(trail);
    return count;
}
