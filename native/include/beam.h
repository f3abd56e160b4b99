/* From a network's frames to text: CTC prefix beam search under a character language model. */
#ifndef INKD_BEAM_H
#define INKD_BEAM_H

#include <stdint.h>

/* A language model's costs are negative logarithms, in this many steps to the nat. */
#define INKD_COST_STEPS 10

/* An n-gram over folded symbols (no case, one digit), times a choice among those that fold alike.
 *
 * The n-gram is a tree of contexts. Context 0 is empty and has an arc for every folded symbol; a
 * child looks one symbol further back. Children and arcs are sorted by symbol, and end where
 * those of the next context begin.
 */
struct inkd_language {
    const uint8_t *context_symbol;
    const int8_t *backoff; /* added to the shorter context's cost, for a symbol without an arc */
    const uint32_t *first_child;
    const uint32_t *first_arc;
    const uint8_t *arc_symbol;
    const uint8_t *arc_cost;

    const uint8_t *fold; /* for each symbol */
    /* The choice is an automaton that starts a line in state 0. Both are [state][symbol]. */
    const uint8_t *choice_cost;
    const uint8_t *choice_next;
    int32_t symbols;
    int32_t space;
};

struct inkd_beam {
    int32_t width;
    float weight;    /* of the language model; the network has 1 */
    float bonus;     /* for each character, in nats before weighting */
    float most_cost; /* of a character, so that clear ink outweighs any expectation */
};

/* The cost of each of a line's symbols, in nats. */
void inkd_language_costs(const struct inkd_language *language, const uint8_t *text, int32_t length,
                         float *costs);

/* Reads log_probs[frames][language->symbols], in which symbol 0 is the blank.
 *
 * Writes up to `most` texts, best first, and returns how many, or -1 if memory ran out. A text is a
 * zeroed row of texts[most][frames], which gets each symbol at the frame where it was seen. No text
 * starts with a space or has two in a row.
 */
int32_t inkd_beam_search(const struct inkd_language *language, const struct inkd_beam *beam,
                         const float *log_probs, int32_t frames, int32_t most, uint8_t *texts,
                         float *scores);

#endif
